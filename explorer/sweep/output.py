"""A sweep's CSV. A file that is already there is continued, not replaced."""

import csv
import io
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from explorer.documents.csv_files import cell, csv_text
from explorer.documents.writing import save_bytes
from explorer.sweep.columns import COLUMNS, FAILED, KEY_COLUMNS, Row
from explorer.sweep.runs import SweepRun
from solver.errors import InputError

_KEEP_BYTES = "surrogateescape"  # a file's name need not be UTF-8
_LONGEST_CELL = 2**31 - 1  # a count may have more digits than `csv` usually reads
_COLUMNS_OF_EVERY_VERSION = {"file", "preset", "status", "options.root"}

Key = tuple[str, ...]


class _Record(NamedTuple):
    """A record is one row of the file, which may take several lines."""

    cells: list[str]
    text: str  # exactly as the file has it


class Output:
    """It takes the rows of these runs. Without a path, they go to standard output."""

    def __init__(self, path: Path | None, runs: Sequence[SweepRun]) -> None:
        self._path = path
        self._columns = COLUMNS
        self._keys = KEY_COLUMNS
        self._done: set[Key] = set()
        self._failed_earlier: set[Key] = set()
        self._counted: set[Key] = set()
        if path is None or not self._resume(path, runs):
            self._append(csv_text([COLUMNS]))

    def _resume(self, path: Path, runs: Sequence[SweepRun]) -> bool:
        """Note the runs that the file has, and return whether there is such a file.

        An earlier version's file keeps its own columns. A last line that was cut short is removed.
        """
        data = path.read_bytes() if path.is_file() else b""
        if not data:
            return False
        whole = data[: data.rfind(b"\n") + 1]
        try:
            records = [record.cells for record in _records(whole)]
        except csv.Error:
            records = []
        if not records or not _COLUMNS_OF_EVERY_VERSION.issubset(records[0]):
            raise InputError(
                f"{path} exists and is not the output of a sweep; it was left as it is"
            )
        self._columns = records[0]
        self._require_columns_for(runs)
        self._keys = [name for name in KEY_COLUMNS if name in self._columns]
        for cells in records[1:]:
            key, has_failed = self._read_row(cells)
            if has_failed:
                self._failed_earlier.add(key)
            else:
                self._done.add(key)
        if len(whole) < len(data):
            with path.open("rb+") as file:
                file.truncate(len(whole))
        return True

    def has(self, run: SweepRun) -> bool:
        """Say whether the run is done, and so need not be repeated."""
        return self._key_of(run.key_cells()) in self._done

    def write(self, row: Row) -> None:
        """Add a row, unless the same run has one already."""
        key = self._key_of(row)
        if key not in self._done:
            self._done.add(key)
            self._append(csv_text([map(row.get, self._columns)]))

    def note_counted(self, run: SweepRun) -> None:
        """A run that has counted the bags writes no row, but still outdates an earlier failure."""
        self._counted.add(self._key_of(run.key_cells()))

    def close(self) -> None:
        """Remove the rows of failed runs that have been repeated since."""
        repeated = self._failed_earlier & (self._done | self._counted)
        if self._path is None or not repeated:
            return
        records = list(_records(self._path.read_bytes()))
        rows = [self._read_row(record.cells) for record in records]
        last_place = {key: place for place, (key, _) in enumerate(rows)}
        kept = []
        for place, (key, has_failed) in enumerate(rows):
            is_outdated = place < last_place[key] or key in self._counted
            if not (has_failed and is_outdated):
                kept.append(records[place].text)
        save_bytes(self._path, "".join(kept).encode(errors=_KEEP_BYTES))

    def _require_columns_for(self, runs: Sequence[SweepRun]) -> None:
        """Refuse an earlier version's file if it could not tell these runs from its own."""
        for run in runs:
            for name in run.newer_columns():
                if name not in self._columns:
                    raise InputError(
                        f"{self._path} has no column for --{name}, so it cannot tell these runs "
                        "from its own; write them to a new file"
                    )

    def _key_of(self, row: Row) -> Key:
        """An option that the run's problem does not have is an empty cell."""
        return tuple(cell(row.get(name)) for name in self._keys)

    def _read_row(self, cells: list[str]) -> tuple[Key, bool]:
        """Return the key of a row of the file, and whether its run failed."""
        row = dict(zip(self._columns, cells, strict=False))
        key = tuple(row.get(name, "") for name in self._keys)
        return key, row.get("status") == FAILED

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


def _records(data: bytes) -> Iterator[_Record]:
    csv.field_size_limit(_LONGEST_CELL)
    lines = list(io.StringIO(data.decode(errors=_KEEP_BYTES), newline=""))
    reader = csv.reader(line.removeprefix("\N{BYTE ORDER MARK}") for line in lines)
    start = 0
    for cells in reader:
        yield _Record(cells, "".join(lines[start : reader.line_num]))
        start = reader.line_num
