#!/usr/bin/env python3
"""Checks the formulas and the densities of the named substances: substances.py BINARY. Prints each difference.

Needs from PyPI: chemicals CoolProp. Exits with 1 if anything differs.
"""

import json
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from chemicals import miscdata, volume
from chemicals.dippr import EQ105
from chemicals.elements import nested_formula_parser, periodic_table
from chemicals.identifiers import search_chemical
from CoolProp import CoolProp

from report import report

Facts = dict[str, Any]
TABLE = Path(__file__).parents[2] / "src/catalog/data/substances.tsv"
KELVIN, PASCALS = 293.15, 101325
# Handbooks give some liquids at 25 °C, and samples of a metal differ.
HANDBOOK_TOLERANCE = 0.007
WATERS = {"mono": 1, "di": 2, "tri": 3, "tetra": 4, "penta": 5, "hexa": 6, "hepta": 7, "deca": 10, "dodeca": 12}
# Names that the outside table lacks, with the CAS number under which it has the substance.
KNOWN_AS = {"adenosine diphosphate": "58-64-0", "NADPH": "53-57-6", "bilirubin": "635-65-4", "TCEP-HCl": "51805-45-9"}
# Names whose formula follows from that of another substance, with the atoms to add. The outside table lacks them, or
# files the salt under its acid.
BY_DEFINITION: dict[str, tuple[str, dict[str, int]]] = {
    **dict.fromkeys(["disodium EDTA", "EDTA disodium", "EDTA disodium salt"], ("EDTA", {"H": -2, "Na": 2})),
    "Tris-HCl": ("Tris", {"H": 1, "Cl": 1}),
    "TCEP": ("TCEP-HCl", {"H": -1, "Cl": -1}),
    "guanidine thiocyanate": ("guanidine", {"H": 1, "S": 1, "C": 1, "N": 1}),
    "guanosine triphosphate": ("guanosine", {"H": 3, "P": 3, "O": 9}),
    "uridine triphosphate": ("uridine", {"H": 3, "P": 3, "O": 9}),
    "Epsom salt": ("magnesium sulfate heptahydrate", {}),
    "gypsum": ("calcium sulfate dihydrate", {}),
    "SCr": ("creatinine", {}),
    "PO4P": ("phosphate-P", {}),
    **dict.fromkeys(["NO3N", "NH3N", "NH4N"], ("nitrate-N", {})),
    "NADH": ("NAD", {"H": 2}),
    "calcifediol": ("cholecalciferol", {"O": 1}),
    "triglycerides": ("triolein", {}),
    "urea nitrogen": ("urea", {"C": -1, "H": -4, "O": -1}),
    "nitrate-N": ("nitrate", {"O": -3}),
    "nitrite-N": ("nitrite", {"O": -2}),
    "ammonia-N": ("ammonia", {"H": -3}),
    "sulfate-S": ("sulfuric acid", {"H": -2, "O": -4}),
    "phosphate-P": ("phosphoric acid", {"H": -3, "O": -4}),
}


def atoms(formula: str) -> Counter[str]:
    """Of a formula as either side writes it. Charges are dropped, and deuterium counts as hydrogen."""
    total: Counter[str] = Counter()
    for part in re.sub(r"D(?![a-z])", "H", re.sub(r"[+-]\d*$", "", formula)).split("·"):
        bare = part.lstrip("0123456789")
        for element, count in nested_formula_parser(bare).items():
            total[element] += round(count) * int(part.removesuffix(bare) or 1)
    return total


def outside(name: str) -> Any:
    try:
        return search_chemical(KNOWN_AS.get(name, name))
    except ValueError:
        return None


def outside_atoms(name: str) -> Counter[str] | None:
    if name in BY_DEFINITION:
        other, change = BY_DEFINITION[name]
    elif hydrate := re.fullmatch(rf"(.*) ({'|'.join(WATERS)})hydrate", name):
        other, change = hydrate[1], {"H": 2 * WATERS[hydrate[2]], "O": WATERS[hydrate[2]]}
    else:
        return atoms(found.formula) if (found := outside(name)) else None
    if total := outside_atoms(other):
        total.update(change)
    return total and +total


def formulas(substances: list[Facts]) -> Iterator[str | None]:
    for facts in substances:
        theirs = outside_atoms(facts["name"])
        yield None if theirs == atoms(facts["formula"]) else f"{facts['name']} is {facts['formula']}, not {theirs}"


def aliases(substances: list[Facts]) -> Iterator[str | None]:
    """Those that the outside table has."""
    for facts in substances:
        for alias in facts.get("aliases", []):
            if theirs := outside_atoms(alias):
                yield None if theirs == atoms(facts["formula"]) else f"{alias} is {facts['formula']}, not {theirs}"


def spellings() -> Iterator[str | None]:
    for cells in (row.split("\t") for row in TABLE.read_text().splitlines() if not row.startswith("#")):
        first, *others = cells[1].split(" ")
        yield from (None if atoms(other) == atoms(first) else f"{other} is not {first}" for other in others)


def elements(listed: list[Facts]) -> Iterator[str | None]:
    for facts in (facts for facts in listed if facts["formula"] in periodic_table):
        theirs = periodic_table[facts["formula"]].name.lower()
        yield None if theirs == facts["name"] else f"{facts['formula']} is {facts['name']}, not {theirs}"


def outside_densities(name: str) -> tuple[list[float], float]:
    """In kg/m^3, and by what share ours may differ from one of them beyond its rounding."""
    fluids = {CoolProp.get_fluid_param_string(fluid, "CAS"): fluid for fluid in CoolProp.FluidsList()}
    cas = "AIR.PPF" if name == "air" else outside(name).CASs
    if cas in fluids:
        return [CoolProp.PropsSI("D", "T", KELVIN, "P", PASCALS, fluids[cas])], 0.001
    found = [table.at[cas, "rho"] for table in (miscdata.CRC_organic_data, miscdata.CRC_inorganic_data) if cas in table.index]
    if cas in volume.rho_data_VDI_PPDS_2.index:
        row = volume.rho_data_VDI_PPDS_2.loc[cas]
        found.append(volume.volume_VDI_PPDS(KELVIN, row.Tc, row.rhoc, row.A, row.B, row.C, row.D))
    if cas in volume.rho_data_Perry_8E_105_l.index:
        row = volume.rho_data_Perry_8E_105_l.loc[cas]
        found.append(EQ105(KELVIN, row.C1, row.C2, row.C3, row.C4) * outside(name).MW / 1000)
    return found, HANDBOOK_TOLERANCE


def densities(listed: list[Facts]) -> Iterator[str | None]:
    for facts in listed:
        number, unit, *_ = facts["density"].split()
        scale, rounding = 1000 if unit == "g/mL" else 1, 0.5 * 10 ** -len(number.partition(".")[2])
        found, tolerance = outside_densities(facts["name"])
        agrees = any(abs(theirs / scale - float(number)) <= max(rounding, tolerance * float(number)) for theirs in found)
        yield None if agrees else f"{facts['name']} has {number} {unit}, not {found} kg/m^3"


def main(binary: str) -> int:
    def listed(*query: str) -> list[Facts]:
        command = [binary, "--no-config", "--json", "list", "substances", *query]
        return [json.loads(line) for line in subprocess.run(command, capture_output=True, check=True).stdout.splitlines()]

    substances = [facts for facts in listed() if facts["kind"] == "substance" and "formula" in facts]
    return report({"formulas": formulas(substances), "aliases": aliases(substances), "spellings": spellings(),
                   "elements": elements(listed("elements")), "densities": densities(listed("density"))})


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
