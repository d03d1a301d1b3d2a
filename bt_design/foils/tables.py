"""All of a blade's polars on one grid of angles, for compiled look-up."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bt_design.arrays import Floats, Ints
from bt_design.errors import located
from bt_design.foils.adjust import stall_losses
from bt_design.foils.extension import extend
from bt_design.foils.polar import Foil
from bt_design.memo import remembered

BUCKETS = 1440  # even steps round the circle, each pointing into the grid


class Tables(NamedTuple):
    """The grid holds every angle of every polar, so look-up passes through the user's points."""

    alpha: Floats
    bucket: Ints
    values: Floats  # (tables, angles, [cl, cd, cm, cpmin, *stall_losses]); an unknown cm is 0
    reynolds: Floats  # (tables,)
    given: Floats  # (tables, 2) the range of angles before extension
    first: Ints  # (foils + 1,) where each foil's tables start


def tabulate(foils: Sequence[Foil], cd_max: float) -> Tables:
    """Extend and gather the polars of some foils."""
    return _tabulate(tuple(foils), cd_max)


@remembered(2)
def _tabulate(foils: tuple[Foil, ...], cd_max: float) -> Tables:
    polars, given = [], []
    for foil in foils:
        with located(f"airfoils.{foil.name}.polar"):
            polars += [extend(polar, cd_max) for polar in foil.polars]
        given += [p.alpha[[0, -1]] if len(p.alpha) > 1 else [-np.pi, np.pi] for p in foil.polars]
    alpha = np.unique(np.concatenate([polar.alpha for polar in polars]))
    alpha = alpha[np.append(True, np.diff(alpha) > 1e-12)]
    values = np.array([np.hstack([p.at(alpha), stall_losses(p, alpha)]) for p in polars])
    values[[foil.stall_delayed for foil in foils for _ in foil.polars], :, 4:] = 0.0
    values[..., 2] = np.nan_to_num(values[..., 2])
    edges = np.linspace(-np.pi, np.pi, BUCKETS + 1)
    return Tables(
        alpha=alpha,
        bucket=np.clip(np.searchsorted(alpha, edges, side="right") - 1, 0, len(alpha) - 2),
        values=values,
        reynolds=np.array([polar.reynolds or 0.0 for polar in polars]),
        given=np.array(given),
        first=np.cumsum([0] + [len(foil.polars) for foil in foils]),
    )
