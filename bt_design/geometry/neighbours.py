"""Which shell lies next to which, along the span and round the section."""

import math
from dataclasses import dataclass

import numpy as np

from bt_design.arrays import Floats, Ints, unit
from bt_design.geometry.mesh import Mesh

SHARPEST_FOLD = math.cos(math.radians(50.0))


@dataclass(frozen=True, eq=False)
class Neighbours:
    """Arrays (shells, 4) over each shell's inboard, outboard, left and right edge.

    A neighbour is −1 where stress need not be smooth across the edge: at a free edge, a junction,
    a fold, or a change of plies. Left and right follow the second of the shell's own axes. `beyond` is
    the next shell of the same wall, even past a junction or a change of plies.
    """

    shell: Ints
    beyond: Ints
    middle: Floats  # (shells, 4, 3) of each edge
    nodes: Ints  # (shells, 4, 2) of each edge


def neighbours_of(mesh: Mesh) -> Neighbours:
    """For any mesh of quadrilaterals, whatever the order of their nodes."""
    ends = np.stack([mesh.quads, np.roll(mesh.quads, -1, axis=1)], axis=-1)
    following, count = np.roll(mesh.corners, -1, axis=1), len(mesh.quads)
    middle, along = (mesh.corners + following) / 2, unit(following - mesh.corners)
    # The pair of opposite edges that runs least along the span is the inboard and outboard one.
    slant = np.abs(along[..., 2]).reshape(-1, 2, 2).sum(axis=1)
    first, each = slant.argmin(axis=1), np.arange(count)
    rising = middle[each, first + 2, 2] >= middle[each, first, 2]
    across = (
        np.einsum("ei,ei->e", middle[each, 3 - first] - middle[each, 1 - first], mesh.frames[:, 1])
        >= 0
    )
    order = np.column_stack(
        [first + 2 * ~rising, first + 2 * rising, 1 - first + 2 * ~across, 1 - first + 2 * across]
    )
    ends, middle = ends[each[:, None], order], middle[each[:, None], order]

    one, other = np.moveaxis(ends, 2, 0)
    keys = np.minimum(one, other) * len(mesh.nodes) + np.maximum(one, other)
    region = np.zeros(count, int) if mesh.region is None else mesh.region
    beyond = _across(keys * (region.max() + 1) + region[:, None])
    normal = mesh.frames[:, 2]
    beyond[np.einsum("ei,eki->ek", normal, normal.take(beyond, axis=0)) < SHARPEST_FOLD] = -1
    plies = np.column_stack([np.packbits(mesh.stacks.thickness > 0, axis=1), mesh.stacks.hand > 0])
    smooth = (plies[beyond] == plies[:, None]).all(axis=2) & (_across(keys) == beyond)
    if mesh.cover is not None:  # a shell that an edge crosses is unlike those on either side
        smooth[:, 2:] &= np.abs(mesh.cover[beyond[:, 2:]] - mesh.cover[:, None]).max(axis=2) < 0.01
    return Neighbours(np.where(smooth, beyond, -1), beyond, middle, ends)


def paired_edges(keys: Ints) -> tuple[Ints, Ints]:
    """The flat indices of each two edges (shells, 4) that share a key which no third edge has."""
    order = np.argsort(keys.ravel(), kind="stable")
    same = np.pad(np.diff(keys.ravel()[order]) == 0, 1)
    shared = same[1:-1] & ~same[:-2] & ~same[2:]
    return order[:-1][shared], order[1:][shared]


def _across(keys: Ints) -> Ints:
    """For each edge (shells, 4), the other shell with its key, or −1 unless there is just one."""
    (one, other), shell = paired_edges(keys), np.full(keys.size, -1)
    shell[one], shell[other] = other // 4, one // 4
    return shell.reshape(keys.shape)
