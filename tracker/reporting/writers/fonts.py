"""Chooses a PDF's fonts. The machine's own are used only for letters that the packaged font lacks."""

import shutil
import unicodedata
from pathlib import Path

import typst
from matplotlib.ft2font import FT2Font

from tracker.reporting.writers.page_layout import FONTS

_PACKAGED = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSans-Oblique.ttf", "DejaVuSans-BoldOblique.ttf")


def gather_fonts(text: str, folder: Path) -> tuple[list[str], set[str]]:
    """Copies the fonts for `text` into `folder`. Gives their families, and the letters that none of them has."""
    for name in _PACKAGED:
        shutil.copyfile(FONTS / name, folder / name)
    families = ["DejaVu Sans"]
    visible = {c for c in set(text) if unicodedata.category(c) not in ("Cc", "Cf") and not "\ufe00" <= c <= "\ufe0f"}
    missing = visible - _covered(visible, str(FONTS / _PACKAGED[0]))
    for family, path in _system_fonts() if missing else ():
        if missing and family not in families and (found := _covered(missing, path)):
            shutil.copyfile(path, folder / f"{len(families)}{Path(path).suffix}")
            families.append(family)
            missing -= found
    return families, missing


def _system_fonts() -> list[tuple[str, str]]:
    """Plain faces first. A "last resort" font has a box for every letter, and so does not count."""
    fonts = [font for font in typst.Fonts(include_embedded_fonts=False).fonts() if font.index == 0]
    fonts.sort(key=lambda font: (font.style != "normal", abs(font.weight - 400), font.family, font.path))
    return [(f.family, f.path) for f in fonts if f.path and "lastresort" not in f.family.lower().replace(" ", "")]


def _covered(letters: set[str], path: str) -> set[str]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return set()
    return {letter for letter in letters if font.get_char_index(ord(letter))}
