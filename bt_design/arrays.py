"""Array type names and small array helpers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# The names are for the reader: numpy's stubs lose track of dtypes through most arithmetic.
Floats: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Flags: TypeAlias = NDArray[Any]


def unit(vectors: Floats) -> Floats:
    """Vectors along the last axis scaled to length one. Zero vectors stay zero."""
    length = np.sqrt(np.einsum("...i,...i", vectors, vectors))[..., None]
    return vectors / np.where(length > 0, length, 1.0)


def skew(vectors: Floats) -> Floats:
    """Matrices S with S @ b = vector × b."""
    matrices = np.zeros((*vectors.shape, 3))
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        matrices[..., k, j] = vectors[..., i]
        matrices[..., j, k] = -vectors[..., i]
    return matrices


def shape_functions(knots: Floats, points: Floats) -> Floats:
    """The matrix (points, knots) that interpolates linearly, holding the end values."""
    left = np.clip(np.searchsorted(knots, points, side="right") - 1, 0, len(knots) - 2)
    share = np.clip((points - knots[left]) / (knots[left + 1] - knots[left]), 0.0, 1.0)
    matrix = np.zeros((len(points), len(knots)))
    rows = np.arange(len(points))
    matrix[rows, left] = 1 - share
    matrix[rows, left + 1] = share
    return matrix


def overlap_integrals(first: Floats, second: Floats) -> Floats:
    """Exact integrals of the products of two grids' hat functions, (first, second)."""
    edges = np.union1d(first, second)
    middle, half = midpoints(edges), np.diff(edges) / 2
    points = np.concatenate([middle - half / np.sqrt(3), middle + half / np.sqrt(3)])
    return shape_functions(first, points).T @ (
        np.tile(half, 2)[:, None] * shape_functions(second, points)
    )


def midpoints(values: Floats) -> Floats:
    """Means of neighbours along the first axis."""
    return (values[:-1] + values[1:]) / 2


def interpolate_rows(at: Floats, knots: Floats, values: Floats) -> Floats:
    """np.interp along the last axis of arrays whose other axes broadcast together."""
    shape = np.broadcast_shapes(at.shape[:-1], knots.shape[:-1], values.shape[:-1])
    rows = (
        np.broadcast_to(a, (*shape, a.shape[-1])).reshape(-1, a.shape[-1])
        for a in (at, knots, values)
    )
    return np.array([np.interp(*row) for row in zip(*rows)]).reshape(*shape, at.shape[-1])


def aligned(values: Floats) -> Floats:
    """A copy that starts on a line of the processor's cache, so that no wide load or store is split."""
    room = np.empty(values.size + 8)
    copy = room[-room.ctypes.data % 64 // 8 :][: values.size].reshape(values.shape)
    copy[...] = values
    return copy
