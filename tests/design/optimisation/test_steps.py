"""The short cuts that a gradient takes for each variable, against the plain way."""

import numpy as np
import pytest

from bt_design.design.optimisation import adjoint
from bt_design.design.optimisation.problem import problem_of
from bt_design.structure import changes
from bt_design.structure.strength.aggregates import ExposureNorm


def test_short_cuts_leave_a_gradient_as_it_is(case, monkeypatch):
    patch = {"material": "carbon", "angle_deg": 10.0, "thickness": 1e-4}
    plies = [patch | {"span": span} for span in ([0.122, 0.16], [0.16, 0.25], [0.38, 0.414])]
    ranges = {"angle_deg": [0, 60], "thickness": [5e-5, 5e-4]}
    vary = {f"blade.plies.{k}.{key}": ends for k in (1, 2, 3) for key, ends in ranges.items()}
    keys = {
        "blade.plies": [case.blade.plies[0], *plies],
        "blade.surface": "outer",
        "materials.carbon.ILSS": 2e6,
        "mesh": {"chordwise": 6, "spanwise": 10, "flow_stations": 8},
        "operation.flow_speed": 1.0,
        "optimise": {"minimise": "thrust", "vary": vary},
    }
    problem = problem_of(case.replace(keys))
    values = problem.given()
    candidate = problem.candidate(values)
    quantities = candidate.quantities(["exposure", "thrust"])
    quick = problem.derivatives(candidate, quantities, values, range(6))
    everywhere = np.ones(len(candidate.structure.mesh.quads), bool)
    monkeypatch.setattr(ExposureNorm, "reach", property(lambda _: everywhere))
    monkeypatch.setattr(changes, "_patch", lambda *_: None)
    monkeypatch.setattr(adjoint, "_WITHIN_OUTLINES", set())
    plain = problem.derivatives(candidate, quantities, values, range(6))
    assert quick == pytest.approx(plain, rel=1e-5, abs=1e-10)  # the round-off of a step
