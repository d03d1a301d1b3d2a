from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.sparse import coo_array, csr_array
from scipy.sparse.linalg import spsolve

from bt_design.analysis.build.structure import Structure
from bt_design.analysis.structural.bend_loads import applied_loads
from bt_design.structure.linear import FiniteElementModel
from bt_design.structure.solvers import cholesky
from bt_design.structure.solvers.cholesky import Cholesky
from bt_design.structure.solvers.ordering import dissect


def test_factors_solve_as_superlu_does(structure):
    fem, loads = (
        structure.fem,
        np.random.default_rng(0).normal(size=(structure.fem.size, 2)),
    )
    matrix = sum(
        coo_array(
            (k.ravel(), (np.repeat(d, 24, axis=1).ravel(), np.tile(d, 24).ravel())),
            (fem.size,) * 2,
        )
        for k, d in zip(fem.matrices, fem.dofs)
    ).tocsc()
    free = fem.ordering.dofs
    expected = spsolve(matrix[free][:, free], loads[free])
    assert abs(fem.solve(loads)[free] - expected).max() < 1e-7 * abs(expected).max()


def test_sparse_loads_and_single_ones_give_what_a_dense_block_does(structure):
    fem, rng = structure.fem, np.random.default_rng(0)
    loads = np.zeros((fem.size, 9))
    loads[rng.integers(fem.size, size=8), np.arange(8)] = 1.0  # each reaches few fronts
    loads[np.flatnonzero(structure.mesh.fixed), 8] = 1.0  # which the supports take
    together = fem.solve(csr_array(loads))
    assert not together[:, 8].any()
    for load, moved in zip(loads.T[:8], together.T):
        assert fem.solve(load) == approx(moved, abs=1e-9 * abs(moved).max())
        free = fem.ordering.dofs
        assert fem.internal_forces(moved)[free] == approx(load[free], abs=1e-6)


def test_a_hollow_blade_is_cut_between_its_skins(case):
    fem = Structure(case.replace({"blade.core": None})).fem
    folded = dissect(fem.dofs, [places[:, :2] for places in fem.places], ~fem.mesh.fixed.ravel())
    assert fem.factors.operations < 0.8 * Cholesky(folded, fem.matrices).operations


def test_numbering_does_not_matter(structure):
    mesh, rng = structure.mesh, np.random.default_rng(0)
    order, old = rng.permutation(len(mesh.quads)), rng.permutation(len(mesh.nodes))
    new = np.argsort(old)
    quads = np.array(
        [np.roll(q, rng.integers(4))[:: rng.choice([1, -1])] for q in new[mesh.quads[order]]]
    )
    per_element = {
        name: getattr(mesh.stacks, name)[order] for name in ("thickness", "first_face", "hand")
    }
    shuffled = replace(
        mesh,
        nodes=mesh.nodes[old],
        quads=quads,
        inward=mesh.inward[order],
        stacks=replace(mesh.stacks, **per_element),
        fixed=mesh.fixed[old],
        core=replace(mesh.core, hexes=new[mesh.core.hexes]),
        cell=mesh.cell[order],
    )
    loads = applied_loads(structure).reshape(-1, 6)
    first = structure.fem.solve(loads.ravel()).reshape(-1, 6)
    second = FiniteElementModel(shuffled).solve(loads[old].ravel()).reshape(-1, 6)
    assert abs(second - first[old]).max() < 1e-7 * abs(first).max()


def test_the_solution_does_not_depend_on_what_the_memory_held(structure, monkeypatch):
    fem, loads = structure.fem, csr_array(np.outer(applied_loads(structure), [1.0, -2.0]))
    clean = fem.solve(loads)
    monkeypatch.setattr(cholesky, "recycled", lambda count: np.full(count, np.nan))
    assert Cholesky(fem.ordering, fem.matrices).solve(loads) == approx(clean, rel=1e-9, abs=1e-15)


@pytest.mark.parametrize("depth", range(6))
def test_no_update_is_overwritten_before_its_parent_has_taken_it(depth):
    level = [0]
    for up in range(1, depth + 1):
        level = [*level, *level, up]
    reach = np.random.default_rng(depth).integers(1, 9, len(level))
    places, room = cholesky._places_of_updates(np.array(level), reach)
    writer = np.full(room, -1)
    for front, up in enumerate(level):
        own = places[front] + np.arange(reach[front] ** 2)
        if front >= len(level) // 2:  # the first half is worked on at the same time
            assert not np.isin(writer[own], range(len(level) // 2)).any()
        writer[own] = front
        for child in (front - 1, front - 2**up) if up else ():
            assert (writer == child).sum() == reach[child] ** 2
