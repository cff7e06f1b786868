#!/usr/bin/env python3
"""Draws the README's picture: it types a session into the REPL in tmux, and writes the screen as docs/session.svg.

Run it as `.ci/draw_session.py target/debug/unitcalc`.
"""

import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from html import escape
from pathlib import Path

LINES = [
    "5 µM + 2 nM -> M",
    "30 mpg -> L/100km",
    "(7.4 km ± 5 m) / 39 s -> km/h",
    "150 mM NaCl * 500 mL -> g",
    "10 mL + 3 g",
]
COLUMNS = 78
PATIENCE_SECONDS = 30

CELL_WIDTH = 8.4
LINE_HEIGHT = 19
MARGIN = 16
BACKGROUND = "#14181b"
FOREGROUND = "#e8edee"
# These are the terminal's colours 30 to 37, which also serve for the bright ones from 90.
PALETTE = ["#9cabb2", "#ff9d94", "#8fd694", "#f0c36b", "#8ab8ff", "#e0a3f0", "#5fd0c8", FOREGROUND]


@dataclass(frozen=True)
class Style:
    colour: str = FOREGROUND
    is_bold: bool = False
    is_dim: bool = False

    def after(self, code: int) -> "Style":
        """Returns the style after one code of an escape sequence."""
        if code == 0:
            return Style()
        if code in (1, 2, 22):
            return replace(self, is_bold=code == 1, is_dim=code == 2)
        if code == 39:
            return replace(self, colour=FOREGROUND)
        if 30 <= code <= 37 or 90 <= code <= 97:
            return replace(self, colour=PALETTE[code % 10])
        return self

    def attributes(self) -> str:
        weight = ' font-weight="bold"' if self.is_bold else ""
        opacity = ' opacity="0.6"' if self.is_dim else ""
        return f'fill="{self.colour}"{weight}{opacity}'


def record(binary: Path, home: str) -> list[str]:
    """Returns the lines of the screen, with their escape sequences."""

    def tmux(*arguments: str) -> str:
        command = ["tmux", "-u", "-f", "/dev/null", "-S", f"{home}/socket", *arguments]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout

    def wait_for_prompts(count: int) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while len(re.findall("^>", tmux("capture-pane", "-p"), re.MULTILINE)) < count:
            if time.monotonic() > deadline:
                sys.exit("the REPL has shown no prompt")
            time.sleep(0.1)

    environment = ["env", "-i", f"HOME={home}", "TERM=xterm", "LANG=C.UTF-8"]
    tmux("new-session", "-d", "-x", str(COLUMNS), "-y", "60", *environment, str(binary))
    try:
        for count, line in enumerate(LINES, start=1):
            wait_for_prompts(count)
            tmux("send-keys", "-l", line)
            tmux("send-keys", "Enter")
        wait_for_prompts(len(LINES) + 1)
        screen = tmux("capture-pane", "-p", "-e").rstrip().split("\n")
    finally:
        tmux("kill-server")
    first_prompt = next(index for index, line in enumerate(screen) if line.startswith(">"))
    return screen[first_prompt:-1]


def drawn(screen: list[str]) -> str:
    """Each piece of text gets its place and width, so that the columns line up in any font."""
    texts = []
    style = Style()
    for row, line in enumerate(screen):
        column = 0
        for codes, text in re.findall(r"\x1b\[([\d;]*)m|([^\x1b]+)", line):
            if not text:
                for code in codes.split(";"):
                    style = style.after(int(code or 0))
                continue
            indent = len(text) - len(text.lstrip())
            if words := text.strip():
                place = f'x="{MARGIN + (column + indent) * CELL_WIDTH:.1f}" y="{MARGIN + (row + 0.75) * LINE_HEIGHT}"'
                width = f'textLength="{len(words) * CELL_WIDTH:.1f}"'
                texts.append(f"<text {place} {width} {style.attributes()}>{escape(words)}</text>\n")
            column += len(text)

    size = f'width="{2 * MARGIN + COLUMNS * CELL_WIDTH:.0f}" height="{2 * MARGIN + len(screen) * LINE_HEIGHT}"'
    font = 'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font} xml:space="preserve">\n'
        f'<rect {size} rx="8" fill="{BACKGROUND}"/>\n{"".join(texts)}</svg>\n'
    )


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as home:
        screen = record(Path(sys.argv[1]).resolve(), home)
    (Path(__file__).parent.parent / "docs" / "session.svg").write_text(drawn(screen), encoding="utf-8")


if __name__ == "__main__":
    main()
