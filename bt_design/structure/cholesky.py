"""Sparse Cholesky factors by the multifrontal method (Liu 1992), straight from element matrices."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import blas, lapack

from bt_design.arrays import Floats, Ints
from bt_design.compiled import kernel, serial_blas
from bt_design.structure.dissection import Front, Ordering

_LOST_PIVOT = 1e-13  # a pivot this far below its diagonal entry is round-off


class NotPositiveDefiniteError(ArithmeticError):
    """The structure is a mechanism, or has passed a stability limit."""


class Cholesky:
    """K = L Lᵀ, held as one dense triangle and one dense block for each front."""

    def __init__(self, ordering: Ordering, matrices: Sequence[Floats]) -> None:
        self._dofs = ordering.dofs
        self._blocks: list[tuple[Front, Floats, Floats]] = []
        self.operations = 0.0
        slot = np.empty(len(ordering.dofs), np.int64)
        updates: list[tuple[Ints, Floats]] = []
        with serial_blas():
            for front in ordering.fronts:
                size, reach = front.stop - front.start, len(front.boundary)
                slot[front.start : front.stop] = np.arange(size)
                slot[front.boundary] = np.arange(size, size + reach)
                # Indexed [column, row], so that the transposes are in LAPACK's order.
                parts = np.zeros((size, size)), np.zeros((size, reach)), np.zeros((reach, reach))
                for kind, elements in enumerate(front.elements):
                    _add_elements(matrices[kind], ordering.equations[kind], elements, slot, *parts)
                for _ in range(0 if front.elements else 2):
                    boundary, update = updates.pop()
                    _add_update(update, slot[boundary], *parts)
                updates.append((front.boundary, self._eliminate(front, *parts)))

    def _eliminate(self, front: Front, own: Floats, coupling: Floats, rest: Floats) -> Floats:
        size, reach = coupling.shape
        if size == 0:
            return rest
        diagonal = own.diagonal().copy()
        lower, failed = lapack.dpotrf(own.T, lower=1, overwrite_a=1, clean=0)
        if failed or not (lower.diagonal() ** 2 > _LOST_PIVOT * diagonal).all():
            raise NotPositiveDefiniteError
        below = coupling.T
        if reach:
            below = blas.dtrsm(1.0, lower, below, side=1, lower=1, trans_a=1, overwrite_b=1)
            rest = blas.dsyrk(-1.0, below, 1.0, rest.T, lower=1, overwrite_c=1).T
        self._blocks.append((front, lower, below))
        self.operations += size**3 / 3 + size * reach * (size + reach)
        return rest

    def solve(self, loads: Floats) -> Floats:
        """Displacements under loads (dofs,) or (dofs, cases). Fixed unknowns are zero."""
        return self.backward(self.forward(loads), len(loads)).reshape(loads.shape)

    def forward(self, loads: Floats) -> Floats:
        """L⁻¹ loads, as (equations, cases)."""
        x = np.ascontiguousarray(loads.reshape(len(loads), -1)[self._dofs], dtype=float)
        with serial_blas():
            for front, lower, below in self._blocks:
                own = x[front.start : front.stop]
                blas.dtrsm(1.0, lower, own.T, side=1, lower=1, trans_a=1, overwrite_b=1)
                _subtract_rows(x, front.boundary, below @ own)
        return x

    def backward(self, x: Floats, size: int) -> Floats:
        """L⁻ᵀ x, as (size, cases) on all degrees of freedom. `x` is used up."""
        with serial_blas():
            for front, lower, below in reversed(self._blocks):
                own = x[front.start : front.stop]
                own -= below.T @ x.take(front.boundary, axis=0)
                blas.dtrsm(1.0, lower, own.T, side=1, lower=1, overwrite_b=1)
        result = np.zeros((size, x.shape[1]))
        result[self._dofs] = x
        return result


@kernel
def _subtract_rows(x: Floats, rows: Ints, values: Floats) -> None:
    for i in range(len(rows)):
        target, source = x[rows[i]], values[i]
        for k in range(len(source)):
            target[k] -= source[k]


@kernel
def _add_elements(
    matrices: Floats,
    equations: Ints,
    elements: Ints,
    slot: Ints,
    own: Floats,
    coupling: Floats,
    rest: Floats,
) -> None:
    size, width = len(own), equations.shape[1]
    place = np.empty(width, np.int64)
    for e in elements:
        for a in range(width):
            place[a] = slot[equations[e, a]] if equations[e, a] >= 0 else -1
        for a in range(width):
            column = place[a]
            if column < 0:
                continue
            for b in range(width):
                row = place[b]
                if row < column:
                    continue
                if row < size:
                    own[column, row] += matrices[e, a, b]
                elif column < size:
                    coupling[column, row - size] += matrices[e, a, b]
                else:
                    rest[column - size, row - size] += matrices[e, a, b]


@kernel
def _add_update(update: Floats, place: Ints, own: Floats, coupling: Floats, rest: Floats) -> None:
    size, count = len(own), len(place)
    split = 0
    while split < count and place[split] < size:
        split += 1
    for a in range(split):
        for b in range(a, split):
            own[place[a], place[b]] += update[a, b]
        for b in range(split, count):
            coupling[place[a], np.uint64(place[b] - size)] += update[a, b]
    for a in range(split, count):
        target, source = rest[place[a] - size], update[a]
        for b in range(a, count):
            target[np.uint64(place[b] - size)] += source[np.uint64(b)]
