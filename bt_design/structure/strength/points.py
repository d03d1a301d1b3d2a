"""The points at which strength is checked, and their strains from those of the shells.

This is the one definition of stress behind every safety factor. A shell's own strain is close to
the true mean over its width. A parabola through three such means, round the section, gives the
strain at the middle of each shell and on each edge where its laminate ends or meets another. So the
peak of a panel's bending is found at the web or the edge itself. Beside a stress raiser, that strain
is then averaged along the span (`averaging.py`).
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, diags_array

from bt_design.arrays import Flags, Floats, Ints
from bt_design.composites.stacks import Stacks
from bt_design.geometry.mesh import Mesh
from bt_design.geometry.neighbours import SHARPEST_FOLD, neighbours_of
from bt_design.geometry.stress_raisers import StressRaiser
from bt_design.structure.strength.averaging import nearest_raisers, span_means

_LONGEST_WALK = 24  # shells
_TIP_LAYER = 5.0  # thicknesses


class CheckPoints:
    """The middle of every shell, in their order, and then the edges that end a laminate."""

    def __init__(self, mesh: Mesh, raisers: Sequence[StressRaiser]) -> None:
        self.raisers, self.neighbours = tuple(raisers), neighbours_of(mesh)
        self._ends = self.neighbours.middle[:, :2, 2]
        self._beside = beside = _in_rows(self.neighbours.shell[:, 2:], self._ends)
        self.tip = float(self._ends.max())
        self._along: dict[float, csr_array] = {}
        edge, hand = np.nonzero((self.neighbours.shell[:, 2:] < 0) & (beside[:, ::-1] >= 0))
        middles = np.arange(len(beside))
        self._place(mesh, np.append(middles, edge), np.append(0 * middles, 2 * hand - 1))

    def _place(self, mesh: Mesh, shell: Ints, side: Ints) -> None:
        self.mesh, self.shell = mesh, shell
        self.side = side  # −1 on the shell's left edge, 0 in its middle and 1 on its right edge
        ends = mesh.nodes.take(self.neighbours.nodes[:, 2:], axis=0)
        across = (ends[:, 1, 0] + ends[:, 1, 1] - ends[:, 0, 0] - ends[:, 0, 1]) / 2
        self._width = width = np.sqrt(np.einsum("ei,ei->e", across, across))
        self._across = _parabolas(self._beside, width, *_clear_of_seams(mesh, width, shell, side))
        self.stacks = mesh.stacks.subset(shell).centred()
        self.position = self._ends.mean(axis=1)[shell]
        self._operators: dict[float, csr_array] = {}
        law = np.ascontiguousarray(mesh.stacks.stiffness[:, 6:, 6:].transpose(1, 2, 0))
        (a, b), (c, d) = law[..., shell]
        self._shear_laws = (
            law,
            np.array([[d, -b], [-c, a]]) / (a * d - b * c),
        )  # the shells', and back
        aft = mesh.chord_fraction is not None and mesh.chord_fraction[shell] > 0.5
        self._wedge = np.flatnonzero(self.trimmed[shell] & aft)
        self._freed = _free_across(self.stacks.subset(self._wedge))

    def among(self, which: Ints, mesh: Mesh) -> "CheckPoints":
        """Some of the points, on this mesh or on one that a small step has changed."""
        points = copy(self)
        points._place(mesh, self.shell[which], self.side[which])
        return points

    @property
    def trimmed(self) -> Flags:
        """Whether the inner plies of each shell of the mesh are cut away."""
        return np.broadcast_to(self.mesh.trimmed, len(self.mesh.quads))

    def shear_forces(self, at: Ints) -> Floats:
        """The matrices (points, 2, 8) that give some points' shear forces from their strains.

        They leave out the shear along a junction, a ply's edge or a tip, which is the boundary layer
        of the twisting moment. A plate keeps that.
        """
        own, kept = self.stacks.subset(at), np.ones((len(at), 2))
        if not self.mesh.is_flat:
            kept[:, 0] = self._from_side_edge()[at] > own.depth
            kept *= (self.tip - self.position[at] > _TIP_LAYER * own.depth)[:, None]
        return own.stiffness[:, 6:] * kept[:, :, None]

    def _from_side_edge(self) -> Floats:
        """The width of whole shells between each point's own and the nearest side edge of its laminate."""
        distance = np.full(len(self.shell), np.inf)
        for way in (2, 3):
            at, walked = self.neighbours.shell[self.shell, way], np.zeros(len(self.shell))
            for _ in range(_LONGEST_WALK):
                walked, at = (
                    walked + self._width[at] * (at >= 0),
                    np.where(at >= 0, self.neighbours.shell[at, way], -1),
                )
            distance = np.minimum(distance, np.where(at < 0, walked, np.inf))
        return distance

    def raiser_at(self, position: float) -> StressRaiser | None:
        """The stress raiser over whose length the strain there is averaged."""
        (index,) = nearest_raisers(np.array([position]), self.raisers)
        return self.raisers[index] if index >= 0 else None

    def strains(self, shell_strains: Floats, scale: float = 1.0) -> Floats:
        """Strains (points, 6 or 8, ...) on the middle of each laminate, from those of the shells.

        They are averaged over `scale` times each stress raiser's length. Transverse shear goes by way of
        its forces, which stay smooth where foam tapers away and the strains do not.
        """
        middle = _sheared(at_mid_plane(self.mesh.stacks, shell_strains), self._shear_laws[0])
        found = self._operator(scale) @ middle.reshape(len(middle), -1)
        found = found.reshape(-1, *middle.shape[1:])
        found[self._wedge, :6] = np.einsum("eij,ej...->ei...", self._freed, found[self._wedge, :6])
        return _sheared(found, self._shear_laws[1])

    def swollen_strains(self, shell_strains: Floats, free: Floats, scale: float = 1.0) -> Floats:
        """Six strains in the same way, where the plies have free strains (plies, 2)."""
        found, unheld = self.strains(shell_strains, scale), self.stacks.subset(self._wedge)
        if len(self._wedge):
            own = unheld.free_state(free)
            found[self._wedge] += own - np.einsum("eij,ej->ei", self._freed, own)
        return found

    def on_shells(self, weights: Floats) -> Floats:
        """The transpose of `strains`: weights on the shells' strains, for weights on the points'."""
        stacks, weights = self.mesh.stacks, weights.copy()
        weights[self._wedge, :6] = np.einsum("eij,ei->ej", self._freed, weights[self._wedge, :6])
        forces, strains = self._shear_laws
        moved = _sheared(self._operator(1.0).T @ _sheared(weights, strains), forces)
        moved[:, 3:6] += (stacks.first_face + stacks.depth / 2)[:, None] * moved[:, :3]
        return moved

    def read_by(self, which: Ints) -> Ints:
        """The shells whose strains go into those of some points."""
        return self._operator(1.0)[which].indices

    def worst_of_shells(self, values: Floats) -> Ints:
        """The point of each shell that has the largest value."""
        order = np.lexsort((-values, self.shell))
        return order[np.unique(self.shell[order], return_index=True)[1]]

    def _operator(self, scale: float) -> csr_array:
        if scale not in self._along:
            links = self.neighbours.shell[:, :2]
            along = span_means(links, self._ends, self.raisers, scale)
            self._along[scale] = self._round_point_loads(along, scale)
        if scale not in self._operators:
            self._operators[scale] = csr_array(self._across @ self._along[scale])
        return self._operators[scale]

    def _round_point_loads(self, along: csr_array, scale: float) -> csr_array:
        """A plate's shear force grows as 1/r toward a point load, so only a mean over an area is finite."""
        nearest = nearest_raisers(self._ends.mean(axis=1), self.raisers, scale)
        for index, raiser in enumerate(self.raisers):
            if raiser.across:  # a plate's left edges are at the greater y
                loads = [replace(raiser, z=-y) for y in raiser.across]
                across = span_means(self._beside, -self.neighbours.middle[:, 2:, 1], loads, scale)
                near = diags_array(1.0 * (nearest == index))
                along = csr_array(along + near @ (across @ along - along))
        return along


