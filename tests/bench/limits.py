"""The hardware's limits: what each kernel cannot do without, and how fast one core does that."""

import json
from dataclasses import dataclass
from pathlib import Path

from harness import output_of

Rates = dict[str, float]


def measure_rates(build: Path) -> Rates:
    """Per second: bytes of a `copy` and of an `update` in place, `divisions` and square `roots`."""
    rates: Rates = {}
    for program in ("bench_bandwidth", "bench_divider"):
        rates |= json.loads(output_of([build.resolve() / "tests/bench" / program]))
    return rates


@dataclass(frozen=True)
class Work:
    """For one cell, point or unknown."""

    bytes_moved: float
    divisions: int = 0
    roots: int = 0

    def limit(self, rates: Rates) -> tuple[float, str]:
        """The least seconds, and the part that sets them. Divisions and roots share one unit."""
        return max((self.bytes_moved / rates["update"], "memory"),
                   (self.divisions / rates["divisions"] + self.roots / rates["roots"], "divider"))


# A step reads and writes five doubles. Each of its three sweeps takes 6 divisions (1 for the
# primitives, 1 in the predictor, 2 in Roe's mean, 2 in HLLC) and the 4 roots of Roe's mean.
# Finding the next step's length takes 2 divisions and a root.
MUSCL_HANCOCK = Work(2 * 40, divisions=3 * 6 + 2, roots=3 * 4 + 1)

# Both stages read a state and write one, and the second also reads the step's start. Each takes
# the fluxes along three axes, with no predictor.
MUSCL = Work(5 * 40, divisions=2 * 3 * 5 + 2, roots=2 * 3 * 4 + 1)

# One read and one write of u.
EXPLICIT_HEAT = Work(16)

# Both time levels are read, and one is written.
LEAPFROG = Work(24)

# The lines along z force two passes, elimination and substitution. Each reads and writes u.
ADI_DOUGLAS = Work(2 * 16)


def all_levels(dimensions: int) -> float:
    """The points of a whole hierarchy over those of its finest grid."""
    return 1 / (1 - 0.5**dimensions)


def v_cycles(count: int, dimensions: int, has_coefficient: bool = False) -> Work:
    """A cycle passes each level on the way down and on the way up. With smoothing, residual and
    transfer fused, a pass reads u, f and any K, and writes u. The set-up counts for nothing."""
    return Work(count * 2 * (32 if has_coefficient else 24) * all_levels(dimensions))


def full_multigrid(dimensions: int) -> Work:
    """One cycle from each level."""
    return Work(v_cycles(1, dimensions).bytes_moved * all_levels(dimensions))
