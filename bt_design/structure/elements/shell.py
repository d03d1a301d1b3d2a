"""The laminated shell element of `shell_form.py`, compiled for whole meshes."""

import math

import numpy as np

from bt_design.arrays import Floats, Ints
from bt_design.compiled import inner_kernel, kernel, lean_kernel
from bt_design.geometry.mesh import Mesh
from bt_design.structure.elements.batches import BATCH, energy_matrices, in_batches
from bt_design.structure.elements.shape_functions import (
    SHELL_GRADIENTS,
    SHELL_POINTS,
    SHELL_VALUES,
    SHELL_WEIGHTS,
    WILSON_GRADIENTS,
)

DRILLING = 0.1  # the penalty on θz, as a share of the laminate's in-plane shear stiffness
DRILLING_VARIATION = 0.03  # weight of its variation over an element: enough to stop hourglassing
_CENTRE = 8
_WIDTH = 28  # 24 unknowns and 4 incompatible modes


def shell_matrices(mesh: Mesh, drilling: float = DRILLING) -> tuple[Floats, Floats]:
    """Stiffness (elements, 24, 24) and centre strain (elements, 8, 24), on the blade's axes."""
    count = len(mesh.quads)
    stiffness, strain = np.empty((count, 24, 24)), np.empty((count, 8, 24))
    corners, frames, laminates = local_corners(mesh), mesh.frames, mesh.stacks.stiffness

    def fill(parts: list[slice]) -> None:
        local, rows = np.zeros((5, 9, _WIDTH)), np.empty((BATCH, 9, 4, _WIDTH))
        law, area = np.zeros((BATCH, 9, 9)), np.empty(4)
        for part in parts:
            size = len(corners[part])
            _weighted_rows(corners[part], frames[part], local, area, rows, strain[part])
            law[:size, :8, :8], law[:size, 8, 8] = laminates[part], drilling * laminates[part, 2, 2]
            _condense(energy_matrices(rows[:size], law[:size]), stiffness[part])

    in_batches(fill, count)
    return stiffness, strain


def local_corners(mesh: Mesh) -> Floats:
    """Each element's corners in its own axes, about its centre."""
    return (mesh.corners - mesh.centres[:, None]) @ mesh.frames.transpose(0, 2, 1)


def corner_areas(mesh: Mesh) -> Floats:
    """The area that each corner of each element stands for, (elements, 4)."""
    edges = np.roll(mesh.corners, -1, axis=1) - mesh.corners
    x, y = mesh.frames[:, :2].swapaxes(0, 1)
    a, b = np.einsum("eni,ei->en", edges, x), np.einsum("eni,ei->en", edges, y)
    at_corners = (
        np.roll(a, 1, axis=1) * b - np.roll(b, 1, axis=1) * a
    )  # the Jacobian, which is linear
    return np.abs(at_corners @ SHELL_VALUES[:4].T) * SHELL_WEIGHTS[:4] @ SHELL_VALUES[:4]


def shell_quadrature(mesh: Mesh) -> tuple[Floats, Floats]:
    """Areas (elements, 4) and in-plane gradients (elements, 4, 2, nodes) at the Gauss points."""
    jacobian = SHELL_GRADIENTS[:4] @ local_corners(mesh)[:, None, :, :2]
    (a, b), (c, d) = np.moveaxis(jacobian, (2, 3), (0, 1))
    det = a * d - b * c
    inverse = np.moveaxis(np.array([[d, -b], [-c, a]]) / det, (0, 1), (2, 3))
    return np.abs(det) * SHELL_WEIGHTS[:4], inverse @ SHELL_GRADIENTS[:4]


@kernel
def apply_operator(operator: Floats, dofs: Ints, states: Floats, rows: int) -> Floats:
    """The first rows of element operators, applied to (dofs, states): (elements, rows, states)."""
    result = np.zeros((len(dofs), rows, states.shape[1]))
    for e in range(len(dofs)):
        for j in range(dofs.shape[1]):
            source = states[dofs[e, j]]
            for i in range(rows):
                weight, target = operator[e, i, j], result[e, i]
                for k in range(len(source)):
                    target[k] += weight * source[k]
    return result


@inner_kernel
def _jacobian(xy: Floats, q: int) -> tuple[float, float, float, float]:
    a = b = c = d = 0.0
    for n in range(4):
        a += SHELL_GRADIENTS[q, 0, n] * xy[n, 0]
        b += SHELL_GRADIENTS[q, 0, n] * xy[n, 1]
        c += SHELL_GRADIENTS[q, 1, n] * xy[n, 0]
        d += SHELL_GRADIENTS[q, 1, n] * xy[n, 1]
    return a, b, c, d


