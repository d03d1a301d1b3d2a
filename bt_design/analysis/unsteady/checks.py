"""The checks on a run in time: strength, cavitation, springs and flaps."""

from functools import partial

import numpy as np

from bt_design.analysis.build.structure import Structure
from bt_design.analysis.build.turbine import Turbine
from bt_design.analysis.steady.points import flap_angle_warnings, lowest_cavitation
from bt_design.analysis.steady.results import Cavitation
from bt_design.analysis.structural.results import Safety
from bt_design.analysis.structural.safety import assess
from bt_design.analysis.unsteady.results import PitchStability
from bt_design.analysis.unsteady.runs import Run
from bt_design.arrays import Floats
from bt_design.compiled import serial_blas, side_by_side
from bt_design.composites.criteria import CRITERIA
from bt_design.coupling.blade_dynamics import ModalBlade
from bt_design.coupling.simulation import History, Simulation
from bt_design.coupling.unsteady import (
    DIP,
    FLAP_ANGLE,
    HEAD,
    HEAD_SLOPE,
    INCIDENCE,
    ROOT_MOMENT,
    TWIST,
)
from bt_design.hydro.cavitation import cavitation_margin, cavitation_ratio
from bt_design.hydro.flap import ATTACHED_SWING_DEG
from bt_design.structure.strength.gauges import ply_laws, solid_core_of
from bt_design.structure.strength.solid_core import SolidCore
from bt_design.structure.strength.strength import Strength
from bt_design.warning import CodedWarning, warn_if

_DIRECTIONS, _EVEN_INSTANTS, _MAIN_EXTREMES = 50, 40, 12
_IN_CACHE = 1024  # samples
_AT_ONCE = 1_200_000  # displacements, since each part reads the whole basis again


def safety_in_time(
    structure: Structure,
    simulation: Simulation,
    history: History,
    buckling: bool = False,
    at_half_length: bool = True,
) -> tuple[Safety, dict[str, Floats], list[CodedWarning]]:
    """The lowest factors of any kind of blade, the stresses in time where Tsai-Hill's is, and warnings.

    An exposure is largest at an extreme of the loads, so the checks are made at the extremes of the
    record in many directions and at even instants. The bolts take each other check's worst instant and
    the main extremes. `buckling` takes fewer.
    """
    blade, strength = simulation.blade, structure.strength
    assert blade is not None
    core, instants, records, to_buckle = solid_core_of(strength), [], [], []
    for kind, number in enumerate(simulation.kinds):
        own, loads = simulation.amplitudes(history, kind), history.loads[:, kind]
        scores, totals = blade.scores(own), history.totals[:, number, [ROOT_MOMENT, TWIST]]
        mixes = np.random.default_rng(0).normal(size=(_DIRECTIONS, scores.shape[1]))
        ends = simulation.rotor.distance[[0, -1]]
        depths = loads[:, [HEAD]] + np.outer(loads[:, DIP] + loads[:, HEAD_SLOPE], ends)
        mixed = scores @ (mixes / (1 + np.arange(scores.shape[1]))).T
        signals = np.hstack([totals, mixed, scores, depths])
        extremes = np.column_stack([signals.argmax(axis=0), signals.argmin(axis=0)])
        picks = np.union1d(extremes, np.linspace(0, len(own) - 1, _EVEN_INSTANTS).astype(int))
        exposures = _exposures_in_parts(strength, core, blade, own[picks])
        chosen = set(picks[exposures.argmax(axis=1)])
        chosen |= set(extremes[: _MAIN_EXTREMES if strength.has_more_than_plies else 2].ravel())
        states = _all_round(simulation, history, kind, chosen)
        instants += states
        records += [own] * len(states)
        if buckling:
            peaks = _buckling_instants(
                totals[:, 0], scores, depths[:, -1], structure.volumes.sealed
            )
            to_buckle += _all_round(simulation, history, kind, peaks)
    safety, readings, warnings = assess(
        structure,
        [blade.loaded(each) for each in instants],
        [blade.loaded(each) for each in to_buckle],
        at_half_length=at_half_length,
    )
    if "tsai_hill" not in readings[0].worst:
        return safety, {}, warnings
    reading, own = max(zip(readings, records), key=lambda pair: pair[0].worst["tsai_hill"].exposure)
    hill = reading.plies["tsai_hill"]
    point = int(hill.value.argmax())
    at = point, hill.ply[point], hill.face[point]
    standing = strength.residual.stresses[at] if strength.residual else 0.0
    stresses = own @ ply_laws(strength, blade, *at).T + standing
    return safety, dict(zip(("sigma1", "sigma2", "tau12"), stresses.T)), warnings


