"""Checks what differs on Windows: open files, access, devices, the console, encodings, cmd and the time zone."""

import os
import signal
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

import pexpect

from .prefix import PATIENCE, Home, Outcome

Check = Callable[[Home], None]
ALL: list[Check] = []

TABLE = "c (µM)\r\n5\r\n".encode()
CONVERTED = b"c (nM)\r\n5000\r\n"
IN_PLACE = ["unitcalc", "table", "t.csv", "--convert", "c -> nM", "-o", "t.csv"]
HELD = "another program has it open; close it there first"

# These are the share modes of `hold.exe`.
SHARES_NOTHING = "0"
SHARES_READING = "1"
SHARES_ALL = "7"

# These are the exit codes of `escapes.exe`.
ESCAPES_ON = 10
ESCAPES_OFF = 11


def check(function: Check) -> Check:
    ALL.append(function)
    return function


def expect(outcome: Outcome, results: str = "", messages: str = "", code: int = 0) -> None:
    assert outcome == Outcome(code, results, messages), outcome


def in_cmd(home: Home, line: str) -> Outcome:
    """Runs a line in a batch file, which brings it to cmd with its quotes as they are."""
    (home.folder / "line.bat").write_text(f"@{line}\r\n")
    return home.run("wine", "cmd", "/c", "line.bat")


@contextmanager
def held(home: Home, name: str, sharing: str) -> Iterator[None]:
    with home.start("wine", "hold.exe", name, sharing) as holder:
        assert holder.stdout
        assert holder.stdout.readline().strip() == b"held"
        yield


def in_console(home: Home, *command: str) -> "pexpect.spawn[str]":
    variables = {**home.variables, "TERM": "xterm"}
    return pexpect.spawn(
        "wine", list(command), cwd=home.folder, env=variables, encoding="utf-8", timeout=PATIENCE, dimensions=(50, 200)
    )


@check
def a_table_with_an_unusual_name_is_replaced(home: Home) -> None:
    table = home.folder / "Messung µ 水/Probe 5 µM.csv"
    table.parent.mkdir()
    table.write_bytes(TABLE)
    name = "Messung µ 水\\Probe 5 µM.csv"
    expect(home.run("unitcalc", "table", name, "--convert", "c -> nM", "-o", name.replace("csv", "CSV")))
    assert [file.read_bytes() for file in table.parent.iterdir()] == [CONVERTED]


@check
def a_long_path_is_replaced(home: Home) -> None:
    parts = ["folder" * 10] * 5 + ["t.csv"]
    table = home.folder.joinpath(*parts)
    table.parent.mkdir(parents=True)
    table.write_bytes(TABLE)
    name = "\\".join(parts)
    expect(home.run("unitcalc", "table", name, "--convert", "c -> nM", "-o", name))
    assert table.read_bytes() == CONVERTED


@check
def a_file_that_another_program_holds_stands(home: Home) -> None:
    table = home.folder / "t.csv"
    table.write_bytes(TABLE)
    for sharing in [SHARES_NOTHING, SHARES_READING, SHARES_ALL]:
        with held(home, "t.csv", sharing):
            expect(home.run(*IN_PLACE), messages=f"error: cannot write t.csv: {HELD}\n", code=2)
    assert table.read_bytes() == TABLE
    assert home.names() == ["t.csv"]


@check
def a_held_file_is_read_if_it_is_shared(home: Home) -> None:
    (home.folder / "t.csv").write_bytes(TABLE)
    summing = ["unitcalc", "table", "t.csv", "--eval", "sum(c)"]
    with held(home, "t.csv", SHARES_READING):
        expect(home.run(*summing), "5 µM\n")
    with held(home, "t.csv", SHARES_NOTHING):
        expect(home.run(*summing), messages=f"error: cannot read t.csv: {HELD}\n", code=2)


