"""Fonts for drawing without a screen.

On Windows, Qt's offscreen platform knows none of the system's fonts, and neither does a Linux
without a font configuration. Qt then draws every letter as a box, and reports no error.
"""

import logging
import os
from collections.abc import Iterable
from pathlib import Path

from PySide6.QtGui import QFont, QFontDatabase, QFontMetrics
from PySide6.QtWidgets import QApplication

from solver.errors import InputError

_UNIX_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts")
_ENDINGS = (".ttf", ".ttc", ".otf")
# These are file names. The first one that exists becomes the font of all text.
_TEXT_FONTS = (
    *("segoeui", "segoeuib", "segoeuii"),
    *("arial", "arialbd", "ariali"),
    *("dejavusans", "dejavusans-bold", "dejavusans-oblique"),
    *("liberationsans-regular", "liberationsans-bold", "liberationsans-italic"),
)
_FIXED_WIDTH_FONTS = ("consola", "cour", "dejavusansmono", "liberationmono-regular")
# Windows keeps symbols, Chinese, Japanese, Korean and the Indian scripts in files of their own.
_FALLBACK_FONTS = ("seguisym", "msyh", "yugothr", "malgun", "nirmala")


def require_fonts() -> None:
    """Load font files if Qt knows of no fonts, and raise `InputError` if there are none."""
    if QFontDatabase.families() and _can_draw("a"):
        return
    files = _font_files()
    families = _load(files[name] for name in _TEXT_FONTS if name in files)
    if not families:
        families = _load(files.values())
    if families:
        font = QApplication.font()
        font.setFamily(families[0])
        QApplication.setFont(font)
    if not families or not _can_draw("a"):
        raise InputError(
            "there is no font to draw the text with; install one, such as DejaVu Sans, "
            "or set QT_QPA_FONTDIR to a folder of .ttf files"
        )
    fixed_width = _load(files[name] for name in _FIXED_WIDTH_FONTS if name in files)
    _load(files[name] for name in _FALLBACK_FONTS if name in files)
    QFont.insertSubstitutions("monospace", fixed_width or families)


def warn_of_missing_letters(names: Iterable[object]) -> None:
    """Warn if one of the names has a letter that no font can draw."""
    letters = {letter for name in names for letter in str(name) if letter.isprintable()}
    missing = sorted(letter for letter in letters if not _can_draw(letter))
    if missing:
        logging.warning(
            "no installed font has some letters of the vertices' names, such as %r, "
            "so they are drawn as boxes",
            missing[0],
        )


def _can_draw(letter: str) -> bool:
    """Ask the font itself, since Qt lists families such as "Serif" even if it has no fonts."""
    return QFontMetrics(QApplication.font()).inFontUcs4(ord(letter))


def _font_files() -> dict[str, Path]:
    """Return the font files of the first folder that has any, by their names in lower case."""
    for folder in _font_folders():
        paths = [path for path in Path(folder).rglob("*") if path.suffix.lower() in _ENDINGS]
        if paths:
            return {path.stem.lower(): path for path in sorted(paths)}
    return {}


def _font_folders() -> list[str]:
    """List the folders that may hold fonts, the user's own choice first."""
    folders = []
    if chosen := os.getenv("QT_QPA_FONTDIR"):
        folders.append(chosen)
    if windows := os.getenv("WINDIR"):
        folders.append(f"{windows}/Fonts")
    return [*folders, *_UNIX_FOLDERS]


def _load(paths: Iterable[Path]) -> list[str]:
    """Give the files to Qt, and return the families that it found in them."""
    families = []
    for path in paths:
        number = QFontDatabase.addApplicationFont(str(path))
        families += QFontDatabase.applicationFontFamilies(number)
    return families
