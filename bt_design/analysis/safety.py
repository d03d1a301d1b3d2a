"""Safety factors of a strained structure, with their places and warnings."""

import numpy as np

from bt_design.analysis.results import Place, Safety
from bt_design.composites.failure import CRITERIA, MODES, Exposure, factor
from bt_design.geometry.mesh import Mesh

_LONGEST_LINEAR_DEFLECTION = 0.1  # of the span
_LARGEST_LINEAR_TWIST_DEG = 10.0


def is_rated(mesh: Mesh) -> bool:
    """Whether any ply has strengths."""
    return bool(np.isfinite(mesh.stacks.strength).any())


def safety_of(mesh: Mesh, exposure: Exposure, least: float) -> Safety:
    """The lowest factors over every element and ply."""
    if not is_rated(mesh):
        return Safety()
    worst = exposure.value.argmax(axis=1)
    values = exposure.value[range(len(CRITERIA)), worst]
    hill, stress, strain, wu = map(factor, values)
    places = [_place(mesh, exposure, k, worst[k]) if values[k] > 0 else None for k in (0, 1)]
    return Safety(
        tsai_hill=hill,
        max_stress=stress,
        max_strain=strain,
        tsai_wu=wu,
        tsai_hill_index=float(values[0] ** 2),
        tsai_hill_at=places[0],
        max_stress_at=places[1],
        low=min(hill, stress) < least,
    )


def _place(mesh: Mesh, exposure: Exposure, criterion: int, element: int) -> Place:
    chord = mesh.chord_fraction
    return Place(
        position=float(mesh.centres[element, 2]),
        chord_fraction=None if chord is None else float(chord[element]),
        region="" if mesh.region is None else mesh.region_names[mesh.region[element]],
        ply=mesh.ply_names[exposure.ply[criterion, element]],
        face=("outer", "inner")[exposure.face[criterion, element]],
        mode=MODES[exposure.mode[criterion, element]],
    )


def safety_warnings(safety: Safety, least: float) -> list[str]:
    """One warning for each factor that is too low."""
    found = (
        ("Tsai-Hill", safety.tsai_hill, safety.tsai_hill_at),
        ("Max-stress", safety.max_stress, safety.max_stress_at),
    )
    return [
        f"{name} safety factor {value:.3g} is below {least:g} {place}."
        for name, value, place in found
        if value is not None and value < least
    ]


def range_warnings(deflection: float, span: float, twist_deg: float) -> list[str]:
    """A warning if the movement is too large for a linear model."""
    if deflection <= _LONGEST_LINEAR_DEFLECTION * span and twist_deg <= _LARGEST_LINEAR_TWIST_DEG:
        return []
    return [
        f"A deflection of {deflection / span:.0%} of the span with {twist_deg:.3g}° of twist is "
        f"outside the linear range ({_LONGEST_LINEAR_DEFLECTION:.0%} and "
        f"{_LARGEST_LINEAR_TWIST_DEG:g}°)."
    ]
