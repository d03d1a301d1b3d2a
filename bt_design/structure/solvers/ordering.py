"""An elimination order for a mesh, by nested dissection (George 1973).

The elements are halved again and again. An unknown is eliminated in the smallest part that
holds all of its elements, so the cuts come last and little fill-in arises.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from bt_design.arrays import Flags, Floats, Ints
from bt_design.memo import remembered_last

_UNKNOWNS_IN_A_LEAF = 120
_LOW_BITS = (1 << 32) - 1


class Fronts(NamedTuple):
    """The parts of the mesh, each after its two children. A front eliminates its own unknowns."""

    size: Ints  # how many of those it has
    level: Ints  # 0 for a leaf
    first: Ints  # (fronts + 1,) where each one's equations start in `reached`
    reached: Ints  # its own equations and then the later ones that it touches, all increasing


@dataclass(frozen=True, eq=False)
class Ordering:
    """Fronts, and the equation numbers that they use."""

    fronts: Fronts
    dofs: Ints  # the degree of freedom of each equation
    equations: tuple[Ints, ...]  # of each kind of element's unknowns; −1 where fixed
    members: tuple[
        tuple[Ints, Ints], ...
    ]  # of each kind: its elements by front, and where each front's start


def dissect(element_dofs: Sequence[Ints], places: Sequence[Floats], free: Flags) -> Ordering:
    """Order the free unknowns of some kinds of element, each element at a place in any space.

    Every element has the same number of unknowns, in triples such as a node's translations.
    """
    depth = max(0, int(np.ceil(np.log2(max(free.sum(), 1) / _UNKNOWNS_IN_A_LEAF))))
    sizes = np.cumsum([len(dofs) for dofs in element_dofs])[:-1]
    triples = np.concatenate([dofs[:, ::3] // 3 for dofs in element_dofs])
    leaf = _halve(np.concatenate(places), triples, depth)
    leaves = np.split(leaf, sizes)
    lowest, highest = (np.repeat(own, 3) for own in _extremes(triples, leaf, len(free) // 3))
    active = np.flatnonzero(free & (highest >= 0))
    height = np.frexp(lowest[active] ^ highest[active])[1].astype(np.int64)
    last_leaf = highest[active] | ((1 << height) - 1)
    rank = last_leaf * (depth + 1) + height
    order = np.argsort(rank, kind="stable")
    equation = np.full(len(free), -1)
    equation[active[order]] = np.arange(len(active))
    equations = tuple(equation[dofs] for dofs in element_dofs)
    levels = np.frexp(np.arange(1, 2**depth + 1) & -np.arange(1, 2**depth + 1))[1]
    ranks = np.flatnonzero(np.arange(depth + 1) < levels[:, None])  # of the fronts that exist
    sizes = np.diff(np.searchsorted(rank[order], ranks, side="right"), prepend=0)
    members = tuple(_groups(leaf * (depth + 1), ranks) for leaf in leaves)
    touches = _touches(equation.reshape(-1, 3), triples, leaf, height[order], depth)
    first = np.searchsorted(touches, np.append(ranks, ranks[-1] + 1) << 32)
    fronts = Fronts(sizes, ranks % (depth + 1), first, touches & _LOW_BITS)
    return Ordering(fronts, active[order], equations, members)


remembered_order = remembered_last(dissect)  # a new layup on the same mesh has the same order


def _groups(labels: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    order = np.argsort(labels, kind="stable")
    return order, np.append(np.searchsorted(labels[order], wanted), len(order))


def _touches(equations: Ints, triples: Ints, leaf: Ints, height: Ints, depth: int) -> Ints:
    """Each pair of a front's rank and an equation that it reaches, sorted, with the rank in the high bits.

    A front reaches the equations of its elements that no front below it has eliminated. The equations
    of a triple follow one another, so the last stands for them all until the end.
    """
    last, held = equations.max(axis=1), np.zeros(len(height), np.int64)
    held[last[last >= 0]] = (equations[last >= 0] >= 0).sum(axis=1)
    pairs, found = (leaf[:, None] << 32 | last[triples])[last[triples] >= 0], []
    for level in range(depth + 1):
        pairs = np.sort(pairs)
        pairs = pairs[np.append(True, pairs[1:] > pairs[:-1])[: len(pairs)]]
        last_leaf, equation = pairs >> 32, pairs & _LOW_BITS
        found.append((last_leaf * (depth + 1) + level) << 32 | equation)
        pairs = pairs[height[equation] > level] | 1 << (32 + level)
    pairs = np.sort(np.concatenate(found))
    counts = held[pairs & _LOW_BITS]
    return np.repeat(pairs - counts.cumsum() + 1, counts) + np.arange(counts.sum())


def _extremes(triples: Ints, labels: Ints, count: int) -> tuple[Ints, Ints]:
    """The least and the greatest label of the elements at each triple. One without any has −1 for both."""
    spread, highest = np.repeat(labels, triples.shape[1]), np.full(count, -1)
    np.maximum.at(highest, triples.ravel(), spread)
    lowest = highest.copy()
    np.minimum.at(lowest, triples.ravel(), spread)
    return lowest, highest


def _halve(places: Floats, triples: Ints, depth: int) -> Ints:
    """Each element's leaf. Every part is cut through its middle, across one of the axes of its places.

    That is the axis with the fewest unknowns on the cut for each element in the smaller half. So a hollow
    blade is soon parted into its two skins, but one that is filled with foam is not.
    """
    part, count, each = np.zeros(len(places), np.int64), triples.max() + 1, np.arange(len(places))
    starts = np.arange(0, triples.size + 1, triples.shape[1])
    holders = csc_array((np.ones(triples.size, np.int32), triples.ravel(), starts))
    columns, uses, cut = np.ascontiguousarray(places.T), holders.sum(axis=1), 2**depth
    owner = np.zeros(count, np.int64)  # the part that each triple lies in, or `cut`
    for level in range(depth):
        members = np.maximum(np.bincount(part, minlength=2**level), 1)
        sides = np.array([c > (np.bincount(part, c, 2**level) / members)[part] for c in columns])
        highs = np.array([holders @ side.astype(np.int32) for side in sides])
        cuts = (highs > 0) & (highs < uses)
        size = np.array([np.bincount(owner, own, 2**level)[: 2**level] for own in cuts])
        beyond = np.array([np.bincount(part, side, 2**level) for side in sides])
        axis = np.argmin((size + 1) / (np.minimum(beyond, members - beyond) + 1e-9), axis=0)
        part = 2 * part + sides.ravel()[axis[part] * len(each) + each]
        chosen = axis[np.minimum(owner, 2**level - 1)] * count + np.arange(count)
        settled = (owner == cut) | cuts.ravel()[chosen]
        owner = np.where(settled, cut, 2 * owner + (highs.ravel()[chosen] > 0))
    return part
