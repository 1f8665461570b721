"""Redraw the pictures in `docs/images` from the real window."""

import subprocess
import sys
from pathlib import Path

IMAGES = Path(__file__).parents[1] / "docs" / "images"
PICTURES = {
    "first-screen": "sample:first-steps",
    "motherboard": "sample:motherboard --preset auto --theme dark",
}


def main():
    IMAGES.mkdir(exist_ok=True)
    for name, arguments in PICTURES.items():
        render = [sys.executable, "-m", "explorer", "render", "-o", IMAGES / f"{name}.png"]
        subprocess.run([*render, *arguments.split()], check=True)


if __name__ == "__main__":
    main()
