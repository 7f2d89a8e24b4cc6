"""The forms of a single written date. Times and zones are dropped: the date stays as it is written."""

import re
import unicodedata
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

_MONTH_NAMES = (
    "january januar jänner janvier enero janeiro gennaio januari styczeń stycznia ocak январь января",
    "february februar février febrero fevereiro febbraio februari luty lutego şubat февраль февраля",
    "march märz maerz mrz mars marzo março maart mrt marts marzec marca mart марта",
    "april avril abril aprile kwiecień kwietnia nisan апрель апреля",
    "may mai mayo maio maggio mei maja mayis mayıs май мая",
    "june juni juin junio junho giugno czerwiec czerwca haziran июнь июня",
    "july juli juillet julio julho luglio lipiec lipca temmuz июль июля",
    "august août agosto augustus augusti sierpień sierpnia ağustos августа",
    "september septembre septiembre setembro settembre wrzesień września eylül сентябрь сентября",
    "october oktober octobre octubre outubro ottobre październik października ekim октябрь октября",
    "november novembre noviembre novembro listopada kasim kasım ноябрь ноября",
    "december dezember décembre diciembre dezembro dicembre grudzień grudnia aralik aralık декабрь декабря",
)
_FILLER = re.compile(
    r"de|del|of|st|nd|rd|th|er|г|r|[年月日년월일]|(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?"
    r"|mo|di|mi|do|fr|sa|so|(mon|diens|donners|frei|sams|sonn)tag|mittwoch"
)
_TIME = re.compile(
    r"(?:T|[\s,_]+(?:at\s+)?)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s*[AaPp]\.?[Mm]\.?)?"
    r"(?:\s*(?:[A-Z][A-Za-z]+/\w+|Uhr|[A-Z]{1,5}))?(?:\s*[+-]\d\d(?::?\d\d)?)?(?:\s*[(\[].*[)\]])?"
)
_NUMERIC = re.compile(r"(\d{4}|\d\d?)([-/. _]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?(?:Z|[+-]\d\d:\d\d)?", re.ASCII)
_STAMP = re.compile(r"((?:19|20)\d\d(?:0[1-9]|1[0-2])(?:[0-2]\d|3[01]))[ T_-]?[0-2]\d[0-5]\d(?:[0-5]\d)?Z?")
_IN_UTC = re.compile(r"[T ](\d\d):(\d\d)(?::00(?:\.0+)?)? ?(?:Z|UTC|GMT|\+00:?00)$")
# Unix time in seconds, or in thousandths, millionths or billionths of one, by its number of digits.
_PER_SECOND: dict[int, int] = {
    digits: 1000**step for step in range(4) for digits in (9 + 3 * step, 10 + 3 * step)
}
_EXCEL_EPOCH, _UNIX_EPOCH = date(1899, 12, 30), date(1970, 1, 1)
_LONGEST = 80
YEARS = range(1800, 2200)

Form = Literal["day", "month", "year", "numeric", "month_or_day"]


class Written(NamedTuple):
    """Year, month and day, or for the form "numeric" the three numbers as they stand.

    A `bare` date is all digits, like 20240102, so only its header or its place tells it from a number.
    """

    form: Form
    first: int
    second: int = 12
    third: int = 0
    bare: bool = False
    mark: str = ""