@inner_kernel
def _strain_rows(xy: Floats, q: int, rows: Floats) -> float:
    """Fill eight strains and the drilling slip at point q, on 24 nodal and 4 inner unknowns."""
    a, b, c, d = _jacobian(xy, q)
    det = a * d - b * c
    for n in range(6):
        if n < 4:
            along, across, u = SHELL_GRADIENTS[q, 0, n], SHELL_GRADIENTS[q, 1, n], 6 * n
        else:
            along, across = WILSON_GRADIENTS[q, 0, n - 4], WILSON_GRADIENTS[q, 1, n - 4]
            u = 16 + 2 * n
        dx, dy = (d * along - b * across) / det, (a * across - c * along) / det
        rows[0, u], rows[1, u + 1], rows[2, u], rows[2, u + 1] = dx, dy, dy, dx
        rows[8, u], rows[8, u + 1] = dy / 2, -dx / 2
        if n < 4:
            rows[3, u + 4], rows[4, u + 3], rows[5, u + 4], rows[5, u + 3] = dx, -dy, dy, -dx
            rows[8, u + 5] = SHELL_VALUES[q, n]
    for j in range(24):
        rows[6, j] = rows[7, j] = 0.0
    for tie in range(4):
        way = tie // 2
        share = SHELL_POINTS[1 - way, q] if tie % 2 else 1 - SHELL_POINTS[1 - way, q]
        tangent = _jacobian(xy, 4 + tie)
        tx, ty = tangent[2 * way], tangent[2 * way + 1]
        for i in range(2):
            scale = share * (d, -b, -c, a)[2 * i + way] / det
            for n in range(4):
                rows[6 + i, 6 * n + 2] += scale * SHELL_GRADIENTS[4 + tie, way, n]
                rows[6 + i, 6 * n + 3] -= scale * SHELL_VALUES[4 + tie, n] * ty
                rows[6 + i, 6 * n + 4] += scale * SHELL_VALUES[4 + tie, n] * tx
    return abs(det) * SHELL_WEIGHTS[q]


@inner_kernel
def _to_blade_axes(local: Floats, scale: float, xy: Floats, frame: Floats, out: Floats) -> None:
    """A multiple of a row on the flat element's unknowns, as one on the nodes' in the blade's axes."""
    x = scale * frame[0, 0], scale * frame[0, 1], scale * frame[0, 2]
    y = scale * frame[1, 0], scale * frame[1, 1], scale * frame[1, 2]
    z = scale * frame[2, 0], scale * frame[2, 1], scale * frame[2, 2]
    for n in range(4):
        j, warp = 6 * n, xy[n, 2]
        u, v, w = local[j], local[j + 1], local[j + 2]
        rx, ry, rz = local[j + 3] + warp * v, local[j + 4] - warp * u, local[j + 5]
        for k in range(3):
            out[j + k] = u * x[k] + v * y[k] + w * z[k]
            out[j + 3 + k] = rx * x[k] + ry * y[k] + rz * z[k]


@lean_kernel
def _weighted_rows(
    corners: Floats, frames: Floats, local: Floats, area: Floats, rows: Floats, strain: Floats
) -> None:
    """Fill the rows that `energy_matrices` takes, and those of the strains at each centre."""
    for e in range(len(corners)):
        xy, frame = corners[e], frames[e]
        for q in range(4):
            area[q] = _strain_rows(xy, q, local[q])
        _strain_rows(xy, _CENTRE, local[4])
        total = area[0] + area[1] + area[2] + area[3]
        for i in range(9):
            for j in range(0 if i == 8 else 24 if i < 3 else _WIDTH, _WIDTH):
                mean = 0.0
                for q in range(4):
                    mean += area[q] * local[q, i, j] / total
                for q in range(4):
                    varying = (local[q, i, j] - mean) * (DRILLING_VARIATION if i == 8 else 1.0)
                    local[q, i, j] = varying + (mean if j < 24 else 0.0)
            for q in range(4):
                root = math.sqrt(area[q])
                _to_blade_axes(local[q, i], root, xy, frame, rows[e, i, q])
                for j in range(24, _WIDTH):
                    rows[e, i, q, j] = root * local[q, i, j]
            if i < 8:
                _to_blade_axes(local[4, i], 1.0, xy, frame, strain[e, i])


@lean_kernel
def _condense(whole: Floats, stiffness: Floats) -> None:
    """Eliminate the incompatible modes, first from one another's rows and then from the rest."""
    count = stiffness.shape[1]
    for e in range(len(whole)):
        k = whole[e]
        for m in range(24, _WIDTH):
            for later in range(m + 1, _WIDTH):
                share = k[m, later] / k[m, m]
                for j in range(k.shape[1]):
                    k[later, j] -= share * k[m, j]
        for i in range(count):
            a, b = k[24, i] / k[24, 24], k[25, i] / k[25, 25]
            c, d = k[26, i] / k[26, 26], k[27, i] / k[27, 27]
            for j in range(count):
                freed = a * k[24, j] + b * k[25, j] + c * k[26, j] + d * k[27, j]
                stiffness[e, i, j] = k[i, j] - freed
