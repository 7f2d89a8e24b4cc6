"""One market, written in many shapes and spellings, always reads back the same."""

import csv
import gzip
import io
import random
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from steerfolio.market.demo import demo_market
from tests.market.files import read, workbook, zipped

ASSETS = ("NA", "TRUE", "0700", "LOW", "BRK.B")
GERMAN_MONTHS = (
    "Jan.",
    "Feb.",
    "März",
    "Apr.",
    "Mai",
    "Juni",
    "Juli",
    "Aug.",
    "Sept.",
    "Okt.",
    "Nov.",
    "Dez.",
)
DATE_FORMS = [
    *(
        lambda day, form=form: day.strftime(form)
        for form in (
            "%Y-%m-%d",
            "%Y%m%d",
            "%d.%m.%Y",
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%m/%d/%y",
            "%d-%m-%y",
            "%d-%b-%Y",
            "%b %d, %Y",
            "%A, %d %B %Y",
            "%Y/%m/%d",
            "%Y-%m-%d 00:00:00+09:00",
            "%Y-%m-%dT23:30:00-05:00",
            "%m/%d/%Y 4:00 PM",
            "%d%b%Y",
        )
    ),
    lambda day: f"{day.day}. {GERMAN_MONTHS[day.month - 1]} {day.year}",
]
WORDS = [
    ("Date", "Ticker", "Adj Close", "Volume", "Open"),
    ("DATE", "SYMBOL", "CLOSE", "VOLUME", "HIGH"),
    (" trade_date ", "asset", "price", "volume", "low"),
    ("Datum", "Kürzel", "Schlusskurs", "Stücke", "Eröffnung"),
    ("Fecha", "Símbolo", "Último", "Vol.", "Máximo"),
    ("Dates", "Security", "PX_LAST", "PX_VOLUME", "PX_OPEN"),
]


@pytest.fixture(scope="module")
def market():
    """Days, then prices and volumes by asset, with a late listing, a gap and a delisting."""
    demo = demo_market(assets=len(ASSETS), dates=45, seed=3)
    prices, volumes = np.round(demo.prices * [1, 30, 0.1, 400, 1], 2), demo.volumes.copy()
    for table in (prices, volumes):
        table[:7, 1] = table[20, 2] = table[-4:, 3] = np.nan
    return demo.dates.tolist(), prices, volumes


def as_wide(days, prices, volumes, words):
    return {
        name: [[words[0], *ASSETS], *([day, *row] for day, row in zip(days, table.tolist(), strict=True))]
        for name, table in (("prices", prices), ("volumes", volumes))
    }


def as_unnamed(*market):
    return dict(zip(("first", "second"), as_wide(*market).values(), strict=True))


def as_assets_in_rows(days, prices, volumes, words):
    tables = as_wide(days, prices, volumes, words[1:])
    return {name: [list(row) for row in zip(*rows, strict=True)] for name, rows in tables.items()}


def as_long(days, prices, volumes, words):
    cells = [(row, k) for row in range(len(days)) for k in range(len(ASSETS)) if not np.isnan(prices[row, k])]
    rows = [[ASSETS[k], days[row], prices[row, k] + 1, prices[row, k], volumes[row, k]] for row, k in cells]
    return {"history": [[words[1], words[0], words[4], words[2], words[3]], *rows]}


def as_file_per_asset(*market):
    header, *rows = as_long(*market)["history"]
    return {asset: [header[1:], *(row[1:] for row in rows if row[0] == asset)] for asset in ASSETS}


def as_fields_over_assets(days, prices, volumes, words):
    rows = [[day, *a, *b] for day, a, b in zip(days, prices.tolist(), volumes.tolist(), strict=True)]
    fields = [words[2]] * len(ASSETS) + [words[3]] * len(ASSETS)
    return {
        "download": [["Price", *fields], ["Ticker", *ASSETS, *ASSETS], [words[0], *[""] * len(fields)], *rows]
    }


def as_assets_over_fields(days, prices, volumes, words):
    pairs = np.stack([prices, volumes], axis=2).reshape(len(days), -1).tolist()
    head = [["", *(cell for asset in ASSETS for cell in (asset, ""))], [words[0], *words[2:4] * len(ASSETS)]]
    return {"sheet": [*head, *([day, *row] for day, row in zip(days, pairs, strict=True))]}


