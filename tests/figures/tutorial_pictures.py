"""Draws the pictures of docs/tutorial.md into a folder, by running the page's own code."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

PAGE = Path(__file__).resolve().parents[2] / "docs" / "tutorial.md"


def main() -> None:
    snippets = re.findall(r"^```python\n(.*?)^```", PAGE.read_text(), re.MULTILINE | re.DOTALL)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-c", "\n".join(snippets)], cwd=folder, check=True)
        for picture in Path(folder).glob("*.png"):
            # A palette of 256 colours makes the file much smaller.
            with Image.open(picture) as image:
                small = image.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
            small.save(Path(sys.argv[1], picture.name), optimize=True)


if __name__ == "__main__":
    main()
