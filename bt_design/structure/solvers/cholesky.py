"""Sparse Cholesky factors by the multifrontal method (Liu 1992), straight from element matrices."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from bt_design.arrays import Floats, Ints
from bt_design.compiled import serial_blas, side_by_side
from bt_design.memory import need_memory
from bt_design.recycling import recycled
from bt_design.structure.solvers import dense, frontal
from bt_design.structure.solvers.interface import EigenSolver, NotPositiveDefiniteError
from bt_design.structure.solvers.ordering import Ordering

_WORTH_A_THREAD = 2e8  # operations

# glibc gives each large array fresh pages until it has freed a larger one, up to 32 MB. Faulting
# them in is a quarter of a small build, and this block costs nothing since it is never touched.
np.empty(31 << 20, np.uint8)


class Cholesky:
    """K = L Lᵀ, held as one dense panel for each front: its rows of Lᵀ, on the equations that it reaches.

    The two halves of the mesh are worked on side by side, up to the cut between them.
    """

    def __init__(self, ordering: Ordering, matrices: Sequence[Floats]) -> None:
        self._dofs, self._fronts = ordering.dofs, ordering.fronts
        size, width = self._fronts.size, np.diff(self._fronts.first)
        count, reach = len(size), width - size
        self.operations = float(np.sum(size**3 / 3 + size * reach * width.astype(float)))
        *self._halves, self._cut = pairwise([0, count // 2, count - 1, count])
        self._starts, self._widest = np.append(0, np.cumsum(size * width)), int(width.max())
        updates, room = _places_of_updates(self._fronts.level, reach)
        need_memory(
            8 * (self._starts[-1] + room), "mesh: the factors of its stiffness", "use a coarser one"
        )
        self._panels, passed = recycled(self._starts[-1]), recycled(room)
        kinds = [
            frontal.Elements(np.ascontiguousarray(own), equations, *members)
            for own, equations, members in zip(matrices, ordering.equations, ordering.members)
        ]

        def factorise(part: tuple[int, int]) -> bool:
            return frontal.factorise(
                self._fronts,
                *part,
                shells=kinds[0],
                solids=kinds[-1],
                kinds=len(kinds),
                panels=self._panels,
                starts=self._starts,
                passed=passed,
                updates=updates,
                slot=np.empty(len(self._dofs), np.int64),
                place=np.empty(2 * self._widest + 32, np.int64),
                floor=np.empty(self._widest),
                room=dense.scratch(),
            )

        with serial_blas():
            halves = side_by_side(factorise, self._halves, self.operations > _WORTH_A_THREAD)
            if not (all(halves) and factorise(self._cut)):
                raise NotPositiveDefiniteError
        self._rows = self._dofs[self._fronts.reached]

    def solve(self, loads: Floats) -> Floats:
        """Displacements under loads (dofs,) or (dofs, cases), dense or sparse. Fixed unknowns are zero."""
        return self._backward(self._forward(loads)).reshape(loads.shape)

    def eigenpairs(
        self, multiply: Callable[[Floats], Floats], size: int, solver: EigenSolver
    ) -> tuple[Floats, Floats]:
        """The μ and φ of A φ = μ K φ that `solver` picks, found from L⁻¹ A L⁻ᵀ."""
        from scipy.sparse.linalg import LinearOperator

        def shapes(x: Floats) -> Floats:
            spread = np.zeros((size, x.size // len(x)))
            spread[self._dofs] = x.reshape(len(x), -1)
            return self._backward(spread)

        def apply(x: Floats) -> Floats:
            return self._forward(multiply(shapes(x)))[self._dofs]

        values, vectors = solver(LinearOperator((len(self._dofs),) * 2, apply, dtype=float))
        return values, shapes(vectors) if len(values) else np.zeros((size, 0))

    def _forward(self, loads: Floats) -> Floats:
        """L⁻¹ loads, as (dofs, cases). Both halves reach the cut, so the second has its own rows for that."""
        size, cut = loads.shape[0], self._rows[self._fronts.first[-2] :]
        rows, cases = size + len(cut), loads.shape[1] if loads.ndim > 1 else 1
        x = recycled(rows * cases).reshape(rows, cases)
        x[size:] = 0.0
        if isinstance(loads, np.ndarray):
            x[:size] = loads.reshape(size, -1)
        else:
            loads.toarray(out=x[:size])
        fixed = np.ones(size, bool)
        fixed[self._dofs] = False
        x[np.flatnonzero(fixed)] = 0.0
        self._each(lambda part: self._sweep(x, part, True, size if part[0] else -1), x.shape[1])
        x[cut] += x[size:]
        with serial_blas():
            self._sweep(x, self._cut, True)
        return x[:size]

    def _backward(self, x: Floats) -> Floats:
        """L⁻ᵀ x, in its place."""
        with serial_blas():
            self._sweep(x, self._cut, False)
        self._each(lambda part: self._sweep(x, part, False), x.shape[1])
        return x

    def _each(self, work: Callable[[tuple[int, int]], None], columns: int) -> None:
        with serial_blas():  # reading an entry from memory costs as much as fifty operations
            side_by_side(
                work, self._halves, len(self._panels) * (50 + 2 * columns) > _WORTH_A_THREAD
            )

    def _sweep(self, x: Floats, part: tuple[int, int], forward: bool, spare: int = -1) -> None:
        work, active = np.empty(self._widest * x.shape[1]), np.empty(x.shape[1], np.int64)
        held = self._fronts, self._rows, self._panels, self._starts
        frontal.sweep(
            *held, part[0], part[1], x, int(forward), spare, work, active, dense.scratch()
        )


def _places_of_updates(level: Ints, reach: Ints) -> tuple[Ints, int]:
    """Where each front leaves its update, and the room for all.

    Each half has two stacks, for odd and for even levels. A front takes its children's updates off the one,
    and puts its own on the other.
    """
    stack = level % 2 + 2 * (np.arange(len(level)) >= len(level) // 2)
    places, tops, room = list[int](), [0] * 4, np.zeros(4, np.int64)
    for front, (own, up, size) in enumerate(zip(stack.tolist(), level.tolist(), reach.tolist())):
        places.append(tops[own])
        tops[own] += size * size
        if up:
            tops[own ^ 1] = places[front - (1 << up)]
    np.maximum.at(room, stack, places + reach**2)
    return (np.cumsum(room) - room)[stack] + places, int(room.sum())
