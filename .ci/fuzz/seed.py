#!/usr/bin/env python3
"""Fills the fuzzer's corpus from the cases, the docs and the catalog, and from any workbooks that are named."""

import hashlib
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent


def found(pattern: str, files: str) -> list[str]:
    return [match for file in ROOT.glob(files) for match in re.findall(pattern, file.read_text(), re.MULTILINE)]


def text_seeds() -> Iterator[tuple[str, str]]:
    cases = "tests/cases/*.cases"
    for statement in found(r"^([^$#\n].*?) ⇒", cases) + found(r"^> (.*)", "docs/*.md"):
        yield "expression", statement
        if statement.startswith(("unit ", "const ")):
            yield "definitions", "@".join(statement.rsplit(";", 1))
        if re.match(r"[\d.]+ ", statement):
            yield "list", statement.split("->")[0] + "\n2.5\n"
    printed = [text.replace("\\n", "\n").replace("\\t", "\t") for text in found(r"printf '([^']*)'", cases)]
    for text in printed + found(r"^```\w+ file=.*\n([^`]*)", "docs/*.md"):
        yield "grid" if re.search(r"^A[,;\t ]", text, re.MULTILINE) else "table", text
        yield "list", text
    yield from (("definitions", line) for line in found(r"^(?:unit|const) .*", "src/catalog/data/*"))
    yield from (("formula", text) for text in found(r'molar_mass\("([^"]*)', cases))
    yield from (("ucum", text) for text in found(r"""['"]([!#-&(-~]+)['"]""", "tests/cases/codes.cases"))


def parts(workbook: Path) -> bytes:
    """As `workbook` in src/testing/fuzz_targets.rs takes them."""
    if not zipfile.is_zipfile(workbook):
        return workbook.read_bytes()
    with zipfile.ZipFile(workbook) as archive:
        names = [name for name in archive.namelist() if not re.search("theme|docProps", name)]
        return b"".join(f"@@{name}\n".encode() + archive.read(name) for name in names)


def main() -> None:
    seeds = [(target, text.encode()) for target, text in text_seeds()]
    for target, seed in seeds + [("workbook", parts(Path(name))) for name in sys.argv[1:]]:
        folder = HERE / "corpus" / target
        folder.mkdir(parents=True, exist_ok=True)
        (folder / hashlib.sha1(seed).hexdigest()).write_bytes(seed)


if __name__ == "__main__":
    main()
