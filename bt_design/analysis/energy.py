"""Power and thrust curves, and the energy of a year."""

import numpy as np

from bt_design.analysis.control import controlled, one_rate
from bt_design.analysis.results import Energy
from bt_design.analysis.steady import SteadySolver
from bt_design.arrays import Floats
from bt_design.errors import InputError, located
from bt_design.formats.case import Case, need, path_in
from bt_design.formats.measured import read_speeds
from bt_design.formats.schema.design import Site

KWH_A_YEAR = 8766 / 1000  # for each watt


def occurrence(case: Case, most: int = 60) -> tuple[Floats, Floats]:
    """Working flow speeds and the share of the year at each. Ebb counts as flood.

    A record with more than `most` speeds is gathered onto that many, keeping its mean cube.
    """
    site: Site = need(case, "site", "the energy yield")
    speeds, shares = np.array(site.flow_speed), np.array(site.share)
    if site.file:
        with located("site.file"):
            speeds, shares = read_speeds(path_in(case, site.file))
    speeds, shares = np.abs(speeds), shares / shares.sum()
    if speeds.max() > 20:
        raise InputError(f"site: a flow speed of {speeds.max():g} is not in m/s")
    working = (
        (speeds >= max(site.cut_in, 1e-6)) & (speeds <= (site.cut_out or np.inf)) & (shares > 0)
    )
    if not working.any():
        raise InputError("site: no flow speed lies between cut_in and cut_out")
    distinct, index = np.unique(speeds[working], return_inverse=True)
    shares = np.bincount(index, shares[working])
    if len(distinct) <= most:
        return distinct, shares
    grid = np.linspace(distinct[0], distinct[-1], most)
    return grid, np.array([np.interp(distinct**3, grid**3, row) @ shares for row in np.eye(most)])


def energy(solver: SteadySolver) -> Energy:
    """The yield of the shaft. A rotor that would take power is stopped."""
    case = solver.turbine.case
    operation, tip = need(case, "operation", "the energy yield"), solver.turbine.rotor.tip_radius
    speeds, shares = occurrence(case)
    points = [
        controlled(solver, operation, u, one_rate(operation, u, tip)) for u in speeds.tolist()
    ]
    own, rigid = np.maximum([[p.power, p.rigid.power] for p in points], 0).T @ shares
    return Energy(
        annual_energy_kwh=float(own * KWH_A_YEAR),
        rigid_annual_energy_kwh=float(rigid * KWH_A_YEAR),
        mean_power=float(own),
        peak_thrust=max(point.thrust for point in points),
        rigid_peak_thrust=max(point.rigid.thrust for point in points),
        converged=all(point.converged for point in points),
        share=shares,
        points=tuple(points),
        warnings=tuple(dict.fromkeys(w for point in points for w in point.warnings)),
    )