def _exposures_in_parts(
    strength: Strength, core: SolidCore | None, blade: ModalBlade, amplitudes: Floats
) -> Floats:
    """Some states at a time, on two threads. The first goes alone, to make what the checks keep."""
    check, at_once = partial(_exposures, strength, core, blade), _AT_ONCE // strength.fem.size + 8
    parts = np.array_split(amplitudes[1:], 2 * (1 + len(amplitudes) // (2 * at_once)))
    with serial_blas():
        first = check(amplitudes[:1])
        return np.hstack([first, *side_by_side(check, [p for p in parts if len(p)], True)])


def _exposures(
    strength: Strength, core: SolidCore | None, blade: ModalBlade, amplitudes: Floats
) -> Floats:
    """The largest by each ply criterion and each other check but the bolts', (checks, states)."""
    moved = blade.displacements(amplitudes)
    strains = strength.fem.strains(moved, 8 if strength.checks else 6)
    strains = np.moveaxis(strength.points.strains(strains), 2, 0)
    rows = [*strength.plies.worst(strains[..., :6], CRITERIA).values()]
    rows += [core.largest(moved)] if core else []
    for check in strength.checks:
        pressures = blade.pressures(amplitudes)[strength.points.shell[check.at]].T
        states = zip(strains[:, check.at], pressures)
        rows.append(np.array([check.exposures(*state).max() for state in states]))
    return np.reshape(rows, (-1, len(amplitudes)))


def _all_round(simulation: Simulation, history: History, kind: int, at: set[int]) -> list[Floats]:
    """The amplitudes at some instants. A rotor that hardly turns may also stand at other azimuths."""
    kept = history.at(np.isin(np.arange(len(history.loads)), list(at)))
    states = [*simulation.amplitudes(kept, kind)]
    if simulation.azimuth is None and history.loads[:, kind, DIP].max() < 0.95:
        for azimuth in np.pi * np.array([1.0, 0.5, 1.5] if simulation.weighed else [1.0]):
            states += [*simulation.turned(kept, kind, azimuth)]
    return states


def _buckling_instants(moment: Floats, scores: Floats, depth: Floats, sealed: bool) -> set[int]:
    """Both extremes of the root moment, and of the two main ways in which the blade strains.

    The water also squeezes a sealed blade, so it takes those of the moment while it is deepest.
    """
    instants = {
        int(way(each)) for each in (moment, *scores.T[:2]) for way in (np.argmax, np.argmin)
    }
    if sealed:
        deep = np.flatnonzero(depth >= np.quantile(depth, 0.8))
        instants |= {int(depth.argmax()), *deep[[moment[deep].argmax(), moment[deep].argmin()]]}
    return instants


def tip_deflection(simulation: Simulation, history: History) -> Floats:
    """The largest downstream movement of any point of the tip at each time, on the blade that bends most."""
    if (blade := simulation.blade) is None:
        return np.zeros(len(history.totals))
    law, series = blade.read_shape(blade.influence.sections.tip_movement), []
    for kind in range(len(simulation.kinds)):
        moved = simulation.measured(history, kind, law)
        series.append(moved[np.arange(len(moved)), np.abs(moved).argmax(axis=1)])
    return max(series, key=lambda own: np.abs(own).max())


def cavitation_in_time(turbine: Turbine, run: Run) -> tuple[Cavitation | None, list[CodedWarning]]:
    """The lowest margin and ratio of any blade at any time, under the pressure of the waves."""
    if not turbine.knows_cpmin:
        return None, []
    rotor, lowest = turbine.rotor, []
    first = (run.simulation.azimuth or 0.0) + run.simulation.omega * run.time
    for blade in range(rotor.blades):
        azimuth = first + 2 * np.pi * blade / rotor.blades
        head, slope = run.heads[:, blade].T
        level, sinking = turbine.hub_depth + head[:, None], slope - np.cos(azimuth)
        for part in (slice(k, k + _IN_CACHE) for k in range(0, len(head), _IN_CACHE)):
            depth = level[part] + np.outer(sinking[part], rotor.distance)
            speed, cpmin = np.moveaxis(run.history.suction[part, blade], 2, 0).copy()
            margin = cavitation_margin(turbine.water, depth, speed, cpmin)
            lowest.append(np.fmin.reduce([margin, cavitation_ratio(margin, cpmin)], axis=1))
    return lowest_cavitation(rotor.radius, *np.fmin.reduce(lowest))


def pitch_checks(
    simulation: Simulation, preload_deg: float | None, dt: float, pitch_deg: Floats
) -> tuple[PitchStability | None, list[CodedWarning]]:
    """The stability of any spring, and warnings."""
    if not simulation.spring:
        return None, []
    grows, stiff = simulation.pitch_growth(dt) >= 1, simulation.steady.spring.stiffness > 0
    on_stops = np.isclose(pitch_deg[:, None], np.degrees(simulation.spring.stops), atol=1e-6)
    stopped = float(on_stops.any(axis=1).mean())
    warnings = warn_if(
        grows,
        "pitch_unstable",
        "The pitch is dynamically unstable: without friction, a small disturbance grows.",
    )
    warnings += warn_if(
        stopped,
        "on_end_stop",
        f"The blade is on an end stop for {stopped:.1%} of the time. Impacts are not resolved.",
    )
    stability = PitchStability(
        preload_deg=preload_deg,
        statically_stable=stiff,
        dynamically_stable=stiff and not grows,
        share_on_stops=stopped,
    )
    return stability, warnings


def flap_warnings(totals: Floats) -> list[CodedWarning]:
    """Warnings where the middle of the flap leaves attached-flow theory."""
    swing = np.degrees(np.ptp(totals[..., INCIDENCE], axis=0).max() / 2)
    return [
        *warn_if(
            swing > ATTACHED_SWING_DEG,
            "flow_separates",
            f"The incidence at the flap swings by {swing:.3g}°. Past {ATTACHED_SWING_DEG:g}° the flow "
            "separates, and the flap's model does not hold.",
        ),
        *flap_angle_warnings(totals[..., FLAP_ANGLE]),
    ]
