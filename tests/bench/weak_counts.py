#!/usr/bin/env python3
"""Weak scaling by counts, which need no cores: the same periodic block on 8, 27 and 64 ranks."""

import argparse
import os
import tempfile
from pathlib import Path

from harness import ROOT, Summary, solve

BLOCK = 16  # cells along each axis of a rank
STEPS = 4
# One period to a block, so that a larger run is the same problem repeated.
RIPPLE = "sin(2*pi*x) * sin(2*pi*y) * sin(2*pi*z)"
CASES = {
    "gas": f"""
        equation.type = "euler"
        initial = {{ rho = 1, p = "2 + {RIPPLE}" }}
        time.steps = {STEPS}""",
    "ADI": f"""
        equation.type = "heat"
        scheme.name = "adi-douglas"
        initial.u = "{RIPPLE}"
        time = {{ steps = {STEPS}, dt = 0.01 }}""",
    # This source has waves of all lengths, up to that of the domain.
    "multigrid": """
        equation.type = "elliptic"
        equation.source = "sin(2*pi*x/n) * exp(sin(2*pi*y) + cos(2*pi*z/n))"
        solver.method = "multigrid" """,
}


def run_cube(build: Path, equation: str, across: int) -> Summary:
    """Solves on `across` ranks along each axis."""
    cube = f"""
        parameters.n = {across}
        boundary.all = "periodic"
        grid.x = [0, {across}]
        grid.y = [0, {across}]
        grid.z = [0, {across}]
        grid.cells = {[BLOCK * across] * 3}
        grid.ranks = {[across] * 3}"""
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder, "cube.toml")
        case.write_text(cube + equation)
        return solve(build, case, [], across**3, bound=False)


def table_row(name: str, summary: Summary) -> str:
    counts = [f"{summary['communication'][f'{count}_per_step']:,.10g}"
              for count in ("messages", "bytes", "reductions")]
    memory = f"{summary['peak_memory_bytes_per_rank'] / 1e6:.1f}"
    cycles = str(summary["solver"]["iterations"]) if name == "multigrid" else ""
    return "| " + " | ".join([name, str(summary["ranks"]), *counts, memory, cycles]) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build", metavar="DIR",
                        help="the build folder (default: build)")
    options = parser.parse_args()
    os.environ.update(OMPI_MCA_rmaps_base_oversubscribe="1", OMPI_MCA_mpi_yield_when_idle="1",
                      OMPI_MCA_pml="ob1", OMPI_MCA_btl="self,vader",
                      PRTE_MCA_rmaps_default_mapping_policy=":oversubscribe")
    print("| Case | Ranks | Messages | Bytes | Reductions | MB per rank | Cycles |")
    print("|---" * 7 + "|")
    for name, equation in CASES.items():
        for across in (2, 3, 4):
            print(table_row(name, run_cube(options.build, equation, across)), flush=True)


if __name__ == "__main__":
    main()
