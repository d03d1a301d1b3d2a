"""Our Cholesky solver beside CHOLMOD and PARDISO, on the same matrices.

Our factorisation starts from the elements, so its time includes their assembly. The peers are given the
assembled matrix, and each stage of theirs counts at its best over all the settings that are tried.
"""

import numpy as np

from benchmarks.common import best_time, isolated, print_targets
from benchmarks.peer_solvers import Cholmod, Pardiso, described, entries_of, lower_triangle, trials
from benchmarks.tank_blade import LARGE, meshed
from bt_design.analysis.build.structure import Structure
from bt_design.recycling import release
from bt_design.reporting.tables import grid
from bt_design.structure.solvers.cholesky import Cholesky
from bt_design.structure.solvers.ordering import dissect
from validation.exports import spar_case

CASES = {
    "cored": lambda: meshed(LARGE),
    "spar": spar_case,
    "small": lambda: meshed((12, 20)),
}
STAGES = ("analysis", "factors", "both", "1 load", "150 loads")


class Ours:
    def __init__(self, fem):
        self._fem = fem

    def analyse(self):
        self.factors = None
        release()  # so that the first factorisation has fresh memory, as each peer's has
        fem = self._fem
        self._ordering = dissect(fem.dofs, fem.places, ~fem.mesh.fixed.ravel())

    def factorise(self):
        self.factors = None
        self.factors = Cholesky(self._ordering, self._fem.matrices)

    def solve(self, loads):
        return self.factors.solve(loads)


def loads_on(fem):
    """Forces on every node, so that no solver can skip a part."""
    loads = np.random.default_rng(0).random((fem.size // 6, 6, 150))
    loads[:, 3:] = 0.0
    return loads.reshape(fem.size, -1)


def stages(solver, loads, repeats):
    """The seconds of each of STAGES, and the work of each load. "both" has the first factorisation."""
    analysis, first = best_time(solver.analyse, 1)[0], best_time(solver.factorise, 1)[0]
    again = best_time(solver.factorise, repeats)[0]
    single = loads[:, 0].copy()
    one, alone = best_time(lambda: solver.solve(single), 3)
    many, moved = best_time(lambda: solver.solve(loads), repeats)
    work = np.append(np.einsum("ik,ik->k", moved, loads), alone @ single)
    return np.array([analysis, min(first, again), analysis + first, one, many]), work


def ours():
    found = {}
    for name, case in CASES.items():
        fem = Structure(case()).fem
        solver, loads = Ours(fem), loads_on(fem)
        runs = [stages(solver, loads, 2) for _ in range(3)]
        seconds = np.min([times for times, _ in runs], axis=0)
        found[name] = seconds, runs[0][1], solver.factors.operations / seconds[1]
        print(f"{name}: {len(fem.mesh.quads):,} shells, {len(fem.ordering.dofs):,} unknowns")
    return found


def peer(kind):
    found = {}
    for name, case in CASES.items():
        fem = Structure(case()).fem
        free = np.sort(fem.ordering.dofs)
        lower = lower_triangle(map(entries_of, fem.matrices, fem.dofs), free, fem.size).tocsc()
        loads = np.asfortranarray(loads_on(fem)[free])

        def measure(settings, lower=lower, loads=loads, repeats=5 if name == "small" else 1):
            return stages(kind(lower, **settings), loads, repeats)

        tried = trials(kind, measure, lambda run: run[0][1])
        for stage in (1, 2):
            settings = min(tried, key=lambda pair: pair[1][0][stage])[0]
            print(f"{name}, fastest in '{STAGES[stage]}': {described(kind, settings)}")
        found[name] = np.min([run[0] for _, run in tried], axis=0), [run[1] for _, run in tried]
    if kind is Cholmod:
        print(
            "CHOLMOD's BLAS: OpenBLAS {version} for {architecture}".format(**kind.blas().info()[0])
        )
    return found


def dense_rate():
    square = np.ones((2500, 2500))
    return 2 * 2500**3 / best_time(lambda: square @ square, 5)[0]


if __name__ == "__main__":
    own, dense = isolated(ours)[0], isolated(dense_rate)[0]
    peers = {kind.__name__: isolated(peer, kind)[0] for kind in (Cholmod, Pardiso)}
    rows, targets = [], []
    for name, (seconds, work, rate) in own.items():
        rows.append([name, "ours", *(1e3 * seconds).tolist()])
        for solver, found in peers.items():
            theirs, works = found[name]
            rows.append([name, solver, *(1e3 * theirs).tolist()])
            if not (difference := np.abs(works / work - 1).max()) < 1e-5:
                raise SystemExit(f"{name}: {solver}'s answers differ by {difference:.1e}")
            print(f"{name}: the work of each load agrees with {solver}'s to {difference:.0e}")
            targets.append((f"{name}: factors, ours / {solver}", seconds[1] / theirs[1], "<", 1))
        print(f"{name}: ours factorises at {rate / 1e9:.0f} GFLOP/s; dgemm at {dense / 1e9:.0f}")
        targets += [(f"{name}: our rate / dgemm's", rate / dense, ">", 0.6)] * (name != "small")
    print("\n" + grid(["ms", "", *STAGES], rows))
    print_targets(targets)
