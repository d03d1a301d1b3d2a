"""The loads of a bend test, on the nodes."""

from collections.abc import Callable

import numpy as np

from bt_design.analysis.body import Body
from bt_design.arrays import Floats, Ints, hats, unit
from bt_design.errors import InputError
from bt_design.formats.case import need
from bt_design.formats.schema.structure import BendTest, Load
from bt_design.structure.saddle import Saddles
from bt_design.structure.sections import SectionMap

_MOST_SADDLE_NODES = 2000


def loading(body: Body) -> tuple[Callable[[Floats | None], Floats], list[str]]:
    """A bend test's nodal loads as a function of how far the nodes have moved, and warnings."""
    test: BendTest = need(body.case, "bend_test", "a bend test")
    rings = _rings(body, test) if _has_saddles(body, test) else []
    too_many = sum(map(len, rings)) > _MOST_SADDLE_NODES
    if too_many or not rings:
        note = f"Saddles would hold over {_MOST_SADDLE_NODES:,} nodes, and are left out."
        return lambda moved: _spread(body, test, moved), [note] * too_many
    saddles = Saddles(body.structure, rings, _spread(body, test, None))
    return lambda moved: _spread(body, test, moved) + saddles.forces(moved), []


def applied_loads(body: Body) -> Floats:
    """The loads on the unloaded shape."""
    return loading(body)[0](None)


def check_on_span(body: Body, key: str, position: float) -> None:
    """Refuse a place that is not on the body."""
    root, tip = body.sections.z[[0, -1]]
    if not root - 1e-6 * body.length <= position <= tip + 1e-6 * body.length:
        raise InputError(f"{key}: {position:g} is outside the span, {root:g} to {tip:g} m")


def _spread(body: Body, test: BendTest, moved: Floats | None) -> Floats:
    """Forces keep their direction, and the points that they act through move with the section."""
    rest = body.sections
    sections = rest if moved is None else SectionMap(body.mesh, moved)
    total = np.zeros(body.structure.size)
    for index, load in enumerate(test.loads):
        key, z = f"bend_test.loads.{index}", load.position
        check_on_span(body, f"{key}.position", z)
        force, (along, above) = load.force * unit(np.array(load.direction)), _place(body, load)
        if load.torque:
            total += sections.torque_load(z, -load.torque)  # feathering is a turn about −z
        if body.case.plate:
            if not 0 <= along <= 1:
                raise InputError(f"{key}.chord: must lie on the plate, from 0 to 1")
            total += rest.point_load(rest.chord_point(z, along), force)
        else:
            total += sections.section_load(z, sections.chord_point(z, along, above), force)
    return total


def _place(body: Body, load: Load) -> tuple[float, float]:
    """A load's point in chords of the mesh, whose nodes lie inside a blade's outer shape."""
    if body.loft is None:
        return 0.5 if load.chord is None else load.chord, 0.0
    z, point = np.array([load.position]), np.zeros(3)
    if load.chord is not None:
        point = body.loft.place(z, np.outer(load.chord * body.loft.chord_at(z), [1, 0]))[0]
    return body.sections.in_chords(load.position, point)


def _has_saddles(body: Body, test: BendTest) -> bool:
    """Unless the case says, sections with flat walls have them: a spread force would dent those."""
    if test.saddles is not None:
        return test.saddles
    if body.loft is None:
        return body.case.specimen is not None and not body.is_flat
    return any(shape.corners or np.ptp(shape.heights[:, 0]) > 0.02 for shape in body.loft.shapes)


def _rings(body: Body, test: BendTest) -> list[Ints]:
    """The free nodes of each section that takes a load."""
    mesh, z, sections = body.mesh, body.sections.z, body.sections.sections
    shares = hats(z, np.array([load.position for load in test.loads]))
    free = np.isin(np.arange(len(mesh.nodes)), mesh.quads) & ~mesh.fixed.any(axis=1)
    rings = []
    for section in np.flatnonzero(shares.max(axis=0) > 1e-6):
        own = np.abs(mesh.nodes[:, 2] - z[section]) < 1e-6 * body.length
        points = sections.points[sections.owner == section]
        own[points.indices[points.data > 0.01]] = True
        rings.append(np.flatnonzero(own & free))
        free &= ~own
    return [ring for ring in rings if len(ring) > 3]
