"""Shell meshes with named regions, read through meshio, or made by gmsh from a .geo file."""

import io
import tempfile
from collections.abc import Mapping
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from bt_design import limits
from bt_design.arrays import Floats, Ints
from bt_design.errors import InputError, located
from bt_design.formats.gmsh_session import gmsh_session
from bt_design.formats.text import check_file

_CORNERS = {"quad": [0, 1, 2, 3], "triangle": [0, 1, 2, 2]}


@dataclass(frozen=True, eq=False)
class ShellFile:
    """Corner nodes only. A triangle repeats its last node."""

    nodes: Floats
    cells: Ints
    regions: dict[str, Ints]  # cells by name
    node_sets: dict[str, Ints]  # the nodes of every named set, of any dimension


def read_shells(path: Path, parameters: Mapping[str, float]) -> ShellFile:
    """The surface elements of a mesh file. `parameters` set the constants of a .geo file."""
    check_file(path, limits.MESH_FILE_BYTES)
    with located(path):
        if path.suffix.lower() != ".geo":
            if parameters:
                raise InputError("parameters apply only to a .geo file")
            return _shells(_read(path))
        with gmsh_session() as gmsh, tempfile.TemporaryDirectory() as folder:
            for name, value in parameters.items():
                gmsh.parser.setNumber(name, [value])
            gmsh.merge(str(path))
            gmsh.model.mesh.generate(2)
            gmsh.write(f"{folder}/made.msh")
            return _shells(_read(Path(folder, "made.msh")))


def _read(path: Path) -> Any:
    import meshio

    try:  # meshio prints as it tries each format, and exits if none fits
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            return meshio.read(path, "gmsh" if path.suffix.lower() == ".msh" else None)
    except (Exception, SystemExit) as error:
        cause = str(error) if isinstance(error, Exception) else ""
        raise InputError(f"meshio cannot read it{f' ({cause})' * bool(cause)}") from None


def _shells(mesh: Any) -> ShellFile:
    cells: list[Ints] = []
    regions: dict[str, list[Ints]] = {}
    node_sets = {name: [np.asarray(nodes)] for name, nodes in mesh.point_sets.items()}
    for index, block in enumerate(mesh.cells):
        corners = _CORNERS.get(block.type.rstrip("0123456789"))
        for name, members in _named(mesh, index).items():
            node_sets.setdefault(name, []).append(block.data[members].ravel())
            if corners:
                regions.setdefault(name, []).append(sum(map(len, cells)) + members)
        if corners:
            cells.append(block.data[:, corners].astype(np.int64))
    if not cells:
        raise InputError(
            "holds no triangles or quadrilaterals; name the surfaces as physical groups"
        )
    nodes, joined = np.asarray(mesh.points, float), np.vstack(cells)
    if (
        nodes.shape[1] != 3
        or not np.isfinite(nodes).all()
        or not 0 <= joined.min() <= joined.max() < len(nodes)
    ):
        raise InputError("its elements need nodes with three finite coordinates")
    return ShellFile(
        nodes,
        joined,
        {name: np.concatenate(parts) for name, parts in regions.items()},
        {name: np.concatenate(parts) for name, parts in node_sets.items()},
    )


def _named(mesh: Any, index: int) -> dict[str, Ints]:
    """The named sets of one block of cells. Without names, its whole-number tags stand in."""
    sets = {
        name: np.asarray(blocks[index], np.int64)
        for name, blocks in mesh.cell_sets.items()
        if not name.startswith("gmsh:") and index < len(blocks) and blocks[index] is not None
    }
    tags = [
        v[index].ravel()
        for v in mesh.cell_data.values()
        if v[index].size == len(v[index]) and v[index].dtype.kind in "iu"
    ]
    if not sets and tags:
        dimension = mesh.cells[index].dim
        names = {v[0]: name for name, v in mesh.field_data.items() if list(v[1:]) == [dimension]}
        sets = {
            names.get(tag, str(tag)): np.flatnonzero(tags[0] == tag) for tag in np.unique(tags[0])
        }
    return {name: members for name, members in sets.items() if len(members)}
