"""Unpacking gzip and zip within a budget."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Literal

from steerfolio.market.log import Log
from steerfolio.market.options import Limits

Format = Literal["text", "workbook", "parquet"]

CHUNK = 1 << 20
DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)
_KEPT_WHILE_COUNTING = 64 * CHUNK
_MOST_DEPTH = 3
_FILES_PER_ASSET = 3
_LEAST_FILES = 1000
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_NOT_DATA = re.compile(r"^(readme|licen[cs]e)|\.(pdf|png|jpe?g|md|docx?|html?|json|py|ipynb)$", re.IGNORECASE)


@dataclass
class Budget:
    """What an upload has used of its limits."""

    limits: Limits
    bytes: int = 0
    cells: int = 0
    files: int = 0

    def check_bytes(self, count: int, log: Log) -> None:
        if self.bytes + count > self.limits.bytes:
            log.over_limit("bytes after unpacking", self.limits.bytes)

    def spend_bytes(self, count: int, log: Log) -> None:
        self.check_bytes(count, log)
        self.bytes += count

    def spend_cells(self, count: int, log: Log) -> None:
        self.cells += count
        if self.cells > self.limits.cells:
            log.over_limit("cells", self.limits.cells)

    def spend_files(self, count: int, log: Log) -> None:
        self.files += count
        most = max(_FILES_PER_ASSET * self.limits.assets, _LEAST_FILES)
        if self.files > most:
            log.over_limit("files", most)

    def check_table(self, dates: int, assets: int, log: Log) -> None:
        """A sparse file can be small and still span a table that is too large."""
        if assets > self.limits.assets:
            log.over_limit("assets", self.limits.assets)
        if dates * assets > self.limits.cells:
            log.over_limit("cells (dates times assets)", self.limits.cells)


@dataclass(frozen=True)
class Source:
    """A file that is no archive. A member's name starts with its archive's."""

    name: str
    format: Format
    data: bytes = field(repr=False)


def unpack(name: str, data: bytes, budget: Budget, log: Log, depth: int = 0) -> Iterator[Source]:
    """The files inside `data`, told apart by their first bytes and never by their names."""
    log = log.about(name)
    if depth > _MOST_DEPTH:
        log.refuse_file("The file is an archive within archives. Unpack it, and upload the files.")
    try:
        if data.startswith(b"\x1f\x8b"):
            yield from unpack(name, _gunzipped(data, budget, log), budget, log, depth + 1)
        elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield from _unzipped(name, data, budget, log, depth)
        else:
            budget.spend_bytes(len(data), log)
            is_parquet = data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:256])
            format_: Format = "parquet" if is_parquet else "text"
            yield Source(name, "workbook" if data.startswith(_OLD_EXCEL) else format_, data)
    except DAMAGE:
        log.refuse_file("The archive is damaged, cut short or locked by a password. Pack it again.")


def _gunzipped(data: bytes, budget: Budget, log: Log) -> bytes:
    """A gzip file does not state its size reliably, so a large one is counted before it is kept."""
    chunks, size = [], 0
    with gzip.open(io.BytesIO(data)) as stream:
        while chunk := stream.read(CHUNK):
            size += len(chunk)
            budget.check_bytes(size, log)
            if size <= _KEPT_WHILE_COUNTING:
                chunks.append(chunk)
    return b"".join(chunks) if size <= _KEPT_WHILE_COUNTING else gzip.decompress(data)


def _unzipped(name: str, data: bytes, budget: Budget, log: Log, depth: int) -> Iterator[Source]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members, names = archive.infolist(), archive.namelist()
        size = sum(member.file_size for member in members)
        budget.check_bytes(size, log)
        budget.spend_files(len(members), log)
        if "xl/workbook.xml" in names:
            budget.spend_bytes(size, log)
            yield Source(name, "workbook", data)
            return
        if {"mimetype", "[Content_Types].xml"} & set(names):
            log.refuse_file("This kind of document cannot be read. Save it as xlsx or CSV.")
        wanted = [member for member in members if _is_wanted(member, log)]
        if not wanted:
            log.refuse_file("The archive holds no data files.")
        for member in wanted:
            # Asking for the stated size bounds the memory even where that statement is false.
            with archive.open(member) as stream:
                content = stream.read(member.file_size + 1)
            yield from unpack(f"{name}/{member.filename}", content, budget, log, depth + 1)


def _is_wanted(member: zipfile.ZipInfo, log: Log) -> bool:
    path = PurePosixPath(member.filename)
    if member.is_dir() or path.name.startswith((".", "~$")) or {"__MACOSX", "Thumbs.db"} & set(path.parts):
        return False
    if _NOT_DATA.search(path.name):
        log.leave_out("file", member.filename, "It is not a table.")
        return False
    return True
