"""Fatigue life of the plies over a table of sea states."""

from dataclasses import dataclass

import numpy as np

from bt_design.analysis.model import Model
from bt_design.analysis.results import Place
from bt_design.analysis.safety import is_rated, place_of
from bt_design.analysis.signals import miner_damage
from bt_design.analysis.unsteady import UnsteadyPoint
from bt_design.arrays import Floats
from bt_design.errors import InputError, located
from bt_design.formats.case import Case, need

YEAR = 8766 * 3600.0
_COUNTED = 24  # ply stresses that are counted in full, after a screening of all
_MODES = ("fibre fatigue", "transverse fatigue", "shear fatigue")


@dataclass(frozen=True, eq=False)
class Life:
    """A year of sea states. The plies' values are None for a blade without them."""

    life_years: float | None
    critical: Place | None
    equivalent_root_moment: float
    rigid_equivalent_root_moment: float
    annual_energy_kwh: float
    states: tuple[dict[str, float], ...]
    converged: bool
    warnings: tuple[str, ...]


def fatigue(case: Case) -> Life:
    """Run each state of [fatigue], or else the case's own sea all year, and sum the damage."""
    with located(case._source):
        need(case, "sea", "fatigue")
        states = [state.model_dump(exclude_none=True) for state in case.fatigue.states] or [
            {"share": 1.0}
        ]
        model, points, shares = Model(case), [], np.array([state.pop("share") for state in states])
        for state in states:
            changes = {
                ("operation." if key == "flow_speed" else "sea.") + key: v
                for key, v in state.items()
            }
            found = model._with_flow_of(case.replace(changes)).unsteady()
            if len(found) > 1:
                raise InputError("operation: fatigue needs one operating point for each sea state")
            points += found
    exponent = case.fatigue.exponent
    loads = np.array(
        [[p.equivalent_root_moment, p.rigid["equivalent_root_moment"]] for p in points]
    )
    yearly = (shares @ loads**exponent) ** (1 / exponent)
    damage, place = _ply_damage(points, shares, exponent)
    rows = [
        {
            "share": share,
            "flow_speed": p.flow_speed,
            "power": p.power.mean,
            "equivalent_root_moment": p.equivalent_root_moment,
        }
        | ({} if damage is None else {"damage_a_year": damage[k]})
        for k, (p, share) in enumerate(zip(points, shares))
    ]
    return Life(
        life_years=None if damage is None else 1 / max(float(damage.sum()), 1e-300),
        critical=place,
        equivalent_root_moment=float(yearly[0]),
        rigid_equivalent_root_moment=float(yearly[1]),
        annual_energy_kwh=float(shares @ [p.power.mean for p in points]) * YEAR / 3.6e6,
        states=tuple(rows),
        converged=all(p.converged for p in points),
        warnings=tuple(dict.fromkeys(w for p in points for w in p.warnings)),
    )


def _ply_damage(
    points: list[UnsteadyPoint], shares: Floats, exponent: float
) -> tuple[Floats | None, Place | None]:
    """Each state's damage in a year, at the one ply stress where their sum is largest."""
    blade = points[0]._simulation.blade
    if blade is None or not is_rated(blade.body.mesh):
        return None, None
    mesh, rows = blade.body.mesh, points[0]._simulation.strain_rows()
    tension, compression = (
        mesh.stacks.strength[:, None, columns] for columns in ([0, 2, 4], [1, 3, 4])
    )
    score: Floats = np.zeros(1)
    for point, share in zip(
        points, shares
    ):  # from the mean, and the main ways that the strain varies
        mean = point._amplitudes.mean(axis=0)
        size = np.abs(rows).max(axis=(0, 1)) + 1e-300
        values, ways = np.linalg.eigh(np.cov((point._amplitudes * size).T))
        ways = ways[:, -8:] * np.sqrt(np.abs(values[-8:])) / size[:, None]
        spread = np.sqrt(sum(mesh.stacks.ply_stresses(rows @ way) ** 2 for way in ways.T))
        stress = mesh.stacks.ply_stresses(rows @ mean)
        spare = np.maximum(np.minimum(tension - stress, compression + stress), spread + 1e-300)
        score = score + share * (spread / spare) ** exponent
    found = []
    for element, ply, face, k in zip(
        *np.unravel_index(np.argsort(-score, axis=None)[:_COUNTED], score.shape)
    ):
        law = mesh.stacks.subset(np.full(rows.shape[2], element)).ply_stresses(rows[element].T)[
            :, ply, face, k
        ]
        limits = tension[ply, 0, k], compression[ply, 0, k]
        damage = [
            miner_damage(p._amplitudes @ law, *limits, exponent) / np.ptp(p.series["time"])
            for p in points
        ]
        place = place_of(
            mesh, int(element), _MODES[k], mesh.ply_names[ply], ("outer", "inner")[face]
        )
        found.append((YEAR * shares * damage, place))
    return max(found, key=lambda pair: pair[0].sum())
