"""Many operating points of a rigid rotor, solved together. Each is as `steady_point` would give it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import fields
from itertools import chain
from typing import Any, NamedTuple, TypeVar

import numpy as np

from bt_design.analysis.build.operation import fastest_rate
from bt_design.analysis.build.turbine import Turbine
from bt_design.analysis.steady.points import cavitation_warnings, span_fields, swing
from bt_design.analysis.steady.results import Cavitation, FlowSpan, RigidLoads, SteadyPoint
from bt_design.analysis.structural.results import Safety
from bt_design.arrays import Flags, Floats, Ints
from bt_design.case.flow import Operation
from bt_design.compiled import side_by_side
from bt_design.constants import RPM
from bt_design.coupling.channel import channel_warnings
from bt_design.coupling.control import ABOVE_RATED, is_above_rated, regulated
from bt_design.coupling.steady import CONVERGED, NOT_CONVERGED
from bt_design.hydro.bemt import UNSOLVED, SectionFlow, flow_warnings
from bt_design.hydro.loads import RotorFlow
from bt_design.hydro.momentum import rotor_coefficients
from bt_design.progress import counted
from bt_design.warning import distinct

_Record = TypeVar("_Record")
_BATCH = 20_000  # the most sections that are solved in one call


class _Solved(NamedTuple):
    """A batch. Each array has a row for each point."""

    speed: Floats
    omega: Floats
    equivalent: Floats
    valid: Flags  # whether any channel's theory holds
    met: Flags  # and whether its search converged
    flags: Ints
    totals: Floats  # (3, points, azimuths) as if every blade were at that azimuth
    span: dict[str, Floats]
    margins: Floats | None  # Turbine.cavitation


def rigid_points(
    turbine: Turbine, operation: Operation, speed: Floats, omega: Floats
) -> list[SteadyPoint]:
    """The results at flow speeds and rotation rates, under an operation's control."""

    def solve(part: slice) -> list[SteadyPoint]:
        solved = _solve(turbine, operation, speed[part], omega[part])
        return _points(turbine, solved, operation.rated_power)

    pairs = len(speed) * turbine.profile.size / (2 * _BATCH)  # the two threads get equal shares
    size = math.ceil(len(speed) / (2 * math.ceil(pairs))) if pairs > 0.2 else len(speed)
    parts, points = [slice(k, k + size) for k in range(0, len(speed), size)], list[SteadyPoint]()
    for group in counted([parts[k : k + 16] for k in range(0, len(parts), 16)], "batch"):
        points += chain(*side_by_side(solve, group, len(group) > 1))
    return points


def _solve(turbine: Turbine, operation: Operation, speed: Floats, omega: Floats) -> _Solved:
    def power_at(rate: Floats, points: Ints) -> Floats:
        flow, sections, *_ = _in_channel(turbine, speed[points], rate)
        return _totals(flow, sections)[1].mean(axis=1) * rate

    omega = regulated(power_at, omega, operation.rated_power, fastest_rate(operation))
    flow, sections, valid, met = _in_channel(turbine, speed, omega)
    top = turbine.where_it_cavitates(flow)
    margins = turbine.cavitation(top, sections if top is flow else _untwisted(top))
    fx, fy = flow.rotor.line_loads(flow.mean(sections.normal), flow.mean(sections.tangential))
    span = span_fields(flow, sections) | {"normal_force": fx, "tangential_force": -fy}
    flags = np.bitwise_or.reduce(sections.flags.reshape(len(speed), -1), axis=1)
    totals = _totals(flow, sections)
    return _Solved(speed, omega, np.ravel(flow.speed), valid, met, flags, totals, span, margins)


def _in_channel(
    turbine: Turbine, speed: Floats, omega: Floats
) -> tuple[RotorFlow, SectionFlow, Flags, Flags]:
    """The flow at the equivalent speeds, whether the theory holds, and whether each search converged."""
    flow = _flow(turbine, speed, omega)
    sections, walls = _untwisted(flow), turbine.confinement(speed)
    if walls is None:
        return flow, sections, np.ones(len(speed), bool), np.ones(len(speed), bool)
    force = flow.density / 2 * np.pi * flow.rotor.swept_radius**2 * speed * abs(speed)
    force[np.abs(speed) <= 1e-50] = np.inf  # still water is not confined
    tried = speed.copy()

    def ct_at(ratios: Floats, points: Ints) -> Floats:
        own = sections
        if len(points) < len(speed) or (ratios * speed != tried).any():  # as all but the first are
            tried[points] = ratios * speed[points]
            own = _untwisted(_flow(turbine, tried[points], omega[points]))
            for kept, new in zip(vars(sections).values(), vars(own).values()):
                if new is not None:
                    kept.reshape(len(speed), -1)[points] = new.reshape(len(points), -1)
        return _totals(flow, own)[0].mean(axis=1) / force[points]

    _, valid, met = walls.equivalents(ct_at)
    return _flow(turbine, tried, omega), sections, valid, met


