"""The blade's outer surface for a mould, in millimetres, as CAD and CAM tools expect."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from bt_design.arrays import Floats
from bt_design.formats.gmsh_session import gmsh_session
from bt_design.formats.text import replacing
from bt_design.geometry.hull import blade_sides, cosine_lines, hull_of
from bt_design.geometry.loft import Loft

_MM = 1000.0
_SAG = 2e-5  # of the chord: how far a straight line between sections may be from the loft


def mould_sections(loft: Loft) -> Floats:
    """Radii that include every station, close enough that ruling between them is true."""
    x = cosine_lines(16)
    radii = [loft.radius[:1]]
    kinks = (
        loft.radius
        if loft.extra is None
        else np.union1d(loft.radius.round(9), loft.extra[0].round(9))
    )
    for inner, outer in zip(kinks, kinks[1:]):
        z = np.array([inner, (inner + outer) / 2, outer])
        first, middle, last = blade_sides(loft, z, x)
        sag = np.linalg.norm(middle - (first + last) / 2, axis=-1).max() / loft.chord_at(z).max()
        radii.append(np.linspace(inner, outer, max(int(np.ceil(np.sqrt(sag / _SAG))), 1) + 1)[1:])
    return np.concatenate(radii)


def write_stl(path: Path, loft: Loft) -> None:
    """A watertight binary STL."""
    import meshio

    z, x = mould_sections(loft), cosine_lines(120)
    z = np.union1d(z.round(9), np.linspace(z[0], z[-1], 200).round(9))
    hull = hull_of(blade_sides(loft, z, x), z, x, layers=1)
    points, index = np.unique(
        (_MM * hull.points).round(7).astype("f4") + 0, axis=0, return_inverse=True
    )
    triangles = index.ravel()[hull.panels[:, [[0, 1, 2], [0, 2, 3]]]].reshape(-1, 3)
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    with replacing(path) as draft:
        meshio.write(draft, meshio.Mesh(points, [("triangle", triangles)]), "stl", binary=True)


def write_step(path: Path, loft: Loft) -> None:
    """One solid, ruled between spline sections."""
    z = mould_sections(loft)
    corners = sorted({corner for shape in loft.shapes for corner in shape.corners})
    x = np.array([0.0, *corners, 1.0]) if corners else cosine_lines(60)
    sides = _MM * blade_sides(loft, z, x)
    with gmsh_session() as gmsh, replacing(path) as draft:
        occ, wires = gmsh.model.occ, []
        for section in sides:
            upper, lower = ([occ.addPoint(*point) for point in side] for side in section)
            for end in (0, -1):
                if np.linalg.norm(section[0, end] - section[1, end]) < 1e-4:
                    lower[end] = upper[end]
            runs = [upper, [upper[-1], lower[-1]], lower[::-1], [lower[0], upper[0]]]
            if corners:
                runs = [[a, b] for run in runs for a, b in zip(run, run[1:])]
            curves = [
                occ.addSpline(run) if len(run) > 2 else occ.addLine(*run)
                for run in runs
                if run[0] != run[-1]
            ]
            wires.append(occ.addWire(curves))
        occ.addThruSections(wires, makeSolid=True, makeRuled=True)
        for dimension in (1, 0):  # what is left of the construction
            occ.remove(occ.getEntities(dimension))
        occ.synchronize()
        named = draft.with_name(f"{draft.name}.step")
        try:
            with _silenced():
                gmsh.write(str(named))
            named.replace(draft)
        finally:
            named.unlink(missing_ok=True)


@contextmanager
def _silenced() -> Iterator[None]:
    """OpenCASCADE reports on the process's standard output, which --json must keep clean."""
    sys.stdout.flush()
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nowhere)
