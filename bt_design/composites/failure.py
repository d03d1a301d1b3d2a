"""Ply failure criteria, as exposures: the reciprocal of the load multiple at which a ply fails."""

import math
from dataclasses import dataclass

import numpy as np

from bt_design.arrays import Floats, Ints
from bt_design.compiled import kernel
from bt_design.composites.material import elastic
from bt_design.composites.stacks import Stacks

CRITERIA = ("tsai_hill", "max_stress", "max_strain", "tsai_wu")
MODES = (
    "fibre tension",
    "fibre compression",
    "transverse tension",
    "transverse compression",
    "shear",
)


@dataclass(frozen=True, eq=False)
class Exposure:
    """The worst ply face of each stack, by each of CRITERIA: arrays of (criteria, stacks)."""

    value: Floats
    ply: Ints
    face: Ints  # 0 is the face nearer the first ply
    mode: Ints  # index into MODES: the largest term of the criterion


class FailureCheck:
    """Checks both faces of every ply of every stack."""

    def __init__(self, stacks: Stacks) -> None:
        self._arrays = (stacks.faces, stacks.hand, stacks.ply_stiffness @ stacks.to_ply_axes)
        self._limits = 1 / stacks.strength
        moduli = [elastic(material) for material in stacks.materials]
        self._poisson = np.array([[m.nu12, m.nu12 * m.E2 / m.E1] for m in moduli])

    def by_stack(self, strain: Floats) -> Exposure:
        """All four criteria for strains (stacks, 6)."""
        strain = np.ascontiguousarray(strain[:, :6])
        value, where = _survey(strain, *self._arrays, self._limits, self._poisson)
        return Exposure(value, where[0], where[1], where[2])

    def worst(self, strains: Floats) -> Floats:
        """The largest Tsai-Hill and max-stress exposure of each state in (states, stacks, 6)."""
        return _worst(np.ascontiguousarray(strains), *self._arrays, self._limits)


def factor(exposure: float) -> float:
    """The safety factor of an exposure; infinite without load."""
    return 1 / float(exposure) if exposure > 0 else math.inf


@kernel
def _stress(
    strain: Floats, e: int, z: float, hand: float, law: Floats, p: int
) -> tuple[float, float, float]:
    x = strain[e, 0] + z * strain[e, 3]
    y = strain[e, 1] + z * strain[e, 4]
    xy = hand * (strain[e, 2] + z * strain[e, 5])
    return (
        law[p, 0, 0] * x + law[p, 0, 1] * y + law[p, 0, 2] * xy,
        law[p, 1, 0] * x + law[p, 1, 1] * y + law[p, 1, 2] * xy,
        law[p, 2, 0] * x + law[p, 2, 1] * y + law[p, 2, 2] * xy,
    )


@kernel
def _hill_and_largest(
    s1: float, s2: float, t12: float, limits: Floats, p: int
) -> tuple[float, float, int]:
    """The Tsai-Hill index, and the largest stress-to-strength ratio with its mode.

    The index is (σ1/X)² − σ1σ2/X² + (σ2/Y)² + (τ12/S)², with X and Y tensile or compressive by
    the signs of σ1 and σ2.
    """
    mode1, mode2 = (0 if s1 >= 0 else 1), (2 if s2 >= 0 else 3)
    along, across = abs(s1) * limits[p, mode1], abs(s2) * limits[p, mode2]
    shear = abs(t12) * limits[p, 4]
    index = along * along - s1 * s2 * limits[p, mode1] ** 2 + across * across + shear * shear
    largest = max(along, across, shear)
    return index, largest, (mode1 if largest == along else mode2 if largest == across else 4)


@kernel
def _tsai_wu(s1: float, s2: float, t12: float, limits: Floats, p: int) -> float:
    """Exposure by Tsai-Wu, with the interaction term F12 = −√(F11 F22) / 2."""
    f11, f22 = limits[p, 0] * limits[p, 1], limits[p, 2] * limits[p, 3]
    linear = (limits[p, 0] - limits[p, 1]) * s1 + (limits[p, 2] - limits[p, 3]) * s2
    square = f11 * s1 * s1 + f22 * s2 * s2 - math.sqrt(f11 * f22) * s1 * s2
    square += (t12 * limits[p, 4]) ** 2
    return (linear + math.sqrt(linear * linear + 4 * square)) / 2


@kernel
def _worst(strains: Floats, faces: Floats, hand: Floats, law: Floats, limits: Floats) -> Floats:
    worst = np.zeros((len(strains), 2))
    for state in range(len(strains)):
        strain = strains[state]
        hill, largest = 0.0, 0.0
        for e in range(len(faces)):
            for p in range(len(law)):
                if faces[e, p + 1] > faces[e, p]:
                    for face in range(2):
                        s1, s2, t12 = _stress(strain, e, faces[e, p + face], hand[e], law, p)
                        index, ratio, _ = _hill_and_largest(s1, s2, t12, limits, p)
                        hill, largest = max(hill, index), max(largest, ratio)
        worst[state, 0], worst[state, 1] = math.sqrt(hill), largest
    return worst


@kernel
def _survey(
    strain: Floats, faces: Floats, hand: Floats, law: Floats, limits: Floats, poisson: Floats
) -> tuple[Floats, Ints]:
    value = np.zeros((4, len(faces)))
    where = np.zeros((3, 4, len(faces)), np.int64)
    for e in range(len(faces)):
        for p in range(len(law)):
            if faces[e, p + 1] <= faces[e, p]:
                continue
            for face in range(2):
                s1, s2, t12 = _stress(strain, e, faces[e, p + face], hand[e], law, p)
                index, stress, mode = _hill_and_largest(s1, s2, t12, limits, p)
                # Ultimate strains are strength over modulus, so compare E ε with the strength.
                e1, e2 = s1 - poisson[p, 0] * s2, s2 - poisson[p, 1] * s1
                _, stretch, strain_mode = _hill_and_largest(e1, e2, t12, limits, p)
                wu = _tsai_wu(s1, s2, t12, limits, p)
                found = (math.sqrt(max(index, 0.0)), stress, stretch, wu)
                for k in range(4):
                    if found[k] > value[k, e]:
                        value[k, e] = found[k]
                        where[0, k, e], where[1, k, e] = p, face
                        where[2, k, e] = strain_mode if k == 2 else mode
    return value, where