def at_mid_plane(stacks: Stacks, strains: Floats) -> Floats:
    """Strains (stacks, 6 or 8, ...) moved from the shells' nodes to the middle of their laminates."""
    offset = stacks.first_face + stacks.depth / 2
    if not offset.any():
        return strains
    moved = strains.copy()
    moved[:, :3] += offset.reshape(-1, *[1] * (strains.ndim - 1)) * strains[:, 3:6]
    return moved


def _free_across(stacks: Stacks) -> Floats:
    """Maps of six strains that keep all but εy and κy, which they set so that Ny and My vanish.

    Where a blade's skins have met toward the tail they are one solid wedge with a free edge. What
    one skin passes to the other is checked just ahead of it, where they are still apart.
    """
    law, across = stacks.stiffness[:, :6, :6], [1, 4]
    maps = np.tile(np.eye(6), (len(law), 1, 1))
    maps[:, across] -= np.linalg.solve(law[:, across][:, :, across], law[:, across])
    return maps


def _sheared(values: Floats, law: Floats) -> Floats:
    """Values (stacks, 6 or 8, ...) with any transverse shear multiplied by a law (2, 2, stacks)."""
    if values.shape[1] < 8:
        return values
    law, (x, y) = law.reshape(*law.shape, *[1] * (values.ndim - 2)), values.swapaxes(0, 1)[6:]
    result = values.copy()
    result[:, 6], result[:, 7] = (row[0] * x + row[1] * y for row in law)
    return result


