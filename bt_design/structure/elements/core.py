"""The solid element of `core_form.py`, compiled for whole meshes."""

import numpy as np

from bt_design.arrays import Floats, unit
from bt_design.compiled import in_halves, inner_kernel, kernel
from bt_design.composites.material import Material, elastic
from bt_design.geometry.mesh import Core, area_vectors
from bt_design.structure.elements.shape_functions import HEX_GRADIENTS, HEX_WEIGHTS

SHEAR_VARIATION = 0.01  # the share of Ks that acts point by point, against hourglassing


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
    count = len(core.hexes)
    moduli = np.hstack([core.fill[:, None] * lame(core.material), core.through])
    stiffness, volume = np.zeros((count, 24, 24)), np.empty((count, 8))
    gradient = np.zeros((count, 3, 8))
    corners = nodes.take(core.hexes, axis=0)
    arrays = corners, core_normals(nodes, core), moduli, stiffness, volume, gradient
    in_halves(lambda part: _solids(*(array[part] for array in arrays)), count)
    total = np.abs(volume).sum(axis=1)
    return stiffness, volume * np.sign(volume.sum()), gradient / total[:, None, None]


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


@kernel
def _solids(
    corners: Floats,
    normals: Floats,
    moduli: Floats,
    stiffness: Floats,
    volume: Floats,
    mean: Floats,
) -> None:
    jacobian, gradient = np.empty((3, 3)), np.empty(24)
    products, row = np.empty((24, 24)), np.empty(24)
    for e in range(len(corners)):
        products.fill(0.0)  # ∫ ∂Na/∂xi ∂Nb/∂xj
        for q in range(8):
            volume[e, q] = _gradients(corners[e], q, jacobian, gradient)
            for i in range(24):
                weight = abs(volume[e, q]) * gradient[i]
                mean[e, i % 3, i // 3] += weight
                for j in range(24):
                    products[i, j] += weight * gradient[j]
        lam, mu, normal, shear = moduli[e, 0], moduli[e, 1], moduli[e, 2], moduli[e, 3]
        n, k = normals[e], stiffness[e]
        for a in range(0, 24, 3):
            for b in range(0, 24, 3):
                trace = products[a, b] + products[a + 1, b + 1] + products[a + 2, b + 2]
                both = 0.0
                for i in range(3):
                    for j in range(3):
                        both += n[i] * n[j] * products[a + i, b + j]
                for i in range(3):
                    for j in range(3):
                        k[a + i, b + j] = lam * products[a + i, b + j] + mu * products[a + j, b + i]
                        k[a + i, b + j] += normal * both * n[i] * n[j] + (
                            mu * trace if i == j else 0.0
                        )
        if shear > 0:
            total = 0.0
            for q in range(8):
                total += abs(volume[e, q])
            for q in range(9):  # the Gauss points, then the mean
                if q < 8:
                    weight = SHEAR_VARIATION * abs(_gradients(corners[e], q, jacobian, gradient))
                else:
                    weight = (1 - SHEAR_VARIATION) * total
                    for i in range(24):
                        gradient[i] = mean[e, i % 3, i // 3] / total
                _add_cross_shear(gradient, n, shear * weight, row, k)


@inner_kernel
def _add_cross_shear(gradient: Floats, n: Floats, weight: float, row: Floats, k: Floats) -> None:
    """Add weight × |γn|², where γn = 2 (ε n − εnn n), one component at a time."""
    for c in range(3):
        for a in range(0, 24, 3):
            along = gradient[a] * n[0] + gradient[a + 1] * n[1] + gradient[a + 2] * n[2]
            for i in range(3):
                row[a + i] = (gradient[a + c] - 2 * along * n[c]) * n[i] + (
                    along if i == c else 0.0
                )
        for i in range(24):
            scaled = weight * row[i]
            for j in range(24):
                k[i, j] += scaled * row[j]
