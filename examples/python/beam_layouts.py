"""Runs the notched beam with 100 random layouts of its aggregates.

    python examples/python/beam_layouts.py [--layouts N] [--scheduler ADDRESS]

It writes beam-layouts.study/ in the current folder. Stop it at any time: the same command goes on
where it left off.
"""

import argparse
import sys
from pathlib import Path

import crackel

FOLDER = Path("beam-layouts.study")

parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("--layouts", type=int, default=100)
parser.add_argument("--scheduler", help="the address of a Dask scheduler [default: local cores]")
arguments = parser.parse_args()

client = None
if arguments.scheduler:
    from distributed import Client

    client = Client(arguments.scheduler)

beam = crackel.load(Path(__file__).parents[1] / "beam-aggregates.toml")
# The layouts differ by more than this, and a looser tolerance saves passes.
beam["mesh.tolerance"] = 0.05
result = crackel.Study.monte_carlo(beam, arguments.layouts).run(
    FOLDER,
    client=client,
    progress=lambda done, total: print(f"\r{done} of {total}", end="", file=sys.stderr),
)
print(file=sys.stderr)
print(result)
result.plot().figure.savefig(FOLDER / "curves.png", dpi=150)
