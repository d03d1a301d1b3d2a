"""Element matrices by BLAS, a few elements at a time so that their rows stay in the processor's cache."""

from collections.abc import Callable

import numpy as np

from bt_design.arrays import Floats
from bt_design.compiled import side_by_side

BATCH = 64
_WORTH_A_THREAD = 1500  # elements


def in_batches(fill: Callable[[list[slice]], None], count: int) -> None:
    """Give `fill` half of the batches on each of two threads. A collapsed element is refused later."""
    parts = [slice(k, k + BATCH) for k in range(0, count, BATCH)]
    half, quietly = len(parts) // 2, np.errstate(invalid="ignore", over="ignore")(fill)
    side_by_side(quietly, [parts[:half], parts[half:]], count > _WORTH_A_THREAD)


def energy_matrices(rows: Floats, law: Floats, out: Floats | None = None) -> Floats:
    """Σ Bᵀ C B over each element's points, for laws C (elements, strains, strains).

    B is (elements, strains, points, unknowns), and holds the square root of each point's weight.
    """
    count, strains, _, unknowns = rows.shape
    stresses = (law @ rows.reshape(count, strains, -1)).reshape(count, -1, unknowns)
    return np.matmul(rows.reshape(count, -1, unknowns).transpose(0, 2, 1), stresses, out=out)
