"""Runs the cases of `tests/cases` with `unitcalc.exe`. `tests/cases.rs` describes their format, and judges alike.

The commands still run in bash, and only `unitcalc` in them is the Windows program.
"""

from dataclasses import dataclass
from pathlib import Path

from .prefix import Home, Outcome

FOLDER = Path(__file__).parents[2] / "tests/cases"


@dataclass(frozen=True)
class Case:
    text: str
    expected: str

    @property
    def name(self) -> str:
        return f"{self.text} ⇒ {self.expected}"

    @property
    def assumes_unix(self) -> bool:
        return self.text.startswith("$ ") and " # Unix: " in self.text

    @property
    def is_for_library(self) -> bool:
        return " # Library: " in self.text

    def check(self, home: Home) -> None:
        if self.text.startswith("$ "):
            outcome = home.run("bash", "-c", self.text.removeprefix("$ "))
        else:
            outcome = home.run("unitcalc", "eval", "--", self.text)
        assert holds(outcome, self.expected), outcome


def read_all() -> list[Case]:
    cases = []
    for table in sorted(FOLDER.glob("*.cases")):
        for line in table.read_text(encoding="utf-8").split("\n"):
            if line and not line.startswith("#"):
                text, expected = line.split("⇒", 1)
                cases.append(Case(text.strip(), expected.strip()))
    return cases


def mentions(outcome: Outcome, words: str) -> bool:
    messages = outcome.messages.lower()
    return bool(messages) and all(word in messages for word in words.lower().split())


def agrees(got: str, wanted: str) -> bool:
    """Tells whether `got` is `wanted`, or a number that rounds to it."""
    try:
        difference = abs(float(got) - float(wanted))
    except ValueError:
        return got == wanted
    digits, _, exponent = wanted.partition("e")
    decimals = len(digits.partition(".")[2])
    return difference <= 0.51 * 10.0 ** (int(exponent or 0) - decimals)


def is_right(got: str, wanted: str) -> bool:
    if not wanted.startswith("~ "):
        return got == wanted
    got_words = got.replace("\n", " ").split(" ")
    wanted_words = wanted.removeprefix("~ ").replace("\n", " ").split(" ")
    return len(got_words) == len(wanted_words) and all(map(agrees, got_words, wanted_words))


def holds(outcome: Outcome, expected: str) -> bool:
    if expected.startswith("error"):
        return outcome.code == 1 and not outcome.results and mentions(outcome, expected.removeprefix("error"))
    wanted, has_note, words = expected.partition("⚠")
    if outcome.code != 0 or not is_right(outcome.results.removesuffix("\n"), wanted.strip().replace("\\n", "\n")):
        return False
    if not has_note:
        return not outcome.messages
    return words.strip() == "?" or mentions(outcome, words)
