"""A rotor in a sea state: time series and what follows from them."""

from copy import copy
from dataclasses import replace

import numpy as np

from bt_design.analysis.steady.solver import SteadySolver
from bt_design.analysis.structural.results import Safety
from bt_design.analysis.unsteady.checks import (
    cavitation_in_time,
    flap_warnings,
    pitch_checks,
    safety_in_time,
    tip_deflection,
)
from bt_design.analysis.unsteady.results import PitchStability, RigidStatistics, UnsteadyPoint
from bt_design.analysis.unsteady.runs import Run, operating_states, run_in_sea
from bt_design.arrays import Floats
from bt_design.case.case import need
from bt_design.case.design_shape import has_design
from bt_design.case.flow import Sea
from bt_design.compiled import both, serial_blas
from bt_design.composites.fatigue import equivalent_load
from bt_design.constants import RPM
from bt_design.coupling.simulation import History, Simulation
from bt_design.coupling.unsteady import PITCH
from bt_design.hydro.rotor import centre_of_effort
from bt_design.progress import counted
from bt_design.signals import amplitude_spectrum, statistics
from bt_design.warning import CodedWarning

_LOADS = ("thrust", "power", "root_moment")
_OTHERS = ("rigid", "baseline")
_BY_BLADE = ("root_moment", "centre_of_effort", "centre_of_effort_from_thrust")
_FOUND_IN_TIME = ("low_safety", "pitch_held", "tip_strike", "cavitation")


def unsteady(
    solver: SteadySolver, compare: bool = True, azimuth: float | None = None
) -> list[UnsteadyPoint]:
    """Every point of [operation]. Each rotor keeps the speed that its controller gives in the mean.

    Unless told to `compare`, it runs no rigid rotor, and `rigid` and `baseline` repeat the rotor's own.
    With an `azimuth` the first blade starts there, and is checked only where it goes.
    """
    sea = need(solver.case, "sea", "an unsteady run")
    states = [*operating_states(solver, compare, azimuth=azimuth)]
    with serial_blas():  # whose idle threads would spin while the blades are marched
        return [_point(solver, run_in_sea(solver, sea, *own)) for own in counted(states, "point")]


def of_blade(name: str, blade: int) -> str:
    """The key of a blade's series."""
    return f"{name}_{blade + 1}" if blade else name


def blade_records(point: UnsteadyPoint) -> tuple[Simulation, History]:
    """The simulation behind a result, and the samples of it that were kept."""
    return point._simulation, point._history


def steady_warnings(solver: SteadySolver, speed: float, omega: float) -> list[CodedWarning]:
    """Those of the steady state that a run starts from, less what the run finds for itself."""
    if solver.blade and solver.case.model.buckling:
        solver = copy(solver)
        solver.blade = blade = copy(solver.blade)
        assert blade is not None
        blade.structure, blade.all_round = copy(blade.structure), False
        blade.structure.case = solver.case.replace({"model.buckling": False})
    return [w for w in solver.point(speed, omega, omega).warnings if w.code not in _FOUND_IN_TIME]


def moving_parts(
    solver: SteadySolver, run: Run
) -> tuple[PitchStability | None, list[CodedWarning]]:
    """The stability of any spring, and warnings of springs and flaps."""
    totals = run.history.totals
    pitch, warnings = pitch_checks(
        run.simulation, solver.preload_deg, run.step, np.degrees(totals[:, 0, PITCH])
    )
    return pitch, warnings + (flap_warnings(totals) if solver.case.flap else [])


def _point(solver: SteadySolver, run: Run) -> UnsteadyPoint:
    """The structure is checked while the rest is worked out."""
    steady = steady_warnings(solver, run.speed, run.simulation.omega)
    (safety, stresses, unsafe), (point, last) = both(
        lambda: _safety(solver, run), lambda: _unchecked_point(solver, run), bool(solver.blade)
    )
    warnings = (*run.warnings, *steady, *unsafe, *point.warnings)
    return replace(point, safety=safety, warnings=warnings, series=point.series | stresses | last)


def _safety(solver: SteadySolver, run: Run) -> tuple[Safety, dict[str, Floats], list[CodedWarning]]:
    if not (blade := solver.blade):
        return Safety(), {}, []
    buckling = solver.case.model.buckling
    return safety_in_time(
        blade.structure, run.simulation, run.history, buckling, not blade.all_round
    )