@check
def a_held_picture_stands(home: Home) -> None:
    (home.folder / "p.svg").write_text("<svg/>")
    with held(home, "p.svg", SHARES_NOTHING):
        outcome = home.run("unitcalc", "--plot", "p.svg", "plot([1, 2], [3, 4])")
    expect(outcome, messages=f"error: cannot write p.svg: {HELD}\n", code=2)


def wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.001)


@check
def a_file_that_is_opened_during_the_run_stands(home: Home) -> None:
    table = home.folder / "t.csv"
    table.write_bytes(b"old")
    with home.start("unitcalc", "table", "--convert", "c -> nM", "-o", "t.csv") as process:
        assert process.stdin
        process.stdin.write(TABLE + b"5\r\n" * 5000)
        process.stdin.flush()
        wait_until(lambda: len(home.names()) > 1)
        with held(home, "t.csv", SHARES_READING):
            _, messages = process.communicate()
    assert messages.decode() == f"error: cannot write t.csv: {HELD}\n"
    assert table.read_bytes() == b"old"
    assert home.names() == ["t.csv"]


@check
def ctrl_c_during_the_work_leaves_the_old_file_alone(home: Home) -> None:
    table = home.folder / "t.csv"
    table.write_bytes(b"old")
    with home.start("unitcalc", "table", "--convert", "c -> nM", "-o", "t.csv") as process:
        assert process.stdin
        process.stdin.write(TABLE + b"5\r\n" * 5000)
        process.stdin.flush()
        wait_until(lambda: len(home.names()) > 1)
        process.send_signal(signal.SIGINT)
        process.wait(PATIENCE)
    wait_until(lambda: home.names() == ["t.csv"])
    assert table.read_bytes() == b"old"


@check
def ctrl_c_during_the_last_step_leaves_no_other_file(home: Home) -> None:
    # The table is large, so that copying it takes long enough to be interrupted.
    rows = 100_000
    remark = b"," + b"x" * 1000 + b"\n"
    table = home.folder / "t.csv"
    table.write_bytes(b"c (uM),remark\n" + (b"5" + remark) * rows)
    with home.start(*IN_PLACE) as process:
        wait_until(lambda: any(name.startswith(".unitcalc-") for name in home.names()))
        process.send_signal(signal.SIGINT)
    wait_until(lambda: home.names() == ["t.csv"])
    assert table.read_bytes() == b"c (nM),remark\n" + (b"5000" + remark) * rows


@check
def a_private_file_stays_private(home: Home) -> None:
    # Wine shows the permissions of Unix as an access control list.
    table = home.folder / "t.csv"
    table.write_bytes(TABLE)
    table.chmod(0o600)
    outcome = home.run(*IN_PLACE)
    assert table.read_bytes() == CONVERTED, outcome
    assert table.stat().st_mode & stat.S_IRWXO == 0


@check
def a_list_that_the_drive_changes_is_reported(home: Home) -> None:
    # Wine adds the entries of the folder to any list.
    home.folder.chmod(0o755)
    table = home.folder / "t.csv"
    table.write_bytes(TABLE)
    table.chmod(0o600)
    outcome = home.run(*IN_PLACE)
    assert table.read_bytes() == CONVERTED, outcome
    assert table.stat().st_mode & stat.S_IRWXO == 0 or "check who may read it" in outcome.messages, outcome


def another_owner_is_kept_or_reported(home: Home) -> None:
    table = home.folder / "t.csv"
    table.write_bytes(TABLE)
    table.chmod(0o666)
    os.chown(table, 12, 34)
    outcome = home.run(*IN_PLACE)
    assert table.read_bytes() == CONVERTED, outcome
    assert table.stat().st_uid == 12 or "t.csv now belongs to" in outcome.messages, outcome


# Only root can make a file of someone else's.
if os.geteuid() == 0:
    check(another_owner_is_kept_or_reported)


@check
def a_read_only_file_stands(home: Home) -> None:
    table = home.folder / "t.csv"
    table.write_bytes(TABLE)
    table.chmod(0o444)
    expect(home.run(*IN_PLACE), messages="error: cannot write t.csv: the file is read-only\n", code=2)
    assert table.read_bytes() == TABLE


