"""What a reading has to tell: warnings, what was left out, and the faults that make it refuse."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

from steerfolio.arrays import Indices
from steerfolio.errors import BadDataError, OverLimitError
from steerfolio.market.reading import Finding, LeftOut, LeftOutKind, Remedy

MOST_FAULTS = 100
_MOST_IN_MESSAGE = 10
_MOST_QUOTED = 40


@dataclass
class Log:
    """The record of one file, or of the whole upload when `file` is None."""

    file: str | None = None
    warnings: list[Finding] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    faults: list[Mapping[str, Any]] = field(default_factory=list)
    unlisted: int = 0

    def about(self, file: str) -> "Log":
        """A log for one file, which shares this one's warnings and keeps its own faults."""
        return Log(file, self.warnings, self.left_out)

    def setting(self, label: str, **options: object) -> Remedy:
        """The remedy that sets options of this file."""
        return Remedy(label, {"files": {self.file: options}})

    def warn(
        self, code: str, message: str, *remedies: Remedy, asset: str | None = None, date: str | None = None
    ) -> None:
        message = f"{self.file}: {message}" if self.file else message
        self.warnings.append(Finding(code, message, asset, date, self.file, remedies))

    def leave_out(self, kind: LeftOutKind, name: str, reason: str) -> None:
        self.left_out.append(LeftOut(kind, name, reason, self.file))

    def fault(
        self, message: str, *choices: Remedy, row: int | None = None, column: str | None = None
    ) -> None:
        """Note a cause for refusal and carry on, so that all are reported at once."""
        if len(self.faults) >= MOST_FAULTS:
            self.unlisted += 1
            return
        detail: dict[str, Any] = {"file": self.file, "row": row, "column": column, "message": message}
        if choices:
            detail["option"] = _option_of(choices[0])
            detail["choices"] = [{"label": choice.label, "options": choice.options} for choice in choices]
        self.faults.append(detail)

    def with_room(self, places: Indices) -> list[int]:
        """As many faulty places as can still be listed. The others are only counted."""
        room = max(MOST_FAULTS - len(self.faults), 0)
        self.unlisted += max(len(places) - room, 0)
        return [int(place) for place in places[:room]]

    def refuse(
        self, message: str, *choices: Remedy, row: int | None = None, column: str | None = None
    ) -> NoReturn:
        raise self.refusal(message, *choices, row=row, column=column)

    def refusal(
        self, message: str, *choices: Remedy, row: int | None = None, column: str | None = None
    ) -> BadDataError:
        """The error for this fault and all that were noted before it."""
        self.fault(message, *choices, row=row, column=column)
        return self._refusal()

    def refuse_file(self, message: str, row: int | None = None) -> NoReturn:
        self.refuse(message, self.setting("Leave this file out", skip=True), row=row)

    def stop_on_faults(self) -> None:
        if self.faults:
            raise self._refusal()

    def over_limit(self, what: str, limit: int) -> NoReturn:
        message = f"The upload holds more than {limit:,} {what}, the limit. Upload fewer assets or dates."
        detail = {"file": self.file, "row": None, "column": None, "message": message}
        raise OverLimitError(_located(detail), [detail])

    def _refusal(self) -> BadDataError:
        if self.unlisted:
            message = f"{self.unlisted:,} more faults are not listed. Correct these first."
            self.faults.append({"file": self.file, "row": None, "column": None, "message": message})
        return refusal(self.faults)


def refusal(faults: Sequence[Mapping[str, Any]]) -> BadDataError:
    """One error for all faults. Its message shows each file's first fault before any file's second."""
    seen: dict[str | None, int] = {}
    ranks = []
    for fault in faults:
        seen[fault["file"]] = seen.get(fault["file"], 0) + 1
        ranks.append(seen[fault["file"]])
    shown = sorted(sorted(range(len(faults)), key=ranks.__getitem__)[:_MOST_IN_MESSAGE])
    lines = [_located(faults[index]) for index in shown]
    if len(faults) > len(shown):
        lines.append(f"And {len(faults) - len(shown)} more.")
    return BadDataError("\n".join(lines), faults)


def quoted(text: str) -> str:
    return repr(text if len(text) <= _MOST_QUOTED else f"{text[:_MOST_QUOTED]}…")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _located(fault: Mapping[str, Any]) -> str:
    parts = [fault["file"], *(f"{part} {fault[part]}" for part in ("row", "column") if fault[part])]
    place = ", ".join(filter(None, parts))
    return f"{place}: {fault['message']}" if place else str(fault["message"])


def _option_of(choice: Remedy) -> str:
    files = choice.options.get("files")
    return str(next(iter(next(iter(files.values())) if files else choice.options)))
