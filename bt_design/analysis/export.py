"""Files for other tools."""

from collections.abc import Mapping
from pathlib import Path

from bt_design.analysis.beam import beam_properties
from bt_design.analysis.bend import applied_loads
from bt_design.analysis.body import Body
from bt_design.analysis.inputs import loft_of
from bt_design.analysis.model import Model
from bt_design.analysis.results import Point
from bt_design.errors import InputError
from bt_design.formats.beamdyn import beamdyn_blade
from bt_design.formats.calculix import calculix_deck
from bt_design.formats.case import Case
from bt_design.formats.mould import write_step, write_stl
from bt_design.formats.text import write_text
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
    if "stl" in targets:
        write_stl(targets["stl"], loft_of(case))
    if "step" in targets:
        write_step(targets["step"], loft_of(case))
    return point
