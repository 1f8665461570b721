"""What users saved with a release still opens, whole. Each format version has a file here."""

import csv
import shutil
import tomllib
from pathlib import Path

from explorer.cli import main
from explorer.documents import lessons

HERE = Path(__file__).parent


def test_a_lesson_of_version_1_keeps_every_key():
    path = HERE / "lesson-version-1.toml"
    written, lesson = tomllib.loads(path.read_text()), lessons.read_lesson(path)
    assert lesson.title == written["title"]
    for entries, page in zip(written["page"], lesson.pages, strict=True):
        assert page.instance == written["instance"]
        assert page.options["table-reduction"] == "large"  # which the preset sets
        assert page.options.items() >= entries.pop("options", written["options"]).items()
        assert {key: getattr(page, key) for key in entries} == entries


def test_a_sweep_of_version_1_is_continued(tmp_path, kernels):
    released = HERE / "sweep-version-1.csv"
    path = shutil.copy(released, tmp_path / "runs.csv")
    files = ["sample:first-steps", "sample:ladder"]
    varied = "preset=rank,tuned,classic"
    assert main(["sweep", *files, "--vary", varied, "--jobs", "1", "-o", str(path)]) == 0
    with released.open(newline="") as before, path.open(newline="") as after:
        old, new = list(csv.DictReader(before)), list(csv.DictReader(after))
    assert len(new) == len(old) + 2
    assert all(row.items() >= saved.items() for row, saved in zip(new, old, strict=False))
    assert [(row["preset"], row["value"]) for row in new[-2:]] == [
        ("classic", "14"),
        ("classic", "17"),
    ]
