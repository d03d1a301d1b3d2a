"""The laminated shell element of `shell_form.py`, compiled for whole meshes."""

import numpy as np

from bt_design.arrays import Floats, Ints
from bt_design.compiled import in_halves, inner_kernel, kernel
from bt_design.geometry.mesh import Mesh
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
_WIDTH = 32  # 24 unknowns and 4 incompatible modes, padded so that loops vectorise whole


def shell_matrices(mesh: Mesh, drilling: float = DRILLING) -> tuple[Floats, Floats]:
    """Stiffness (elements, 24, 24) and centre strain (elements, 8, 24), on the blade's axes."""
    count = len(mesh.quads)
    stiffness, strain = np.empty((count, 24, 24)), np.empty((count, 8, 24))
    given = local_corners(mesh), mesh.frames, mesh.stacks.stiffness
    in_halves(
        lambda part: _elements(
            given[0][part], given[1][part], given[2][part], drilling, stiffness[part], strain[part]
        ),
        count,
    )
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
def _to_blade_axes(local: Floats, count: int, xy: Floats, frame: Floats, out: Floats) -> None:
    """Rows on the flat element's unknowns, as rows on the nodes' unknowns in the blade's axes."""
    x = frame[0, 0], frame[0, 1], frame[0, 2]
    y = frame[1, 0], frame[1, 1], frame[1, 2]
    z = frame[2, 0], frame[2, 1], frame[2, 2]
    for i in range(count):
        for n in range(4):
            j, warp = 6 * n, xy[n, 2]
            u, v, w = local[i, j], local[i, j + 1], local[i, j + 2]
            rx, ry, rz = local[i, j + 3] + warp * v, local[i, j + 4] - warp * u, local[i, j + 5]
            for k in range(3):
                out[i, j + k] = u * x[k] + v * y[k] + w * z[k]
                out[i, j + 3 + k] = rx * x[k] + ry * y[k] + rz * z[k]


@kernel
def _elements(
    corners: Floats,
    frames: Floats,
    laminates: Floats,
    drilling: float,
    stiffness: Floats,
    strain: Floats,
) -> None:
    rows, area = np.zeros((5, 9, _WIDTH)), np.empty(4)
    stress, flat, turned = np.empty((4, _WIDTH)), np.empty((28, _WIDTH)), np.empty((24, 24))
    for e in range(len(corners)):
        xy, law = corners[e], laminates[e]
        for q in range(4):
            area[q] = _strain_rows(xy, q, rows[q])
        _strain_rows(xy, _CENTRE, rows[4])
        _to_blade_axes(rows[4], 8, xy, frames[e], strain[e])
        total = area[0] + area[1] + area[2] + area[3]
        for i in (0, 1, 2, 8):
            for j in range(0 if i == 8 else 24, 28):
                mean = 0.0
                for q in range(4):
                    mean += area[q] * rows[q, i, j] / total
                for q in range(4):
                    varying = (rows[q, i, j] - mean) * (DRILLING_VARIATION if i == 8 else 1.0)
                    rows[q, i, j] = varying + (mean if j < 24 else 0.0)
        flat.fill(0.0)
        for i in range(9):  # one strain at a time, at all four points together
            first, last = (0, 6) if i < 6 else (6, 8) if i < 8 else (8, 9)
            for q in range(4):
                for j in range(_WIDTH):
                    stress[q, j] = 0.0
                for k in range(first, last):
                    weight = area[q] * (law[i, k] if i < 8 else drilling * law[2, 2])
                    for j in range(_WIDTH):
                        stress[q, j] += weight * rows[q, k, j]
            for k in range(28):
                a, b, c, d = rows[0, i, k], rows[1, i, k], rows[2, i, k], rows[3, i, k]
                if a != 0.0 or b != 0.0 or c != 0.0 or d != 0.0:
                    for j in range(_WIDTH):
                        flat[k, j] += (
                            a * stress[0, j]
                            + b * stress[1, j]
                            + c * stress[2, j]
                            + d * stress[3, j]
                        )
        for k in range(27, 23, -1):  # condense the incompatible modes
            for j in range(_WIDTH):
                stress[0, j] = flat[k, j] / flat[k, k]
            for i in range(k):
                weight = flat[i, k]
                for j in range(_WIDTH):
                    flat[i, j] -= weight * stress[0, j]
        _to_blade_axes(flat, 24, xy, frames[e], turned)
        for i in range(24):
            for j in range(24):
                flat[i, j] = turned[j, i]
        _to_blade_axes(flat, 24, xy, frames[e], stiffness[e])
