"""The one table of lengths, for every format. Standard library only: the Snakefile imports it."""

import re
from collections.abc import Sequence

PREFIXES = dict(zip("YZEPTGMk", range(24, 0, -3), strict=True)) | {"h": 2, "da": 1, "": 0}
PREFIXES |= {"d": -1, "c": -2} | dict(zip("mµnpfazy", range(-3, -27, -3), strict=True))
# All of OME's symbols, and the survey foot of maps.
MICROMETRES = {f"{prefix}m": float(f"1e{power + 6}") for prefix, power in PREFIXES.items()}
MICROMETRES |= {"Å": 1e-4, "thou": 25.4, "pt": 25400 / 72, "li": 25400 / 12, "in": 25400}
MICROMETRES |= {"ft": 304_800, "ftUS": 1.2e9 / 3937, "yd": 914_400, "mi": 1_609_344_000}
MICROMETRES |= {"ua": 1.495978707e17, "ly": 9.4607304725808e21, "pc": 3.0856775814913673e22}
SPELLINGS = {
    r"[uμµ]m|microns?|micromet(er|re)s?": "µm",
    r"å|(ångström|angstrom)s?": "Å",
    r"inch(es)?": "in",
    r"nanomet(er|re)s?": "nm",
    r"millimet(er|re)s?": "mm",
    r"centimet(er|re)s?": "cm",
    r"met(er|re)s?": "m",
}
NO_LENGTH = re.compile(r"|pixels?|px|voxels?|reference frame|dimensionless|unknown|none")


def micrometres_in(unit: str) -> float | None:
    """Letter case counts only between symbols, such as Mm and mm."""
    lower = unit.lower()
    spelt = (symbol for words, symbol in SPELLINGS.items() if re.fullmatch(words, lower))
    return MICROMETRES.get(unit) or MICROMETRES.get(next(spelt, lower))


def common_unit(
    source: object, units: Sequence[str], notes: list[str], wanted: str = "µm"
) -> tuple[list[float], str | None]:
    """Take the unit of each axis. Return the factors that bring them to one unit, and that unit."""
    lengths = [length for length in map(micrometres_in, units) if length]
    if len(lengths) == len(units):
        return [length / MICROMETRES[wanted] for length in lengths], wanted
    named = ["" if NO_LENGTH.fullmatch(unit.lower()) else unit for unit in units]
    if any(named):
        unknown = next(unit for unit in units if not micrometres_in(unit))
        notes.append(
            f"{source}: its unit {unknown[:40]!r} is no known length, so the numbers of all axes "
            "were taken as they are. Check its size and proportions, or state it in µm."
        )
    return [1.0] * len(units), (named[0] or None) if len(set(named)) == 1 else None