def _clear_of_seams(mesh: Mesh, width: Floats, shell: Ints, side: Ints) -> tuple[Ints, Floats]:
    """The shell and the place across it, from −1 to 1, at which each point is read.

    Where a blade's two skins meet on a smooth curve, their mirrored plies make a boundary layer that
    is narrower than the wall. A point nearer than half the wall's thickness is read at that distance.
    """
    source, place = shell.copy(), side.astype(float)
    if mesh.skin is None or mesh.skin.open_columns is None:
        return source, place
    rows, columns = len(mesh.skin.open_columns), mesh.skin.x.shape[2] - 1
    skin = np.flatnonzero(shell < 2 * rows * columns)
    strip, column = np.divmod(shell[skin], columns)
    for way in (1, -1):  # from the nose, and from the tail
        strips = np.arange(2 * rows * columns).reshape(-1, columns)[:, ::way]
        seam, each = strips[:, 0], np.arange(len(strips))
        normals = mesh.frames[seam, 2].reshape(rows, 2, 3)
        smooth = np.repeat(np.einsum("ri,ri->r", normals[:, 0], normals[:, 1]) > SHARPEST_FOLD, 2)
        clear = mesh.stacks.depth[seam] / 2 * smooth
        ahead = mesh.centres[strips[:, 1]] - mesh.centres[seam]
        right = np.sign(np.einsum("si,si->s", ahead, mesh.frames[seam, 1]))
        middles = np.cumsum(width[strips], axis=1) - width[strips] / 2
        holder = np.minimum((middles + width[strips] / 2 < clear[:, None]).sum(axis=1), columns - 1)
        across = 2 * right * (clear - middles[each, holder]) / width[strips[each, holder]]
        own = middles[:, ::way][strip, column] + right[strip] * side[skin] * width[shell[skin]] / 2
        near = smooth[strip] & (own < clear[strip])
        source[skin[near]], place[skin[near]] = (
            strips[each, holder][strip[near]],
            across[strip[near]],
        )
    return source, place


def _in_rows(beside: Ints, ends: Floats) -> Ints:
    """The left and right neighbours that lie in the same row. An irregular mesh has none."""
    level = np.abs(ends[beside] - ends[:, None]).max(axis=2) < 1e-3 * np.diff(ends, axis=1)
    mutual = beside[beside, [1, 0]] == np.arange(len(beside))[:, None]
    return np.where((beside >= 0) & level & mutual, beside, -1)


def _parabolas(beside: Ints, width: Floats, shell: Ints, side: Floats) -> csr_array:
    """Weights that give each point's value from the means over three shells, or as many as there are."""

    def step(of: Ints, way: int) -> Ints:
        return np.where(of >= 0, beside[of, way], -1)

    left, right = step(shell, 0), step(shell, 1)
    five = np.column_stack([step(left, 0), left, shell, right, step(right, 1)])
    edges = np.cumsum(np.pad(width[five] / width[shell, None], ((0, 0), (1, 0))), axis=1)
    edges -= (edges[:, 2] + edges[:, 3] + side)[:, None] / 2  # from the point itself
    first = np.where(left < 0, 2, np.where((right < 0) & (five[:, 0] >= 0), 0, 1))
    each, three = np.arange(len(shell))[:, None], first[:, None] + np.arange(3)
    cells, low, high = five[each, three], edges[each, three], edges[each, three + 1]
    means = np.stack(
        [np.ones_like(low), (low + high) / 2, (low**2 + low * high + high**2) / 3], axis=1
    )
    present = cells >= 0  # the missing ones come last, and take the highest powers with them
    means = np.where(present[:, :, None] & present[:, None], means, np.eye(3))
    weights = np.linalg.solve(means, np.eye(3)[:, :1])[..., 0]
    return csr_array(
        (weights[present], (np.nonzero(present)[0], cells[present])), (len(shell), len(width))
    )
