"""The solid element of `core_form.py`, compiled for whole meshes."""

import math

import numpy as np

from bt_design.arrays import Floats, unit
from bt_design.compiled import inner_kernel, lean_kernel
from bt_design.composites.material import Material, elastic
from bt_design.geometry.mesh import Core, area_vectors
from bt_design.structure.elements.batches import BATCH, energy_matrices, in_batches
from bt_design.structure.elements.shape_functions import HEX_GRADIENTS, HEX_WEIGHTS

SHEAR_VARIATION = 0.01  # the share of Ks that acts point by point, against hourglassing
# The tensor of each unit strain: εx, εy, εz, γyz, γxz and γxy.
_STRAINS = np.zeros((6, 3, 3))
_STRAINS[range(6), [0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]] = 0.5
_STRAINS += _STRAINS.transpose(0, 2, 1)


def lame(material: Material | None) -> Floats:
    """λ and μ of the foam; zeros for none."""
    if material is None:
        return np.zeros(2)
    moduli = elastic(material)
    return moduli.G12 * np.array([2 * moduli.nu12 / (1 - 2 * moduli.nu12), 1.0])


def core_normals(nodes: Floats, core: Core) -> Floats:
    """The direction n of each solid."""
    corners = nodes.take(core.hexes, axis=0)
    return unit(area_vectors(corners[:, :4] + corners[:, 4:]))


def core_matrices(nodes: Floats, core: Core) -> tuple[Floats, Floats, Floats]:
    """Stiffness (solids, 24, 24), volumes at the Gauss points and mean gradients (solids, 3, 8).

    The volumes are signed: one of the wrong sign shows a solid turned inside out.
    """
    count, corners = len(core.hexes), nodes.take(core.hexes, axis=0)
    stiffness, volume = np.empty((count, 24, 24)), np.empty((count, 8))
    gradient, (at_points, on_mean) = np.zeros((count, 3, 8)), _laws(core, core_normals(nodes, core))

    def fill(parts: list[slice]) -> None:
        rows, mean_rows = np.zeros((BATCH, 6, 8, 24)), np.zeros((BATCH, 6, 1, 24))
        room = np.empty((3, 3)), np.empty(24), np.empty(24)
        for part in parts:
            size = len(corners[part])
            _weighted_rows(corners[part], *room, rows, mean_rows, volume[part], gradient[part])
            energy_matrices(rows[:size], at_points[part], stiffness[part])
            if on_mean[part].any():
                stiffness[part] += energy_matrices(mean_rows[:size], on_mean[part])

    in_batches(fill, count)
    return stiffness, volume * np.sign(volume.sum()), gradient


def _laws(core: Core, normal: Floats) -> tuple[Floats, Floats]:
    """The stiffness (solids, 6, 6) against the strains at each point, and against their mean.

    Beside the foam's own, one modulus acts on εnn, and one on γn = 2 (ε n − εnn n).
    """
    (lam, mu), (kn, ks) = lame(core.material), core.through.T[:, :, None, None]
    foam = lam * np.pad(np.ones((3, 3)), (0, 3)) + mu * np.diag([2.0, 2, 2, 1, 1, 1])
    on_face = (normal @ _STRAINS.reshape(-1, 3).T).reshape(-1, 6, 3)  # ε n
    stretch = on_face @ normal[:, :, None]
    slip = 2 * (on_face - stretch * normal[:, None])
    shear = ks * (slip @ slip.transpose(0, 2, 1).copy())
    own = core.fill[:, None, None] * foam + kn * stretch * stretch.transpose(0, 2, 1)
    return own + SHEAR_VARIATION * shear, (1 - SHEAR_VARIATION) * shear


@inner_kernel
def _gradients(corners: Floats, q: int, jacobian: Floats, out: Floats) -> float:
    for i in range(3):
        for j in range(3):
            total = 0.0
            for n in range(8):
                total += HEX_GRADIENTS[q, i, n] * corners[n, j]
            jacobian[i, j] = total
    for k in range(24):
        out[k] = 0.0
    det = 0.0
    for i in range(3):
        for j in range(3):
            i1, i2, j1, j2 = (i + 1) % 3, (i + 2) % 3, (j + 1) % 3, (j + 2) % 3
            cofactor = jacobian[i1, j1] * jacobian[i2, j2] - jacobian[i1, j2] * jacobian[i2, j1]
            det += jacobian[i, j] * cofactor / 3
            for n in range(8):
                out[3 * n + j] += cofactor * HEX_GRADIENTS[q, i, n]
    for k in range(24):
        out[k] /= det
    return det * HEX_WEIGHTS[q]


@inner_kernel
def _strain_rows(gradient: Floats, scale: float, rows: Floats, q: int) -> None:
    """A multiple of the six strains' rows at point q. The entries that are left out stay zero."""
    for a in range(0, len(gradient), 3):
        x, y, z = scale * gradient[a], scale * gradient[a + 1], scale * gradient[a + 2]
        rows[0, q, a] = rows[4, q, a + 2] = rows[5, q, a + 1] = x
        rows[1, q, a + 1] = rows[3, q, a + 2] = rows[5, q, a] = y
        rows[2, q, a + 2] = rows[3, q, a + 1] = rows[4, q, a] = z


@lean_kernel
def _weighted_rows(
    corners: Floats,
    jacobian: Floats,
    gradient: Floats,
    summed: Floats,
    rows: Floats,
    mean_rows: Floats,
    volume: Floats,
    mean: Floats,
) -> None:
    """Fill the rows that `energy_matrices` takes, at the Gauss points and for the mean strain."""
    for e in range(len(corners)):
        total = 0.0
        for q in range(8):
            volume[e, q] = _gradients(corners[e], q, jacobian, gradient)
            weight = abs(volume[e, q])
            _strain_rows(gradient, math.sqrt(weight), rows[e], q)
            total += weight
            for i in range(len(gradient)):
                summed[i] = weight * gradient[i] + (summed[i] if q else 0.0)
        _strain_rows(summed, 1 / math.sqrt(total), mean_rows[e], 0)
        for i in range(len(summed)):
            mean[e, i % 3, i // 3] = summed[i] / total
