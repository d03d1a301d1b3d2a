"""What the time stepping needs of each radius, from the steady state that it starts in."""

import numpy as np

from bt_design.arrays import Floats
from bt_design.coupling.section_steps import BladeElements, in_lanes
from bt_design.coupling.steady import Equilibrium
from bt_design.foils.adjust import section_line
from bt_design.foils.polar import Polar
from bt_design.foils.tables import Tables
from bt_design.hydro.dynamic_inflow import wake_times
from bt_design.hydro.flap import FlapHinge, balancing_preload, flap_terms
from bt_design.hydro.lookup import blend_for
from bt_design.hydro.rotor import Rotor
from bt_design.hydro.rotor_flaps import RotorFlaps, flap_cover


def blade_elements(steady: Equilibrium) -> BladeElements:
    """Reynolds numbers, stall delay and the wake's time constants are those of the steady state."""
    flow, rotor = steady.flow, steady.flow.rotor
    r, tip, hub, half = rotor.radius, rotor.tip_radius, rotor.hub_radius, rotor.blades / 2
    safe, reynolds = np.maximum(r, 1e-12), flow.mean(steady.sections.reynolds)[0]
    tables = _section_tables(rotor, reynolds)
    polars = [Polar(tables.alpha, values) for values in tables.values]
    lines = np.array(list(map(section_line, polars, flow.delay.T)))
    ct = steady.totals[0] / (flow.density / 2 * rotor.area * flow.speed**2)
    force, shares = rotor.weights[0], np.array([rotor.blades, rotor.blades, 1.0])
    covered, preload, terms = np.zeros_like(r), np.zeros_like(r), np.zeros(10)
    if flaps := flow.flaps:
        covered, preload = flaps.cover, flaps.preload
        terms = np.array([*flap_terms(flaps.hinge.position)[:7], *flaps.hinge[1:]])
    loaded = np.flatnonzero(rotor.chord * rotor.loaded)
    middle = np.average(r, weights=covered * force + 1e-300)
    return BladeElements(
        *(r, rotor.chord, rotor.angle, rotor.pitch_axis),
        loaded=in_lanes(loaded),
        solidity=half * rotor.chord / (np.pi * safe) * rotor.loaded,
        exponents=np.array(
            [half * (tip - r) / safe, half * (r - hub) / hub if hub else -np.ones_like(r)]
        ),
        glauert=rotor.glauert,
        wake_times=wake_times(rotor, ct, flow.speed),
        line=lines,
        polars=tables,
        at_no_lift=np.array([polar.at(line[:1])[0, 1:3] for polar, line in zip(polars, lines)]),
        stretch=rotor.stretch,
        skew=flow.skew,
        sideways=np.sign(flow.speed) * rotor.sideways(np.array([[np.pi / 2], [0.0]])),
        beddoes=False,
        curving=flow.omega * rotor.curving,
        weights=np.ascontiguousarray(rotor.total_weights[:, :2] / shares[:, None, None]),
        density=float(flow.density),
        moment_share=float(flow.pitching_moment),
        flap=np.column_stack([covered, preload]),
        flap_terms=terms,
        flap_middle=int(np.abs(r[loaded] - middle).argmin()),
    )


def _section_tables(rotor: Rotor, reynolds: Floats) -> Tables:
    """One table for each radius, blended from its foils' at its Reynolds number."""
    tables, values, given = rotor.tables, [], []
    for (inner, outer), share, number in zip(rotor.foil, rotor.foil_share, reynolds):
        rows, weights = map(np.array, blend_for(tables, inner, outer, share, number)[0])
        used = rows[weights > 0]
        values.append((weights[weights > 0, None, None] * tables.values[used]).sum(axis=0))
        given.append((tables.given[used, 0].max(), tables.given[used, 1].min()))
    return tables._replace(
        values=np.array(values),
        reynolds=np.array(reynolds),
        given=np.array(given),
        first=np.arange(len(values) + 1),
    )


def preloaded_flaps(
    hinge: FlapHinge, span: tuple[float, float], in_line: Equilibrium
) -> RotorFlaps:
    """Flaps on a part of the span, preloaded to lie in line in a steady state that has none."""
    flow, rotor = in_line.flow, in_line.flow.rotor
    lines = blade_elements(in_line).line.T
    unit = flow.density / 2 * (in_line.sections.speed * rotor.chord) ** 2
    preload = flow.mean(balancing_preload(hinge, unit, in_line.sections.alpha - lines[0]))[0]
    return RotorFlaps(
        hinge, flap_cover(span, rotor.radius) * rotor.loaded, preload, lines[0], lines[4:]
    )
