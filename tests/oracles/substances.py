#!/usr/bin/env python3
"""Checks named substances, ions, formulas without quotes, and equivalents: substances.py BINARY. Prints each difference.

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
from chemicals.elements import charge_from_formula, molecular_weight, nested_formula_parser, periodic_table
from chemicals.identifiers import search_chemical
from CoolProp import CoolProp

from report import report

Facts = dict[str, Any]
TABLE = Path(__file__).parents[2] / "src/catalog/data/substances.tsv"
IONS = TABLE.with_name("ions.tsv")
# The outside table has older atomic weights: lithium is 6.941 there, and sulfur 32.065.
WEIGHT_TOLERANCE = 2e-4
# Formulas as they are typed after a unit, each as the outside parser takes it.
UNQUOTED = {
    **{formula: formula for formula in ["Ca(OH)2", "(NH4)2SO4", "Al2(SO4)3", "Ca10(PO4)6(OH)2", "Fe0.95O", "YBa2Cu3O6.5",
                                        "Li1.2Mn0.54Ni0.13Co0.13O2", "Li6.4La3Zr1.4Ta0.6O12", "CH1.8O0.5N0.2"]},
    **dict.fromkeys(["CuSO4·5H2O", "CuSO4.5H2O", "CuSO4 * 5 H2O"], "CuSO4(H2O)5"),
    **dict.fromkeys(["CaSO4·0.5H2O", "CaSO4·½H2O"], "CaSO4(H2O)0.5"),
    "K4[Fe(CN)6]·3H2O": "K4Fe(CN)6(H2O)3", "Cr(VI)": "Cr", "NH4-N": "N", "SO₄²⁻": "SO4",
}
# Ions that the outside table has only under another name.
ION_NAMES = {"hydrogen": "hydron", "aluminium": "aluminum", "caesium": "cesium"}
# Ions that it lacks. Their charge is the hydrogen that their acid has lost.
ACIDS = {"gluconate": "gluconic acid", "citrate": "citric acid"}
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


def value_of(binary: str, text: str) -> float | None:
    done = subprocess.run([binary, "--no-config", "-v", text], capture_output=True, text=True)
    return float(done.stdout) if done.returncode == 0 else None


def compared(binary: str, text: str, theirs: float) -> str | None:
    ours = value_of(binary, text)
    agrees = ours is not None and abs(ours / theirs - 1) <= WEIGHT_TOLERANCE
    return None if agrees else f"{text} gives {ours}, not {theirs}"


def unquoted(binary: str) -> Iterator[str | None]:
    for typed, formula in UNQUOTED.items():
        theirs = molecular_weight(nested_formula_parser(formula))
        yield compared(binary, f"1 mol {typed} -> g", theirs)
        if "-" not in typed:
            yield compared(binary, f"molar mass of {typed}", theirs)


def outside_charges(formula: str, name: str) -> set[int]:
    """Those of the ions with these atoms that the outside table has under this name, or this formula."""
    if name in ACIDS:
        lost = atoms(outside(ACIDS[name]).formula) - atoms(formula)
        return {-lost["H"]} if set(lost) == {"H"} else set()
    name = ION_NAMES.get(name, name)
    queries = [name, f"{name} ion", f"{name} anion", *(f"{formula}{charge}" for charge in ["+", "+2", "+3", "-", "-2", "-3"])]
    found = [ion.formula for query in queries if (ion := outside(query))]
    return {charge_from_formula(ion) for ion in found if atoms(ion) == atoms(formula)} - {0}


def ions(binary: str) -> Iterator[str | None]:
    """The charge of each row, and the equivalents in a gram of the ion as it is typed."""
    for formula, charge, _, name in (row.split("\t") for row in IONS.read_text().splitlines() if not row.startswith("#")):
        theirs = outside_charges(formula, name)
        yield None if int(charge) in theirs else f"{name} is {formula}{charge}, not one of {theirs}"
        size = abs(int(charge))
        typed = f"{formula}{size if size > 1 else ''}{charge[0]}"
        yield compared(binary, f"1 g {typed} -> Eq", size / molecular_weight(atoms(formula)))


def salts(binary: str, substances: list[Facts]) -> Iterator[str | None]:
    """Where a listed salt has equivalents, they are the positive charges in its outside structure."""
    for facts in substances:
        ours = value_of(binary, f'1 mol "{facts["name"]}" -> Eq')
        found = outside(re.sub(r" \w+hydrate$", "", facts["name"])) if ours else None
        if found and "." in found.smiles and (charges := re.findall(r"\+(\d?)\]", found.smiles)):
            # In a nitrate, the nitrogen has a formal charge too.
            theirs = sum(int(size or 1) for size in charges) - found.smiles.count("[N+]")
            yield None if ours == theirs else f"{facts['name']} has {ours} Eq/mol, not {theirs}"


def percentages(binary: str) -> Iterator[str | None]:
    for name in ["NaCl", "KCl", "glucose", "sodium bicarbonate", "urea"]:
        yield compared(binary, f"2% {name} -> mol/L", 20 / outside(name).MW)


def main(binary: str) -> int:
    def listed(*query: str) -> list[Facts]:
        command = [binary, "--no-config", "--json", "list", "substances", *query]
        return [json.loads(line) for line in subprocess.run(command, capture_output=True, check=True).stdout.splitlines()]

    substances = [facts for facts in listed() if facts["kind"] == "substance" and "formula" in facts]
    return report({"formulas": formulas(substances), "aliases": aliases(substances), "spellings": spellings(),
                   "elements": elements(listed("elements")), "densities": densities(listed("density")),
                   "unquoted formulas": unquoted(binary), "ions": ions(binary), "salts": salts(binary, substances),
                   "percentages": percentages(binary)})


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