def plain(text: str) -> str:
    """Lower case without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", "".join(char for char in letters if not unicodedata.combining(char)))


def full_year(year: int) -> int:
    return year if year >= 100 else year + (2000 if year < 50 else 1900)


@lru_cache(maxsize=1 << 15)
def written_date(text: str) -> Written | None:
    """The parts of what looks like a date. Whether that day exists is not checked."""
    if not 4 <= len(text) <= _LONGEST:
        return None
    text = _TIME.sub("", text).lstrip("'").replace("\u00a0", " ")
    if (stamp := _STAMP.fullmatch(text)) and not (text.isdigit() and int(text) % 86_400_000 == 0):
        text = stamp[1]
    if re.fullmatch(r"\d+(\.\d+)?", text, re.ASCII):
        return _bare(text)
    if found := _NUMERIC.fullmatch(re.sub(r"^[^\W\d]{2,10}\.?,? (?=\d+[-/.]\d+[-/.])", "", text)):
        first, second, third = int(found[1]), int(found[3]), int(found[4])
        if len(found[1]) == 4:
            return Written("day", first, second, third)
        return Written("numeric", first, second, third, mark=found[2]) if len(found[4]) > 1 else None
    return _period(text) or _worded(text)


def utc_hour(text: str) -> float | None:
    """The time of day of a Unix time, or of one that is written in UTC."""
    if text.isascii() and text.isdigit() and len(text) in _PER_SECOND and not _STAMP.fullmatch(text):
        return int(text) // _PER_SECOND[len(text)] % 86_400 / 3600
    found = _IN_UTC.search(text)
    return int(found[1]) + int(found[2]) / 60 if found else None


def _bare(text: str) -> Written | None:
    digits, _, fraction = text.partition(".")
    number = int(digits)
    if len(digits) <= 2 and len(fraction) == 4 and 1 <= number <= 12 and int(fraction) in YEARS:
        return Written("month", int(fraction), number, bare=True)
    if len(digits) == 5 and 10_000 <= number <= 70_000:
        return _counted(_EXCEL_EPOCH, number)
    if fraction.strip("0"):
        return None
    if len(digits) in _PER_SECOND:
        return _counted(_UNIX_EPOCH, number // _PER_SECOND[len(digits)] // 86_400)
    year, month, day = int(digits[:4]), int(digits[4:6] or 12), int(digits[6:8] or 1)
    forms: dict[int, Form] = {4: "year", 6: "month", 8: "day"}
    if len(digits) in forms and year in YEARS and 1 <= month <= 12 and 1 <= day <= 31:
        return Written(forms[len(digits)], year, month, day, bare=True)
    first, second, third = int(digits[:2]), int(digits[2:4] or 0), int(digits[4:] or 0)
    short = len(digits) == 6 and 1 <= second <= 31
    if short or (
        len(digits) == 8 and third in YEARS and min(first, second) <= 12 and max(first, second) <= 31
    ):
        return Written("numeric", first, second, third, bare=True, mark="count")
    return None


def _counted(epoch: date, days: int) -> Written:
    day = epoch + timedelta(days)
    return Written("day", day.year, day.month, day.day, bare=True, mark="count")


def _period(text: str) -> Written | None:
    if found := re.fullmatch(r"(?P<y>\d{4})(?:[-/]|-?[Mm])(?P<m>\d\d?)", text) or re.fullmatch(
        r"(?P<m>\d\d?)[-/](?P<y>\d{4})", text
    ):
        month = int(found["m"])
    elif found := re.fullmatch(r"(?P<y>\d{4})[- ]?[Qq](?P<q>[1-4])", text) or re.fullmatch(
        r"[Qq](?P<q>[1-4])[- /](?P<y>\d{4})", text
    ):
        month = 3 * int(found["q"])
    else:
        return None
    return Written("month", int(found["y"]), month) if int(found["y"]) in YEARS else None


def _worded(text: str) -> Written | None:
    numbers = re.findall(r"[0-9]+", text)
    words = re.findall(r"[^\W\d_]+", plain(text))
    months = [_MONTHS.get(word) for word in words if not _FILLER.fullmatch(word)]
    if not words or not numbers or any(len(number) not in (1, 2, 4) for number in numbers):
        return None
    first, last = int(numbers[0]), int(numbers[-1])
    if not months and first in YEARS and len(numbers) in (2, 3) and not text.isascii():
        return Written("day" if len(numbers) == 3 else "month", first, int(numbers[1]), last)
    if len(months) != 1 or months[0] is None or len(numbers) > 2:
        return None
    if len(numbers) == 1:
        form: Form = "month" if first in YEARS else "month_or_day"
        return Written(form, full_year(first), months[0]) if len(numbers[0]) > 1 else None
    year, day = (first, last) if first in YEARS else (full_year(last), first)
    return Written("day", year, months[0], day)


def _month_table() -> dict[str, int | None]:
    """Every name and every beginning of one from three letters on, unless two months share it."""
    table: dict[str, int | None] = {}
    for month, names in enumerate(_MONTH_NAMES, 1):
        for name in plain(names).split():
            for end in range(3, len(name) + 1):
                table[name[:end]] = month if table.get(name[:end], month) == month else None
    return table


_MONTHS = _month_table()
