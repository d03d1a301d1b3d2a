"""The middle surface of a skin laid inside a section shape.

Shell nodes on the outer surface with offset laminates get the torsion of a thick wall wrong, so
the nodes go to the middle of the laminate. Each side may fill the section only as far as its
medial axis, where it meets the other. That tiles the section, so no ply is counted twice.

Arrays are (section, side, chordwise point), suction side first; rows lie between sections.
"""

from dataclasses import dataclass

import numpy as np

from bt_design.arrays import Flags, Floats, interpolate_rows, unit
from bt_design.errors import InputError
from bt_design.geometry.mesh import to_lines
from bt_design.memo import remembered_last

_MUST_BE_OPEN = (0.15, 0.5)  # skins that meet between these chord fractions are refused


@dataclass(frozen=True, eq=False)
class Midsurface:
    """Node positions, and how the laminates fit."""

    points: Floats  # (sections, 2, points, 2)
    depth: Floats  # of each node below the outer surface
    room: Floats  # (rows, 2, columns) the laminate thickness that fits each element
    cavity: Floats  # (rows, columns) the share of the way between the nodes that is empty
    bonded: Floats  # (rows, columns) the share of the area where the skins touch


def midsurface(outer: Floats, thickness: Floats, ramped: Floats, plumb: Flags) -> Midsurface:
    """Fit laminates (rows, 2, columns) inside outer sections. `ramped` is the thickness at the nodes.

    Points marked `plumb` carry a web, and stay in its plane as they move in. They
    slide along the skin to do so, and take their neighbours part of the way with them.
    """
    normal, radius = inscribed_circles(outer)
    facing = np.einsum("spi,spi->sp", normal[:, 0], normal[:, 1]) < -0.8
    opposite = to_lines(to_lines(thickness, 0), 2)[:, ::-1]
    limit = radius + facing[:, None] * np.maximum(radius - opposite, 0)
    fitted = np.minimum(thickness, _corners(limit))
    depth = np.minimum(ramped, limit) / 2
    closed = closed_ends(outer)
    for end, beside in ((0, 1), (-1, -2)):  # an end that sank behind its neighbours would fold
        inward = normal[:, :, end]
        sag = ((outer[:, :, beside] - outer[:, :, end]) * inward).sum(axis=2)
        sunk = depth[..., beside] * (normal[:, :, beside] * inward).sum(axis=2)
        step = np.linalg.norm(outer[:, :, beside] - outer[:, :, end], axis=2)
        deepest = sunk + sag - np.maximum(sag / 4, step / 50)
        shared = np.minimum(depth[..., end].mean(axis=1), deepest.mean(axis=1))
        depth[closed[:, end], :, end] = np.maximum(shared, 0)[closed[:, end], None]
    move = normal * depth[..., None]
    if plumb.any():
        along = normal[..., ::-1] * [1.0, -1.0]
        aft = np.diff(outer[:, :, plumb], axis=1)[..., ::-1] * [1.0, -1.0]  # square to each web
        slide = -(move[:, :, plumb] * aft).sum(axis=3) / (along[:, :, plumb] * aft).sum(axis=3)
        ends = ((0, 0), (0, 0), (1, 1))
        steps = np.linalg.norm(np.diff(outer, axis=2), axis=3)
        girth = np.cumsum(np.pad(steps, ends)[..., :-1], axis=2)  # so that no narrow column folds
        knots = girth[..., [0, *np.flatnonzero(plumb), -1]]
        move += along * interpolate_rows(girth, knots, np.pad(slide, ends))[..., None]
    both = thickness.sum(axis=1)
    clear = _corners(radius).sum(axis=2) - both
    gap = np.maximum(clear, 0).mean(axis=0)
    bonded = np.maximum(-clear, 0).sum(axis=0) / np.maximum(np.abs(clear).sum(axis=0), 1e-300)
    return Midsurface(outer + move, depth, fitted.mean(axis=0), gap / (gap + both / 2), bonded)


def check_fit(outer: Floats, z: Floats, middle: Floats, thickness: Floats) -> None:
    """Refuse skins that meet in the body of a section. `middle` holds the elements' chord fractions."""
    height = _corners(outer[:, 0, :, 1] - outer[:, 1, :, 1])
    height = np.minimum(height[:2].mean(axis=0), height[2:].mean(axis=0))
    body = (_MUST_BE_OPEN[0] <= middle) & (middle <= _MUST_BE_OPEN[1])
    body = body | (height == height.max(axis=1, keepdims=True))
    both = thickness.sum(axis=1)
    overlap = body & (both >= height)
    if overlap.any():
        rows = np.flatnonzero(overlap.any(axis=1))
        row = rows[0]
        column = np.argmax(height[row] * overlap[row])
        raise InputError(
            f"the skins overlap from r = {z[row]:.4g} to {z[rows[-1] + 1]:.4g} m: at "
            f"r = {z[row]:.4g} m and {middle[row, column]:.0%} of the chord they are "
            f"{1e3 * both[row, column]:.3g} mm together in a section "
            f"{1e3 * height[row, column]:.3g} mm thick"
        )


def closed_ends(outer: Floats) -> Flags:
    """Whether the sides meet at the leading and the trailing edge, (sections, 2)."""
    ends = outer[:, :, [0, -1]]
    return ends[:, 0, :, 1] - ends[:, 1, :, 1] < 1e-6 * (ends[:, 0, 1:, 0] - ends[:, 0, :1, 0])


@remembered_last
def inscribed_circles(outer: Floats) -> tuple[Floats, Floats]:
    """The inward normal at each point, and the radius of the largest circle inside touching it."""
    closed = closed_ends(outer)[:, None, :, None]
    ends, neighbours = outer[:, :, [0, -1]], outer[:, :, [1, -2]]
    beyond = np.where(closed, neighbours[:, ::-1], 2 * ends - neighbours)
    steps = np.diff(np.concatenate([beyond[:, :, :1], outer, beyond[:, :, 1:]], axis=2), axis=2)
    scaled = steps / (steps**2).sum(axis=-1, keepdims=True)
    tangent = unit(scaled[:, :, :-1] + scaled[:, :, 1:])  # of the circle through three points
    normal = tangent[..., ::-1] * np.array([[1.0, -1.0], [-1.0, 1.0]])[:, None]
    sharp = (steps[:, :, :-1] * steps[:, :, 1:]).sum(axis=-1) < 0
    radius = np.empty(outer.shape[:3])
    for section, (points, normals) in enumerate(zip(outer, normal)):
        (px, py), (nx, ny) = points.reshape(-1, 2).T, normals.reshape(-1, 2).T
        dx, dy = px - px[:, None], py - py[:, None]
        square = dx * dx + dy * dy
        square[square < 1e-18 * square.max()] = np.inf
        curvature = (2 * (dx * nx[:, None] + dy * ny[:, None]) / square).max(axis=1)
        radius[section] = 1 / np.maximum(curvature, 1e-12).reshape(2, -1)
    return normal, np.where(sharp, 0.0, radius)


def _corners(values: Floats) -> Floats:
    """Node values at the four corners of each element, along a new first axis."""
    inner, outer = values[:-1], values[1:]
    return np.stack([inner[..., :-1], inner[..., 1:], outer[..., :-1], outer[..., 1:]])
