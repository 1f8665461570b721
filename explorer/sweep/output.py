"""A sweep's CSV. A file that is already there is continued, not replaced."""

import csv
import io
import sys
from collections.abc import Iterator
from pathlib import Path

from explorer.documents.csv_files import cell, csv_text
from explorer.documents.writing import save_bytes
from explorer.sweep.jobs import COLUMNS, KEY_COLUMNS, Job, Row
from solver.errors import InputError

# This status tells of the machine and not of the run, so resuming tries such a run again.
FAILED = "failed"
_KEEP_BYTES = "surrogateescape"  # a file's name need not be UTF-8

Key = tuple[str, ...]


class Output:
    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._columns = COLUMNS
        self._keys = KEY_COLUMNS
        self._done: set[Key] = set()
        self._failed_earlier: set[Key] = set()
        self._counted: set[Key] = set()
        if path is None or not self._resume(path):
            self._append(csv_text([COLUMNS]))

    def _resume(self, path: Path) -> bool:
        """An earlier version's file keeps its own columns. A last line that was cut short goes."""
        data = path.read_bytes() if path.is_file() else b""
        if not data:
            return False
        whole = data[: data.rfind(b"\n") + 1]
        try:
            records = [cells for cells, _ in _records(whole)]
        except csv.Error:
            records = []
        if not records or not {"file", "preset", "status", "options.root"} <= set(records[0]):
            raise InputError(
                f"{path} exists and is not the output of a sweep; it was left as it is"
            )
        self._columns = records[0]
        self._keys = [name for name in KEY_COLUMNS if name in self._columns]
        for cells in records[1:]:
            key, has_failed = self._read_row(cells)
            (self._failed_earlier if has_failed else self._done).add(key)
        if len(whole) < len(data):
            with path.open("rb+") as file:
                file.truncate(len(whole))
        return True

    def has(self, job: Job) -> bool:
        job.check_fits(self._path, self._columns)
        return self._key_of(job.key_cells()) in self._done

    def write(self, row: Row) -> None:
        key = self._key_of(row)
        if key not in self._done:
            self._done.add(key)
            self._append(csv_text([map(row.get, self._columns)]))

    def note_counted(self, job: Job) -> None:
        """A job that has counted the bags writes no row, but still outdates an earlier failure."""
        self._counted.add(self._key_of(job.key_cells()))

    def close(self) -> None:
        """Remove the rows of failed runs that have been repeated since."""
        repeated = self._failed_earlier & (self._done | self._counted)
        if self._path is None or not repeated:
            return
        records = [
            (*self._read_row(cells), text) for cells, text in _records(self._path.read_bytes())
        ]
        latest = {key: place for place, (key, _, _) in enumerate(records)}
        kept = []
        for place, (key, has_failed, text) in enumerate(records):
            is_outdated = place < latest[key] or key in self._counted
            if not (has_failed and is_outdated):
                kept.append(text)
        save_bytes(self._path, "".join(kept).encode(errors=_KEEP_BYTES))

    def _key_of(self, row: Row) -> Key:
        return tuple(cell(row[name]) for name in self._keys)

    def _read_row(self, cells: list[str]) -> tuple[Key, bool]:
        """Return the key of a row of the file, and whether its run failed."""
        row = dict(zip(self._columns, cells, strict=False))
        return tuple(row.get(name, "") for name in self._keys), row.get("status") == FAILED

    def _append(self, text: str) -> None:
        if self._path is None:
            sys.stdout.write(text)
            sys.stdout.flush()
            return
        try:
            with self._path.open("ab") as file:
                file.write(text.encode(errors=_KEEP_BYTES))
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {str(error.strerror).lower()}") from None


def _records(data: bytes) -> Iterator[tuple[list[str], str]]:
    """Yield each record's cells, and its text exactly as the file has it."""
    lines = list(io.StringIO(data.decode(errors=_KEEP_BYTES), newline=""))
    reader = csv.reader(line.removeprefix("\N{BYTE ORDER MARK}") for line in lines)
    start = 0
    for cells in reader:
        yield cells, "".join(lines[start : reader.line_num])
        start = reader.line_num
