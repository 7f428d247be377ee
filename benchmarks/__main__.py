"""Run the named benchmarks, or all of them."""

import argparse
from importlib import import_module

from benchmarks.common import machine

NAMES = (
    "pairs",
    "vines",
    "half_turn",
    "growth",
    "threads",
    "engines",
    "wasserstein",
    "pruning",
    "rotation",
    "retrieval",
    "classes",
    "probabilities",
    "marks",
    "analysis",
    "false_alarms",
    "generated",
    "planning",
    "exemplars",
    "additions",
    "slide",
    "circles",
    "quadrature",
    "coverage",
    "proofs",
    "specimens",
    "requests",
    "estimates",
    "release",
    "start",
    "workflow",
)

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
chosen = parser.parse_args().names or NAMES
if unknown := set(chosen) - set(NAMES):
    parser.error(f"no benchmark is named {unknown.pop()}")
print(machine())
for name in chosen:
    module = import_module(f"benchmarks.{name}")
    print(f"\n## {name}: {module.__doc__.splitlines()[0]}\n", flush=True)
    module.main()