@check
def nul_takes_any_output(home: Home) -> None:
    expect(home.run("unitcalc", "table", "--convert", "c -> nM", "-o", "NUL", given=TABLE))
    assert home.names() == []
    expect(in_cmd(home, 'unitcalc "2 Kg -> g" 2>NUL'), "2000 g\n")
    expect(in_cmd(home, 'unitcalc "2 m -> s" 2>NUL'), code=1)
    expect(in_cmd(home, 'unitcalc check "1 m > 2 m" >NUL'), code=3)
    expect(in_cmd(home, "unitcalc <NUL"))


@check
def no_output_is_added_to_the_input(home: Home) -> None:
    # Wine cannot tell which file a handle from bash leads to, so here cmd opens it.
    (home.folder / "t.csv").write_bytes(TABLE)
    refusal = "error: t.csv is both the input and the output; send the output to another file\n"
    for command in ["table t.csv --to nM", "convert --input t.csv --to nM", "eval -f t.csv"]:
        expect(in_cmd(home, f"unitcalc {command} >>t.csv"), messages=refusal, code=2)
    assert (home.folder / "t.csv").read_bytes() == TABLE


@check
def a_closed_pipe_is_no_error(home: Home) -> None:
    (home.folder / "n").write_text("x (m)\n" + "1\n" * 200_000)
    for command in ["list units", "table n --to mm", "convert --input n --header 1 --from m --to mm"]:
        outcome = home.run("bash", "-c", f"set -o pipefail; unitcalc {command} | true")
        expect(outcome)


@check
def the_manual_quotes_rightly_for_cmd(home: Home) -> None:
    expect(in_cmd(home, 'unitcalc "2^3 m^2 -> cm^2"'), "80000 cm^2\n")
    expect(in_cmd(home, 'unitcalc "5 %% * 20 g"'), "1 g\n")
    expect(in_cmd(home, "unitcalc 5 uM to nM"), "5000 nM\n")
    zoned = r'unitcalc "2026-03-01T08:00Z -> \"Europe/Paris\""'
    expect(in_cmd(home, zoned), "2026-03-01T09:00:00+01:00[Europe/Paris]\n")
    expect(in_cmd(home, "echo 5 km | unitcalc convert m"), "5000 m\n")


@check
def the_encodings_of_powershell_are_read(home: Home) -> None:
    # PowerShell 5 writes UTF-16 with `>`, and UTF-8 with a mark when it is asked for UTF-8.
    for encoding in ["utf-16", "utf-8-sig"]:
        expect(
            home.run("unitcalc", "convert", "nM", given="5 µM\r\n2 mM\r\n".encode(encoding)), "5000 nM\n2000000 nM\n"
        )
        (home.folder / "my.units").write_text("unit Löffel = 15 mL\r\n", encoding)
        (home.folder / "script").write_text("x = 2 Löffel\r\nx -> µL\r\n", encoding)
        expect(home.run("unitcalc", "--defs", "my.units", "eval", "-f", "script"), "30000 µL\n")
        (home.folder / "t.csv").write_text('"c (µM)"\r\n"5"\r\n', encoding)
        expect(home.run(*IN_PLACE))
        assert (home.folder / "t.csv").read_bytes() == '"c (nM)"\r\n"5000"\r\n'.encode("utf-8-sig")


@check
def a_sign_that_a_pipe_has_garbled_is_an_error(home: Home) -> None:
    # PowerShell 5 pipes ASCII, with `?` for any other character, and cmd pipes the console's code page.
    for encoding in ["ascii", "cp437", "cp850"]:
        for quantity, target in [("5 µM", "nM"), ("20 °C", "K")]:
            outcome = home.run("unitcalc", "convert", target, given=f"{quantity}\r\n".encode(encoding, "replace"))
            assert outcome.code == 1, outcome
            assert not outcome.results.strip(), outcome


