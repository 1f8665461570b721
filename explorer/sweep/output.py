"""A sweep's CSV. A file that is already there is continued, not replaced."""

import csv
import io
import sys
from pathlib import Path

from explorer.csv_files import cell, csv_text
from explorer.sweep.jobs import COLUMNS, KEY_COLUMNS, Job, Row
from solver.errors import InputError


class Output:
    def __init__(self, path: Path | None) -> None:
        self._path, self._columns = path, COLUMNS
        self._done: set[tuple[str, ...]] = set()
        self._keys = KEY_COLUMNS
        if path is None or not self._resume(path):
            self._append(csv_text([COLUMNS]))

    def _resume(self, path: Path) -> bool:
        """An earlier version's file keeps its own columns. A last line that was cut short goes."""
        data = path.read_bytes() if path.is_file() else b""
        if not data:
            return False
        whole = data[: data.rfind(b"\n") + 1]
        rows = csv.DictReader(io.StringIO(whole.decode("utf-8-sig", errors="replace"), newline=""))
        if not {"file", "preset", "status", "options.root"} <= set(rows.fieldnames or ()):
            raise InputError(
                f"{path} exists and is not the output of a sweep; it was left as it is"
            )
        self._columns = list(rows.fieldnames or ())
        self._keys = [name for name in KEY_COLUMNS if name in self._columns]
        self._done = {tuple(row[name] for name in self._keys) for row in rows}
        if len(whole) < len(data):
            with path.open("rb+") as file:
                file.truncate(len(whole))
        return True

    def has(self, job: Job) -> bool:
        job.check_fits(self._path, self._columns)
        cells = job.key_cells()
        return tuple(cell(cells[name]) for name in self._keys) in self._done

    def write(self, row: Row) -> None:
        if (key := tuple(cell(row[name]) for name in self._keys)) not in self._done:
            self._done.add(key)
            self._append(csv_text([map(row.get, self._columns)]))

    def _append(self, text: str) -> None:
        if self._path is None:
            sys.stdout.write(text)
            sys.stdout.flush()
            return
        try:
            with self._path.open("ab") as file:
                file.write(text.encode())
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {str(error.strerror).lower()}") from None
