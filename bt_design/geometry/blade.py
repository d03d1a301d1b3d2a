"""The shell and core mesh of a blade.

Nodes form a grid of (section, column, level). A column runs from the suction side (level 0) to
the pressure side (the last level). Skins use the outer levels; webs, the flat faces of blunt
edges and the core use the levels between.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from bt_design.arrays import Flags, Floats, Ints, interpolate_rows, midpoints, unit
from bt_design.errors import InputError
from bt_design.geometry.columns import Guides, standing
from bt_design.geometry.cover import coverage, in_rows, partial_cover, ramped_thickness, trim
from bt_design.geometry.filling import bond_lines, core_of
from bt_design.geometry.layup import SUCTION, WEB, Layup, Web, stacks_of
from bt_design.geometry.loft import Loft
from bt_design.geometry.mesh import (
    CrossSections,
    Mesh,
    Skin,
    area_vectors,
    cell_middles,
    element_frames,
    grid_quads,
    handedness,
    ring_sections,
    to_lines,
)
from bt_design.geometry.midsurface import Midsurface, check_fit, closed_ends, midsurface
from bt_design.geometry.spacing import graded, round_sections, rows_on_curves
from bt_design.geometry.stress_raisers import StressRaiser
from bt_design.warning import CodedWarning

_WALL_ELEMENTS = 6  # through the height of a web, at least
_COLUMNS_A_LEVEL = 4
_LONGEST_MITRE = 1.5  # of its depth
_FEATHER_EDGE = (
    0.25  # the share of a skin's thickness below which it takes less than its share of a load
)
_SIDE_NAMES = ("suction side", "pressure side")


@dataclass(frozen=True, eq=False)
class _Patch:
    """Elements of one part. Every array has one row an element."""

    quads: Ints
    inward: Floats
    toward: Floats  # where positive ply angles turn
    thickness: Floats
    first_face: Floats
    cell: Floats
    region: Ints
    chord_fraction: Floats


def mesh_lines(
    loft: Loft,
    layup: Layup,
    chordwise: int,
    spanwise: int,
    raisers: Sequence[StressRaiser],
    fine_tail: bool,
) -> tuple[Floats, Floats]:
    """Radii, and chord fractions (radii, side, points), of lines that follow the layers and webs."""
    knots = [k for c in layup.layers for k in c.knots] + [k for w in layup.webs for k in w.knots]
    ends = [end for layer in layup.layers for end in layer.span]
    longest = rows_on_curves(loft) if loft.axis.smooth else None
    wanted = list(dict.fromkeys([*loft.radius, *knots]))
    z = graded(loft.radius[0], loft.radius[-1], spanwise, raisers, wanted, ends, longest)
    shapes = list(dict.fromkeys(loft.shapes))
    corners = [corner for shape in shapes for corner in shape.corners]
    guides = Guides(z, loft.chord_at(z), layup.skin, layup.webs, corners)
    return z, guides.lines(round_sections(chordwise, guides, shapes, fine_tail, layup.inside))


def mesh_blade(loft: Loft, layup: Layup, z: Floats, x: Floats, core_layers: int = 1) -> Mesh:
    """Mesh a blade on the given lines, clamped at the first."""
    x = np.broadcast_to(x, (len(z), 2, x.shape[-1]))
    cover, places = coverage(layup.skin, z, x), cell_middles(x)
    plies = cover * in_rows(layup.skin, z[:-1], z[1:])[:, None, None]
    laid = plies.sum(axis=-1)
    _check_covered(laid, z, places)
    outer = loft.sections(z, x)
    check_fit(outer, z, places.mean(axis=1), laid if layup.inside else laid / 2)
    web_columns = [column_of(web, z, x) for web in layup.webs]
    slight = layup.inside * to_lines(laid[:, :, [0, -1]].mean(axis=1), 0) / 2
    outer = _without_slivers(outer, slight)
    heights = np.maximum(outer[:, 0, [0, -1], 1] - outer[:, 1, [0, -1], 1], 0)
    face_room = np.minimum(laid[:, :, [0, -1]], midpoints(heights)[:, None])
    if layup.inside:
        plumb = np.isin(np.arange(x.shape[2]), web_columns)
        middle = midsurface(
            _without_slivers(
                _inside_faces(loft, z, x, face_room, heights), np.where(heights > 0, 0.0, np.inf)
            ),
            laid,
            ramped_thickness(layup.skin, z, x, loft.chord_at(z)),
            plumb,
        )
    else:
        middle = Midsurface(outer, np.zeros(outer.shape[:3]), laid, *_open_cavity(laid))

    levels = _levels(layup, x.shape[2] - 1, core_layers, heights.max() > 0.02 * loft.chord.min())
    sides, surface = loft.place(z, middle.points), loft.place(z, outer)
    share = np.linspace(0, 1, levels + 1)[:, None]
    xyz, outside = (
        s[:, 0, :, None] * (1 - share) + s[:, 1, :, None] * share for s in (sides, surface)
    )
    grid = np.arange(xyz.size // 3).reshape(xyz.shape[:3])
    closed = closed_ends(outer)
    for end in (0, -1):
        grid[closed[:, end], end] = grid[closed[:, end], end, levels // 2, None]
    nodes = xyz.reshape(-1, 3)

    patches = [_skins(nodes, grid, places, trim(plies, middle.room), middle, layup.inside)]
    for end in (0, -1):
        face = trim(plies[:, :, end], face_room[:, :, end]) if layup.inside else plies[:, :, end]
        patches.append(_face(nodes, grid, end, face, ~(closed[:-1, end] & closed[1:, end])))
    patches += [_web(nodes, grid, z, x, layup, k, column) for k, column in enumerate(web_columns)]
    shells = _join(patches, len(layup.layers))

    corners = nodes.take(shells.quads, axis=0)
    row, column = shells.cell.astype(int).T
    buried = midpoints(middle.depth.sum(axis=1))[row, column]
    height = midpoints(np.linalg.norm(sides[:, 0] - sides[:, 1], axis=-1))[row, column]
    volume_share = np.where(
        shells.region >= WEB, np.maximum(1 - buried / (height + 1e-300), 0), 1.0
    )
    volume = np.linalg.norm(area_vectors(corners), axis=1) * shells.thickness.sum(axis=1)
    laminate_volume = np.bincount(row, volume * volume_share)
    core = core_of(layup, nodes, grid, core_layers, middle, plies, surface, laminate_volume)
    used = np.zeros(len(nodes), bool)
    used[shells.quads] = True
    if core is not None:
        used[core.hexes] = True
    number = np.cumsum(used) - 1
    if core is not None:
        core.hexes[:] = number[core.hexes]
    nodes = nodes[used]
    layers = layup.layers
    hand = handedness(element_frames(corners, shells.inward), shells.toward)
    stacks = stacks_of(
        layers, shells.thickness, corners[..., 2].mean(axis=1), shells.first_face, hand
    )
    ring, weight = _rings(
        grid, sides, to_lines(np.minimum(middle.room / laid / _FEATHER_EDGE, 1), 0)
    )
    touching = middle.bonded[:, :0:-1] > 0  # from the tail forward
    return Mesh(
        nodes=nodes,
        quads=number[shells.quads],
        inward=shells.inward,
        stacks=stacks,
        fixed=np.repeat(nodes[:, 2:] < (z[0] + z[1]) / 2, 6, axis=1),
        layers=layers,
        core=core,
        sections=_with_girth(
            ring_sections(nodes, loft.axis.position(z), number[ring], weight, (-2, -1)), x.shape[2]
        ),
        cell=shells.cell,
        region=shells.region,
        region_names=_SIDE_NAMES + tuple(web.name for web in layup.webs),
        chord_fraction=shells.chord_fraction,
        skin=Skin(
            number[grid[:, :, [0, -1]]].swapaxes(1, 2),
            x,
            outside.reshape(-1, 3)[used],
            x.shape[2] - 1 - touching.cumprod(axis=1).sum(axis=1),
        ),
        trimmed=np.pad((middle.room < laid * (1 - 1e-9)).ravel(), (0, len(row) - laid.size)),
        volume_share=volume_share,
        cover=partial_cover(layers, cover.reshape(laid.size, -1), len(row)),
        bond_lines=bond_lines(layup, z, xyz.reshape(-1, 3), grid, web_columns, used),
        warnings=_warnings(layup, outer, z, x, laid),
    )


def _open_cavity(laid: Floats) -> tuple[Floats, Floats]:
    return np.ones_like(laid[:, 0]), np.zeros_like(laid[:, 0])


def _levels(layup: Layup, columns: int, core_layers: int, tall_faces: bool) -> int:
    """Elements up a column: even, and a multiple of the core's layers."""
    step = int(np.lcm(core_layers, 2))
    wall = max(_WALL_ELEMENTS, columns // _COLUMNS_A_LEVEL)
    return step * -(-wall // step) if layup.webs or tall_faces else step


def column_of(web: Web, z: Floats, x: Floats) -> int:
    """The line that a web stands on."""
    misfit = np.abs(x - web.feet.at(z)[..., None]).sum(axis=1)
    return int(((standing(web, z) + 1e-9) @ misfit).argmin())


def _check_covered(laid: Floats, z: Floats, places: Floats) -> None:
    if (laid <= 0).any():
        row, side, column = np.argwhere(laid <= 0)[0]
        raise InputError(
            f"no ply covers the {_SIDE_NAMES[side]} at r = {midpoints(z)[row]:.4g} m, "
            f"{places[row, side, column]:.0%} of the chord"
        )


def _without_slivers(outer: Floats, least: Floats) -> Floats:
    """Sections with each blunt end closed where it is thinner than `least`, (sections, 2)."""
    ends = outer[:, :, [0, -1]]
    thin = (ends[:, 0, :, 1] - ends[:, 1, :, 1] < least)[:, None, :, None]
    outer[:, :, [0, -1]] = np.where(thin, ends.mean(axis=1, keepdims=True), ends)
    return outer


def _inside_faces(loft: Loft, z: Floats, x: Floats, room: Floats, heights: Floats) -> Floats:
    """Sections whose blunt ends are drawn back along the skin, to the mitre with the laminate on their faces.

    Where the skin turns by θ onto a face whose middle lies at a depth d, that is d tan(θ/2) from the corner.
    """
    points = loft.sections(z, x)
    if not heights.any():
        return points
    steps = np.diff(points, axis=2)
    along = np.cumsum(np.pad(np.linalg.norm(steps, axis=3), ((0, 0), (0, 0), (1, 0))), axis=2)
    run, rise = np.moveaxis(unit(steps[:, :, [0, -1]]), 3, 0)
    mitre = np.minimum(
        run / np.maximum(1 + rise * [[1.0, -1.0], [-1.0, 1.0]], 1e-9), _LONGEST_MITRE
    )
    back = mitre * np.minimum(to_lines(room.mean(axis=1), 0), heights)[:, None] / 2
    nose, tail, behind = back[..., :1], back[..., 1:], along[..., -1:] - along
    drawn = along + np.maximum(nose - along / 2, 0) - np.maximum(tail - behind / 2, 0)
    return loft.sections(z, interpolate_rows(drawn, along, x))


def _directions(nodes: Floats, quads: Ints) -> tuple[Floats, Floats]:
    """For grid cells: the way from corner 0 to corner 1, and that direction × span."""
    corners = nodes.take(quads, axis=0)
    along = corners[..., 1, :] - corners[..., 0, :] + corners[..., 2, :] - corners[..., 3, :]
    return along, area_vectors(corners)


def _skins(
    nodes: Floats, grid: Ints, places: Floats, plies: Floats, middle: Midsurface, inside: bool
) -> _Patch:
    quads = grid_quads(grid[:, :, [0, -1]]).swapaxes(1, 2)
    aft, downstream = _directions(nodes, quads)
    row, side, column = np.indices(quads.shape[:3]).reshape(3, -1)
    depth = midpoints(middle.depth)
    depth = (depth[..., :-1] + depth[..., 1:]) / 2 if inside else plies.sum(axis=-1) / 2
    return _Patch(
        quads=quads.reshape(-1, 4),
        inward=downstream.reshape(-1, 3) * np.where(side == SUCTION, -1.0, 1.0)[:, None],
        toward=-aft.reshape(-1, 3),
        thickness=plies.reshape(len(row), -1),
        first_face=-depth.ravel(),
        cell=np.column_stack([row, column]).astype(float),
        region=side,
        chord_fraction=places.ravel(),
    )


def _wall(
    nodes: Floats, grid: Ints, column: int, present: Flags
) -> tuple[Ints, Ints, Ints, Floats, Floats]:
    """Quads up a column in some rows: with their rows, sides, and the ways down and aft."""
    quads = grid_quads(grid[:, column])[present]
    down, aft = _directions(nodes, quads.reshape(-1, 4))
    levels = quads.shape[1]
    row = np.repeat(np.flatnonzero(present), levels)
    side = np.tile(np.arange(levels) // (levels // 2), len(quads))
    return quads.reshape(-1, 4), row, side, down, aft


def _face(nodes: Floats, grid: Ints, end: int, plies: Floats, present: Flags) -> _Patch:
    """The flat face of a blunt edge. Each side's plies carry on to the middle of it."""
    quads, row, side, down, aft = _wall(nodes, grid, end, present)
    facing = 1.0 if end == 0 else -1.0
    thickness = plies[row, side]
    return _Patch(
        quads=quads,
        inward=facing * aft,
        toward=facing * down * np.where(side == SUCTION, 1.0, -1.0)[:, None],
        thickness=thickness,
        first_face=-thickness.sum(axis=1) / 2,
        cell=np.column_stack([row, np.full(len(row), end % (grid.shape[1] - 1))]).astype(float),
        region=side,
        chord_fraction=np.full(len(row), float(end != 0)),
    )


def _web(
    nodes: Floats, grid: Ints, z: Floats, x: Floats, layup: Layup, index: int, column: int
) -> _Patch:
    web, centre = layup.webs[index], midpoints(z)
    present = (web.span[0] < centre) & (centre < web.span[1])
    quads, row, _, down, aft = _wall(nodes, grid, column, present)
    own = in_rows(web.layers, z[row], z[row + 1])
    if (bare := own.sum(axis=1) <= 0).any():
        raise InputError(f"no ply covers {web.name} at r = {centre[row[bare][0]]:.4g} m")
    before = len(layup.skin) + sum(len(other.layers) for other in layup.webs[:index])
    return _Patch(
        quads=quads,
        inward=aft,
        toward=-down,
        thickness=np.pad(own, ((0, 0), (before, 0))),
        first_face=-own.sum(axis=1) / 2,
        cell=np.column_stack([row, np.full(len(row), column)]).astype(float),
        region=np.full(len(row), WEB + index),
        chord_fraction=midpoints(x[:, :, column].mean(axis=1))[row],
    )


def _join(patches: list[_Patch], plies: int) -> _Patch:
    parts = {name: [getattr(patch, name) for patch in patches] for name in vars(patches[0])}
    parts["thickness"] = [np.pad(t, ((0, 0), (0, plies - t.shape[1]))) for t in parts["thickness"]]
    return _Patch(**{name: np.concatenate(arrays) for name, arrays in parts.items()})


def _rings(grid: Ints, sides: Floats, kept: Floats) -> tuple[Ints, Floats]:
    """Both skins' nodes, weighted by their share of the girth, then the ends of the chord line.

    Each column counts by the share that is `kept`, so that a feather edge takes no load.
    """
    length = kept * np.linalg.norm(np.diff(sides, axis=2), axis=-1)
    weight = np.pad(length, ((0, 0), (0, 0), (0, 1))) + np.pad(length, ((0, 0), (0, 0), (1, 0)))
    ends = grid[:, [0, -1], grid.shape[2] // 2]
    ring = np.hstack([grid[:, :, 0], grid[:, :, -1], ends])
    return ring, np.pad(weight.reshape(len(grid), -1), ((0, 0), (0, 2)))


def _with_girth(sections: CrossSections, a_side: int) -> CrossSections:
    """Add half the way from each ring point's neighbour before to the one after."""
    loop = np.concatenate([np.arange(a_side), 2 * a_side - 1 - np.arange(a_side)])
    nodes = sections.points.indices.reshape(len(sections.z), -1)
    beside, steps = np.repeat(nodes[..., None], 2, axis=2), np.zeros((*nodes.shape, 2))
    beside[:, loop] = nodes[:, np.column_stack([np.roll(loop, -1), np.roll(loop, 1)])]
    steps[:, loop] = 0.5, -0.5
    girth = steps.ravel(), beside.ravel(), np.arange(0, steps.size + 1, 2)
    return replace(sections, girth=csr_array(girth, sections.points.shape))


def _warnings(
    layup: Layup, outer: Floats, z: Floats, x: Floats, laid: Floats
) -> tuple[CodedWarning, ...]:
    height = midpoints(outer[:, 0, :, 1] - outer[:, 1, :, 1])
    height = (height[:, :-1] + height[:, 1:]) / 2
    taken = laid.sum(axis=1) / (1 if layup.inside else 2)
    touching = ((taken > height) * np.diff(midpoints(x.mean(axis=1)))).sum(axis=1)
    fullness = (taken / height)[np.arange(len(height)), height.argmax(axis=1)]
    warnings = list(layup.warnings)
    if touching.max() > 0.1:
        outcome = (
            "the inner plies are trimmed to fit"
            if layup.inside
            else ('with surface = "mid" the overlap counts twice; use "outer"')
        )
        warnings.append(
            CodedWarning(
                "skins_meet",
                f"The skins meet over {touching.max():.0%} of the chord at "
                f"r = {midpoints(z)[touching.argmax()]:.4g} m: {outcome}.",
            )
        )
    if fullness.max() > 0.5:
        warnings.append(
            CodedWarning(
                "skins_too_thick",
                f"The skins fill {fullness.max():.0%} of the section's thickness at "
                f"r = {midpoints(z)[fullness.argmax()]:.4g} m, beyond the range of a shell model.",
            )
        )
    return tuple(warnings)