def _flow(turbine: Turbine, speed: Floats, omega: Floats) -> RotorFlow:
    return turbine.flow(*np.array([speed, omega])[..., None, None])


def _untwisted(flow: RotorFlow) -> SectionFlow:
    return flow.sections(np.zeros((1, 1)))


def _totals(flow: RotorFlow, sections: SectionFlow) -> Floats:
    totals = flow.rotor.totals(*flow.rotor.line_loads(sections.normal, sections.tangential))
    return np.reshape(totals, (3, -1, len(flow.azimuth)))


def _points(turbine: Turbine, solved: _Solved, rated: float | None) -> list[SteadyPoint]:
    rotor, speed, omega, count = turbine.rotor, solved.speed, solved.omega, len(solved.speed)
    thrust, torque, moment = solved.totals.mean(axis=2)
    loads = {"thrust": thrust, "torque": torque, "power": torque * omega, "root_moment": moment}
    figures = {name: own.tolist() for name, own in (loads | {"rpm": omega / RPM}).items()}
    stiff = _records(RigidLoads, count, figures)

    moving = np.abs(speed) > 1e-50
    stream = np.where(moving, speed, 1.0)
    ct, cp = rotor_coefficients(thrust, loads["power"], turbine.water.density, rotor.area, stream)
    for name, own in {"ct": ct, "cp": cp, "tsr": omega * rotor.tip_radius / abs(stream)}.items():
        figures[name] = np.where(moving, own, np.array(None)).tolist()
    if turbine.uneven:
        figures["root_moment_amplitude"] = swing(turbine, solved.totals[2]).tolist()

    span = solved.span | {
        "position": np.tile(rotor.radius, (count, 1)),
        "twist_deg": np.zeros((count, len(rotor.radius))),
        "rigid_normal_force": solved.span["normal_force"].copy(),
        "rigid_tangential_force": solved.span["tangential_force"].copy(),
    }
    cavitation: list[Cavitation | None] = [None] * count
    if solved.margins is not None:
        span["cavitation_margin"] = solved.margins[:, 0]
        cavitation = _lowest_cavitation(rotor.radius, *solved.margins.swapaxes(0, 1))

    clearance, striking = turbine.tip_clearance([(0.0, np.zeros((2, 3)))])
    above = is_above_rated(loads["power"], rated)
    kinds = [own.tolist() for own in (solved.flags, solved.valid, solved.met, above)]
    texts = {  # those before any warning of cavitation, and those after
        (flags, valid, met, above): (
            distinct([*turbine.warnings, *flow_warnings(flags), *channel_warnings(valid, met)]),
            (*striking, *[ABOVE_RATED] * above),
        )
        for flags, valid, met, above in set(zip(*kinds))
    }
    warnings = [
        (*first, *cavitation_warnings(lowest), *last) if lowest else first + last
        for (first, last), lowest in zip(map(texts.__getitem__, zip(*kinds)), cavitation)
    ]
    converged = (solved.met & (solved.flags & UNSOLVED == 0)).tolist()
    columns = figures | {
        "flow_speed": speed.tolist(),
        "equivalent_flow_speed": solved.equivalent.tolist(),
        "converged": converged,
        "status": [CONVERGED if own else NOT_CONVERGED for own in converged],
        "rigid": stiff,
        "baseline": stiff,
        "cavitation": cavitation,
        "span": _records(FlowSpan, count, span),
        "warnings": warnings,
    }
    unmoved = dict.fromkeys(
        ("tip_twist_deg", "tip_deflection", "passive_pitch_deg", "_farthest"), 0.0
    )
    unchecked = {"iterations": 0, "history": (), "safety": Safety()}
    return _records(SteadyPoint, count, columns, tip_clearance=clearance, **unmoved, **unchecked)


def _lowest_cavitation(radius: Floats, margin: Floats, ratio: Floats) -> list[Cavitation | None]:
    """From margins and ratios (points, radii), which are NaN where a section has no speed."""
    least = np.fmin.reduce(margin, axis=1)
    columns = {
        "margin": least.tolist(),
        "position": radius[(margin == least[:, None]).argmax(axis=1)].tolist(),
        "ratio": np.fmin.reduce(ratio, axis=1).tolist(),
    }
    lowest = _records(Cavitation, len(least), columns)
    return [None if still else own for own, still in zip(lowest, np.isnan(least).tolist())]


def _records(
    kind: type[_Record], count: int, columns: Mapping[str, Iterable[Any]], **common: Any
) -> list[_Record]:
    """Dataclasses from columns of their fields, and values that they share. The rest are None.

    They are filled as unpickling fills them, since a frozen class's `__init__` takes far longer.
    """
    blank = dict.fromkeys(field.name for field in fields(kind)) | common  # type: ignore[arg-type]
    rows = [blank.copy() for _ in range(count)]
    for name, column in columns.items():
        for row, value in zip(rows, column):
            row[name] = value
    records = [object.__new__(kind) for _ in rows]
    for record, row in zip(records, rows):
        object.__setattr__(record, "__dict__", row)
    return records