@check
def settings_and_definitions_come_from_appdata(home: Home) -> None:
    folder = home.folder / ".config/unitcalc"
    folder.mkdir(parents=True)
    (folder / "config.toml").write_text("digits = 3\r\n", "utf-16")
    (folder / "init.units").write_text("unit Löffel = 15 mL\r\n", "utf-8-sig")
    expect(home.run("unitcalc", "1 Löffel / 7 -> µL"), "2140 µL\n")


@check
def the_clock_and_the_zone_come_from_the_system(home: Home) -> None:
    before = datetime.now(UTC).replace(microsecond=0)
    outcome = home.run("unitcalc", "now -> unix", "--value-only")
    assert before.timestamp() <= float(outcome.results) <= time.time() + 1, outcome
    # Wine takes the system's zone from `TZ`. cmd then removes the variable, which Windows does not have.
    in_tokyo = Home(home.folder, {**home.variables, "TZ": "Asia/Tokyo"})
    outcome = in_cmd(in_tokyo, 'set TZ=\r\n@unitcalc "2026-07-01T00:00Z -> local"')
    expect(outcome, "2026-07-01T09:00:00+09:00[Asia/Tokyo]\n")


@check
def deep_input_fits_the_stack(home: Home) -> None:
    def nested(opening: str, inner: str, closing: str, levels: int) -> str:
        return opening * levels + inner + closing * levels

    calls = "".join(f"f{n}(x) = {nested('(', f'f{n - 1}(x) + 1', ')', 50)}; " for n in range(1, 151))
    lines = {
        nested("(", "1 m", ")", 200): "1 m",
        nested("abs(-", "1 m", ")", 200): "1 m",
        nested("1^", "1", "", 200): "1",
        f"f0(x) = x; {calls}f150(1)": "151",
        "g(n) = if(n < 1, 0, 1 + g(n - 1)); g(190)": "190",
        "+".join(["1 m"] * 50_000): "50000 m",
    }
    expect(home.run("unitcalc", given="\n".join(lines).encode()), "\n".join(lines.values()) + "\n")
    outcome = home.run("unitcalc", given=nested("(", "1", ")", 100_000).encode())
    assert outcome.code == 1, outcome
    assert "200 levels" in outcome.messages, outcome


@check
def colour_is_switched_on_for_a_message(home: Home) -> None:
    # Stdout goes elsewhere, so this shows that stderr is asked on its own.
    for flag, wanted in [("auto", ESCAPES_ON), ("always", ESCAPES_ON), ("never", ESCAPES_OFF)]:
        with in_console(home, "escapes.exe", f"unitcalc --color {flag} 1m+1s >NUL") as console:
            console.expect(pexpect.EOF)
            assert console.wait() == wanted, flag


@check
def the_repl_calculates_saves_and_remembers(home: Home) -> None:
    def enter(console: "pexpect.spawn[str]", keys: str, wanted: str) -> None:
        console.expect_exact(">")
        console.send(keys + "\r")
        console.expect_exact(wanted)

    def leave(console: "pexpect.spawn[str]") -> None:
        console.expect_exact(">")
        console.sendcontrol("d")
        console.expect(pexpect.EOF)
        assert console.wait() == 0

    with in_console(home, "unitcalc.exe", "--color", "never") as console:
        console.expect_exact("Ctrl-D")
        enter(console, "x = 7 µM; 3 x to nM", "21000")
        enter(console, "save my µ.calc", "saved")
        enter(console, "y = 2 x; y to nM", "14000")
        enter(console, "save my µ.calc", "saved")
        leave(console)
    assert "y = 2 x" in (home.folder / "my µ.calc").read_text()
    assert "x = 7 µM" in (home.folder / ".config/unitcalc/history").read_text()
    with in_console(home, "unitcalc.exe", "--color", "never") as console:
        console.expect_exact("Ctrl-D")
        enter(console, "\x1b[A" * 4, "21000")
        leave(console)
