"""Files for other tools."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from bt_design.analysis.beam import beam_properties
from bt_design.analysis.bend import applied_loads
from bt_design.analysis.body import Body
from bt_design.analysis.inputs import foils_of, loft_of
from bt_design.analysis.model import Model
from bt_design.analysis.results import Point
from bt_design.errors import InputError
from bt_design.foils.extension import extend
from bt_design.formats.aerodyn import blade_file, polar_file
from bt_design.formats.beamdyn import beamdyn_blade
from bt_design.formats.calculix import calculix_deck
from bt_design.formats.case import Case
from bt_design.formats.mould import write_step, write_stl
from bt_design.formats.text import write_text
from bt_design.hydro.rotor import blade_cd_max
from bt_design.version import __version__


def export_files(
    case: Case,
    targets: Mapping[str, Path],
    flow_speed: float | None = None,
    prismatic: bool = False,
) -> Point | None:
    """Write each kind of file. Returns the operating point that gave the loads, if one did."""
    title = f"Written by bt-design {__version__}" + (
        f" from {case._source.name}" if case._source else ""
    )
    model = None if flow_speed is None else Model(case)
    point = model._at_speed(flow_speed) if model and flow_speed is not None else None
    if "calculix" in targets:
        if not (point or case.bend_test):
            raise InputError("a deck needs loads: give a [bend_test], or --flow-speed")
        body = model._body if model else Body(case)
        loads = model._steady.nodal_loads(point) if model and point else applied_loads(body)
        write_text(targets["calculix"], calculix_deck(body.mesh, loads, title))
    if "beamdyn" in targets:
        write_text(targets["beamdyn"], beamdyn_blade(*beam_properties(case, prismatic), title))
    if "aerodyn" in targets:
        _write_aerodyn(case, targets["aerodyn"], point, title)
    if "stl" in targets:
        write_stl(targets["stl"], loft_of(case))
    if "step" in targets:
        write_step(targets["step"], loft_of(case))
    return point


def _write_aerodyn(case: Case, folder: Path, point: Point | None, title: str) -> None:
    """blade.dat, and polar_1.dat and so on in the order of its BlAFID."""
    loft, foils = loft_of(case, with_shapes=False), foils_of(case)
    twist = np.degrees(loft.angle_at(loft.radius)) - (case.rotor.pitch_deg if case.rotor else 0.0)
    if point:
        twist += np.interp(loft.radius, point.span.position, point.span.twist_deg)
    state = f"Loaded twist at {point.flow_speed:g} m/s" if point else "Unloaded twist"
    distinct = list(dict.fromkeys(foils))
    for number, foil in enumerate(distinct, 1):
        full = replace(
            foil, polars=tuple(extend(polar, blade_cd_max(loft)) for polar in foil.polars)
        )
        write_text(folder / f"polar_{number}.dat", polar_file(full, title))
    numbers = [distinct.index(foil) for foil in foils]
    text = blade_file(loft.radius, loft.chord, twist, numbers, f"{state}, without pitch. {title}")
    write_text(folder / "blade.dat", text)