def _unchecked_point(solver: SteadySolver, run: Run) -> tuple[UnsteadyPoint, dict[str, Floats]]:
    """A result without the structure's safety, and the series that follow those of its stresses."""
    case, rotor, sea = solver.case, solver.turbine.rotor, need(solver.case, "sea", "this")
    simulation, history, time = run.simulation, run.history, run.time
    length, shown = rotor.tip_radius - rotor.hub_radius, _OTHERS[: 1 + has_design(case)]
    series = _series(history.totals, simulation.omega, length)
    rates = {name: rate for name, (rate, _) in zip(shown, run.others)}
    others = {name: _series(own, rate, length) for name, (rate, own) in zip(shown, run.others)}
    clearance, striking = solver.turbine.tip_clearance([(history.totals[..., PITCH], history.tips)])
    cavitation, cavitating = cavitation_in_time(solver.turbine, run)
    pitch, unstable = moving_parts(solver, run)
    deflection = tip_deflection(simulation, history)

    def equivalent(loads: dict[str, Floats]) -> float:
        return equivalent_load(loads["root_moment"], case.fatigue.exponent, float(np.ptp(time)))

    summaries = [
        RigidStatistics(
            thrust=statistics(others[kind]["thrust"]),
            power=statistics(others[kind]["power"]),
            root_moment=statistics(others[kind]["root_moment"]),
            equivalent_root_moment=equivalent(others[kind]),
            rpm=rates[kind] / RPM,
        )
        for kind in shown
    ]
    beside = {f"{kind}_{name}": others[kind][name] for kind in shown for name in _LOADS}
    motions = ("tip_twist_deg", "pitch_deg", "flap_deg")
    point = UnsteadyPoint(
        flow_speed=run.speed,
        rpm=simulation.omega / RPM,
        converged=run.converged,
        time_step=run.step,
        **{name: statistics(series[name]) for name in {*_LOADS, *_BY_BLADE, *motions}},
        equivalent_root_moment=equivalent(series),
        blades=tuple(
            {name: statistics(series[of_blade(name, b)]) for name in _BY_BLADE}
            for b in range(rotor.blades)
        ),
        rigid=summaries[0],
        baseline=summaries[-1],
        safety=Safety(),
        passive_pitch=pitch,
        spectra=_spectra(sea, simulation, series, beside, time[1] - time[0]),
        warnings=(*striking, *cavitating, *unstable),
        series={"time": time} | series,
        tip_clearance=clearance,
        tip_deflection=statistics(deflection),
        cavitation=cavitation,
        _history=history,
        _simulation=simulation,
    )
    return point, beside | {"tip_deflection": deflection}


def _series(totals: Floats, omega: float, length: float) -> dict[str, Floats]:
    force, torque, moment, *angles, _ = totals.T
    series = {"thrust": force.sum(axis=0), "power": omega * torque.sum(axis=0)}
    series["blade_force"] = force[0]
    for name, angle in zip(("tip_twist_deg", "pitch_deg", "flap_deg"), angles):
        series[name] = np.degrees(angle[0]).round(12) + 0.0
    for b in range(len(force)):
        series[of_blade("root_moment", b)] = moment[b]
        for name, share in zip(_BY_BLADE[1:], (force[b], force.mean(axis=0))):
            series[of_blade(name, b)] = centre_of_effort(moment[b], share, length)
    return series


def _spectra(
    sea: Sea,
    simulation: Simulation,
    series: dict[str, Floats],
    beside: dict[str, Floats],
    interval: float,
) -> dict[str, Floats]:
    spectra = {}
    passing = abs(simulation.steady.flow.speed) / simulation.rotor.tip_radius
    window = 10 * max(sea.wave_period or 0.0, 2 * np.pi / max(abs(simulation.omega), passing))
    for name in _LOADS:
        spectra["hz"], spectra[name] = amplitude_spectrum(series[name], interval, window)
        for key in (key for key in beside if key.endswith(name)):
            spectra[key] = amplitude_spectrum(beside[key], interval, window)[1]
        base = spectra[f"rigid_{name}"]
        excited = np.where(base > 1e-3 * base.max(), base, np.nan)
        spectra[f"transfer_{name}"] = spectra[name] / excited
    return spectra