def as_joined_headers(days, prices, volumes, words):
    ((fields, assets, _, *rows),) = as_fields_over_assets(days, prices, volumes, words).values()
    return {"joined": [[words[0], *(f"{a}_{f}" for a, f in zip(assets[1:], fields[1:], strict=True))], *rows]}


SHAPES = [
    as_wide,
    as_unnamed,
    as_assets_in_rows,
    as_long,
    as_file_per_asset,
    as_fields_over_assets,
    as_assets_over_fields,
    as_joined_headers,
]


def decorated(rows, pick):
    """Newest first, with titles, empty rows and a footer, each by chance."""
    first = next((k for k, row in enumerate(rows) if k and any(isinstance(cell, date) for cell in row)), 1)
    head, body = rows[:first], rows[first:]
    body = body[:: pick.choice([1, -1])]
    if pick.random() < 0.3:
        body.insert(pick.randrange(len(body)), [""] * pick.choice([1, len(head[0])]))
    title = pick.choice([[], [["Market report"], [""]], [["Exported", "2025-01-03"], ["Currency", "EUR"]]])
    footer = pick.choice([[], [[""], ["Source: an invented exchange, all rights reserved"]]])
    return [*title, *head, *body, *footer]


def as_text(rows, pick):
    point, group = pick.choice([(".", ""), (".", ","), (",", ""), (",", "."), (",", "\u00a0"), (".", "'")])
    money, missing = (
        pick.choice(["{}", "{}", "${}", "{} €"]),
        pick.choice(["", "null", "#N/A N/A", "-", "NaN"]),
    )
    written = pick.choice(DATE_FORMS)

    def spelt(cell):
        if isinstance(cell, str | date):
            return cell if isinstance(cell, str) else written(cell)
        if np.isnan(cell):
            return missing
        is_volume = cell > 90_000 and cell % 100 == 0
        digits = f"{cell:,.0f}" if is_volume else f"{cell:,.2f}"
        digits = digits.translate({ord(","): group, ord("."): point})
        return digits if is_volume else money.format(digits)

    text = io.StringIO()
    style = {"delimiter": pick.choice(",;\t|"), "lineterminator": pick.choice(["\n", "\r\n", "\r"])}
    writer = csv.writer(text, quoting=pick.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), **style)
    writer.writerows([spelt(cell) for cell in row] for row in decorated(rows, pick))
    return text.getvalue().encode(pick.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))


def typed(rows):
    return [[None if cell == "" or cell != cell else cell for cell in row] for row in rows]


def as_parquet(rows):
    buffer = io.BytesIO()
    pq.write_table(
        pa.table(dict(zip(map(str, rows[0]), zip(*typed(rows[1:]), strict=True), strict=True))), buffer
    )
    return buffer.getvalue()


def packed(tables, has_one_header, pick):
    container = pick.choice(
        ["text", "text", "text", "gzip", "zip", "xlsx", "parquet" if has_one_header else "text"]
    )
    if container == "xlsx":
        return {"book.xlsx": workbook({name: typed(decorated(rows, pick)) for name, rows in tables.items()})}
    if container == "parquet":
        return {f"{name}.parquet": as_parquet(rows) for name, rows in tables.items()}
    files = {f"{name}.csv": as_text(rows, pick) for name, rows in tables.items()}
    if container == "gzip":
        return {f"{name}.gz": gzip.compress(data) for name, data in files.items()}
    return {"all.zip": zipped(files)} if container == "zip" else files


@pytest.mark.parametrize("shape", SHAPES)
def test_every_spelling_gives_the_same_dataset(market, shape):
    days, prices, volumes = market
    for seed in range(15):
        pick = random.Random(f"{shape.__name__} {seed}")
        files = packed(shape(*market, pick.choice(WORDS)), "over" not in shape.__name__, pick)
        dataset = read(files).dataset
        assert sorted(dataset.assets) == sorted(ASSETS), seed
        order = [dataset.assets.index(asset) for asset in ASSETS]
        assert (dataset.dates.tolist(), dataset.frequency) == (days, "daily"), seed
        np.testing.assert_array_equal(dataset.prices[:, order], prices, err_msg=f"seed {seed}")
        np.testing.assert_array_equal(dataset.volumes[:, order], volumes, err_msg=f"seed {seed}")
