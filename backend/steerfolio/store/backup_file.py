"""The backup format: gzipped lines of JSON, the same for both databases.

The first line is a header. Each table follows as `{"table", "columns"}` and then an array for each row. The
last line counts the rows, so a file that ends early never passes for a whole one.
"""

import gzip
import json
import zlib
from base64 import b64decode, b64encode
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import IO, Any
from uuid import UUID

from sqlalchemy import DateTime, LargeBinary, Table, Uuid

from steerfolio.errors import BadDataError
from steerfolio.store.tables import now

Row = dict[str, Any]

_FORMAT = "steerfolio-backup-1"
_LONGEST_HEADER = 1000
_BATCH_BYTES = 2**20
_DECODERS: dict[type, Callable[[str], object]] = {
    Uuid: UUID,
    DateTime: datetime.fromisoformat,
    LargeBinary: b64decode,
}
_DAMAGE = (EOFError, gzip.BadGzipFile, zlib.error, ValueError, LookupError, TypeError, AttributeError)


def write(
    target: IO[bytes], revision: str, tables: Iterable[tuple[Table, Iterable[Sequence[object]]]]
) -> Counter[str]:
    """Gives the count of rows in each table."""
    counts: Counter[str] = Counter()
    with gzip.GzipFile("", "wb", compresslevel=1, fileobj=target) as packed:
        packed.write(_line({"format": _FORMAT, "revision": revision, "created_at": now()}))
        for table, rows in tables:
            packed.write(_line({"table": table.name, "columns": table.columns.keys()}))
            for row in rows:
                packed.write(_line(list(row)))
                counts[table.name] += 1
        packed.write(_line({"rows": counts}))
    return counts


class Reader:
    def __init__(self, source: IO[bytes]) -> None:
        self.counts: Counter[str] = Counter()
        self._lines = gzip.GzipFile("", "rb", fileobj=source)
        try:
            header = json.loads(self._lines.readline(_LONGEST_HEADER))
            self.revision, ours = str(header["revision"]), header["format"] == _FORMAT
        except _DAMAGE:
            ours = False
        if not ours:
            raise BadDataError("This is not a backup. Give a file that `steerfolio backup` wrote.")

    def batches(self, tables: Mapping[str, Table]) -> Iterator[tuple[Table, list[Row]]]:
        """Damage may show only after the last batch, so commit nothing until then."""
        try:
            yield from self._batches(tables)
        except _DAMAGE as error:
            raise BadDataError(
                "The backup is damaged or cut short, so nothing was restored. Use another copy."
            ) from error

    def _batches(self, tables: Mapping[str, Table]) -> Iterator[tuple[Table, list[Row]]]:
        entry = json.loads(self._lines.readline())
        while "table" in entry:
            table, columns = tables[entry["table"]], entry["columns"]
            decoders = {name: _DECODERS.get(type(table.columns[name].type)) for name in columns}
            batch, size = [], 0
            while isinstance(entry := json.loads(line := self._lines.readline()), list):
                batch.append(_decoded(entry, decoders))
                self.counts[table.name] += 1
                if (size := size + len(line)) >= _BATCH_BYTES:
                    yield table, batch
                    batch, size = [], 0
            if batch:
                yield table, batch
        # Reading to the end checks gzip's checksum.
        if entry["rows"] != self.counts or self._lines.read(1):
            raise ValueError("The rows differ from their count")


def _line(entry: object) -> bytes:
    return json.dumps(entry, default=_encoded, separators=(",", ":")).encode() + b"\n"


def _encoded(value: UUID | datetime | bytes) -> str:
    if isinstance(value, datetime):  # SQLite forgets that it is in UTC.
        return (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)).isoformat()
    return str(value) if isinstance(value, UUID) else b64encode(value).decode()


def _decoded(values: Sequence[Any], decoders: Mapping[str, Callable[[str], object] | None]) -> Row:
    return {
        name: value if decode is None or value is None else decode(value)
        for (name, decode), value in zip(decoders.items(), values, strict=True)
    }
