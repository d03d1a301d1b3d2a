"""Tables that describe a layup: layers, webs, fabrics and laminates."""

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from bt_design import limits
from bt_design.errors import suggestion
from bt_design.records import (
    Degrees,
    Fraction,
    NotNegative,
    Number,
    OneOrMany,
    Positive,
    Radii,
    Range,
    Record,
    Switch,
    as_tuple,
)

LINES = ("leading_edge", "trailing_edge", "pitch_axis")  # that any blade has, for a `centre`


def _usable(name: str) -> str:
    if not re.fullmatch(r"[^\W\d][\w+-]*( [\w+-]+)*", name) or name in LINES:
        raise ValueError(
            f"{name!r:.60} cannot be a name; start with a letter, use only letters, digits, spaces, "
            f"_, + and -, and avoid {', '.join(LINES)}"
        )
    return name


Name = Annotated[str, Field(max_length=100), AfterValidator(_usable)]
Whole = Annotated[int, Field(strict=True, ge=0, le=limits.PLIES)]


class Distance(Record):
    """An edge that lies some metres along the surface from the leading or the trailing edge."""

    from_nose: OneOrMany[NotNegative] | None = None
    from_tail: OneOrMany[NotNegative] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        _one_of(self, "from_nose", "from_tail")
        return self


def _form(value: Any) -> str:
    if isinstance(value, dict | Distance):
        return "<distance>"
    first = value[0] if isinstance(value, list | tuple) and value else value
    return "<name>" if isinstance(first, str) else "<fraction>"


if TYPE_CHECKING:
    Edge = float | tuple[float, ...] | str | Distance
    Centre = float | tuple[float, ...] | str | tuple[str, ...]
else:
    _Fractions = Annotated[OneOrMany[Fraction], Tag("<fraction>")]
    Edge = Annotated[
        _Fractions | Annotated[str, Tag("<name>")] | Annotated[Distance, Tag("<distance>")],
        Discriminator(_form),
    ]
    Centre = Annotated[
        _Fractions | Annotated[OneOrMany[str], Tag("<name>")],
        Discriminator(lambda value: _form(value).replace("distance", "fraction")),
    ]


class Ply(Record):
    """One layer of a layup. The keys are explained in docs/layups.md.

    Each number may be one value, or one for each `radius`. Without `radius`, two values run from
    one end of the layer's span to the other.

    Parameters
    ----------
    material
        A name in the case's materials, fabrics or laminates.
    angle_deg
        In degrees, from the span toward the leading edge.
    thickness, count
        Its thickness in m, or its number of whole plies.
    span
        The radii in m between which it lies. By default they are the ends of `radius`, or else
        of the whole span.
    chord
        Its fore and aft edges. Each is a chord fraction, the name of a web or of another layer,
        or a dict with a distance `from_nose` or `from_tail` in m. By default it covers the chord.
    side
        "suction", "pressure" or "both".
    name
        What results, dotted keys and other layers call it.
    radius
        The radii in m at which its values are tabled.
    width, centre
        In place of `chord`, its width in m along the surface, and the line that it lies about: a
        chord fraction, "leading_edge", "trailing_edge", "pitch_axis", or the names of webs.
    arc
        In place of `chord`, its start and end as shares of the way round the section, from the
        suction side's trailing edge to the pressure side's.

    Examples
    --------
    >>> bt.Ply(material="carbon", angle_deg=25.0, thickness=0.3e-3).side
    'both'
    >>> bt.Ply(material="carbon", radius=[1, 2, 5], count=[20, 16, 2], width=0.2, centre=0.3).count
    (20, 16, 2)
    """

    name: Name | None = None
    material: str
    radius: Radii | None = None
    angle_deg: OneOrMany[Degrees] = 0.0
    thickness: OneOrMany[NotNegative] | None = None
    count: OneOrMany[Whole] | None = None
    span: Range | None = None
    chord: tuple[Edge, Edge] | None = None
    centre: Centre | None = None
    width: OneOrMany[NotNegative] | None = None
    arc: tuple[OneOrMany[Fraction], OneOrMany[Fraction]] | None = None
    side: Literal["suction", "pressure", "both"] = "both"

    @model_validator(mode="after")
    def _check(self) -> Self:
        _one_of(self, "thickness", "count")
        _check_tables(self)
        if self.thickness is not None and max(as_tuple(self.thickness)) < 1e-7:
            raise ValueError("thickness must be positive (at least 1e-7 m)")
        if self.count is not None and not max(as_tuple(self.count)):
            raise ValueError("count must be at least 1 somewhere")
        if (self.width is None) != (self.centre is None):
            raise ValueError("width and centre go together")
        if has_edges(self):
            _one_of(self, "chord", "width", "arc")
        for key in ("chord", "arc"):
            _check_order(key, getattr(self, key))
        return self


Plies = Annotated[tuple[Ply, ...], Field(min_length=1, max_length=limits.PLIES)]


class Web(Record):
    """A shear web from skin to skin. Its numbers may be tabled as a `Ply`'s are.

    Parameters
    ----------
    position, offset
        Where it crosses the chord line: as a chord fraction, or in m aft of the pitch axis.
    span
        The radii in m between which it stands. By default they are the ends of `radius`, or
        else of the whole span.
    plies
        From its leading face aft.
    name
        What results, dotted keys and layers call it.
    radius
        The radii in m at which its values are tabled.
    tilt_deg
        In degrees from square to the chord. It is positive if the suction edge lies further aft.
    straight
        Whether it is one flat plane. Its position is then that of its two ends, and its tilt that
        of the inner end.
    arc
        In place of a position and a tilt, its suction and pressure edges as shares of the way
        round the section.

    Examples
    --------
    >>> len(bt.Web(position=0.3, plies=[bt.Ply(material="glass", thickness=2e-3)]).plies)
    1
    """

    name: Name | None = None
    radius: Radii | None = None
    position: OneOrMany[Annotated[float, Field(strict=True, ge=0.02, le=0.95)]] | None = None
    offset: OneOrMany[Number] | None = None
    arc: tuple[OneOrMany[Fraction], OneOrMany[Fraction]] | None = None
    tilt_deg: OneOrMany[Annotated[float, Field(strict=True, ge=-60, le=60)]] = 0.0
    straight: Switch = False
    span: Range | None = None
    plies: Plies

    @model_validator(mode="after")
    def _check(self) -> Self:
        _one_of(self, "position", "offset", "arc")
        _check_tables(self)
        _check_order("arc", self.arc)
        if self.arc and (self.straight or self.tilt_deg):
            raise ValueError("arc places both edges, so it takes neither tilt_deg nor straight")
        if self.straight and (len(self.radius or ()) > 2 or isinstance(self.tilt_deg, tuple)):
            raise ValueError(
                "a straight web takes one tilt_deg, and a position at each of its ends"
            )
        check_no_edges(self.plies, "a web's")
        return self


class Fabric(Record):
    """One cloth with fibres of one material in several directions."""

    material: str
    angles_deg: Annotated[tuple[Degrees, ...], Field(min_length=1, max_length=8)]
    shares: tuple[Positive, ...] | None = None
    thickness: Annotated[float, Field(strict=True, ge=1e-7)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.shares is not None and len(self.shares) != len(self.angles_deg):
            raise ValueError("needs one share for each of angles_deg")
        if self.thickness > 0.02:
            raise ValueError(f"thickness = {self.thickness:g} looks like mm; use metres")
        return self


class NamedLaminate(Record):
    """A stack of plies that layers may use."""

    plies: Plies
    symmetric: Switch = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not all(map(is_uniform, self.plies)):
            raise ValueError("its plies take only material, angle_deg and one thickness or count")
        return self


def has_edges(ply: Ply) -> bool:
    """Whether it covers less than the whole girth."""
    return any(edges is not None for edges in (ply.chord, ply.width, ply.arc))


def is_uniform(ply: Ply) -> bool:
    """Whether it is the same everywhere."""
    tabled = any(isinstance(values, tuple) for _, values in _tables(ply))
    return not (tabled or ply.radius or ply.span or has_edges(ply) or ply.side != "both")


def span_of(part: Ply | Web, whole: tuple[float, float]) -> tuple[float, float]:
    """The radii between which a layer or a web lies."""
    return part.span or ((part.radius[0], part.radius[-1]) if part.radius else whole)


def key_of(head: str, index: int, part: Ply | Web) -> str:
    """The dotted key of an entry in a list."""
    return f"{head}.{part.name or index}"


def check_no_edges(plies: Sequence[Ply], whose: str) -> None:
    """Refuse edges on the plies of a wall that has no chord."""
    if any(has_edges(ply) or ply.side != "both" for ply in plies):
        raise ValueError(f"{whose} plies take neither chord nor side, nor width or arc")


def check_layup(
    plies: Sequence[Ply], webs: Sequence[Web], root: float, tip: float, chord: float
) -> None:
    """Check layers and webs against one another, and against the span and the widest chord."""
    walls = [(key_of("webs", k, web), web) for k, web in enumerate(webs)]
    skin = [(key_of("plies", k, ply), ply) for k, ply in enumerate(plies)]
    inner = [(key_of(f"{key}.plies", k, p), p) for key, w in walls for k, p in enumerate(w.plies)]
    groups: list[Sequence[Ply | Web]] = [[*plies, *webs], *(web.plies for web in webs)]
    for group in groups:
        names = [part.name for part in group if part.name]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise ValueError(f"the name '{twice}' is used twice")
    parts: list[tuple[str, Ply | Web]] = [*skin, *walls, *inner]
    for key, part in parts:
        _check_sizes(key, part, root, tip, chord)
    of_webs = [web.name for web in webs if web.name]
    for key, ply in skin:
        for edge in ply.chord or ():
            _check_named(
                f"{key}.chord", edge, [*of_webs, *(p.name for p in plies if p.name), *LINES]
            )
        for line in as_tuple(ply.centre):
            _check_named(f"{key}.centre", line, [*of_webs, *LINES])


def _check_named(key: str, name: Any, known: list[str]) -> None:
    if isinstance(name, str) and name not in known:
        raise ValueError(f"{key}: there is no '{name}'; {suggestion(name, known)}")


def _check_sizes(key: str, part: Ply | Web, root: float, tip: float, chord: float) -> None:
    span, given = span_of(part, (root, tip)), "span" if part.span else "radius"
    if span[1] <= root or span[0] >= tip:
        raise ValueError(f"{key}.{given} {list(span)} lies outside the span, {root:g} to {tip:g} m")
    if part.radius and part.radius[-1] > 10 * tip:
        raise ValueError(f"{key}.radius of {part.radius[-1]:g} looks like mm; use metres")
    if (
        part.radius
        and not part.radius[0] <= max(span[0], root) < min(span[1], tip) <= part.radius[-1]
    ):
        raise ValueError(f"{key}.span reaches beyond its radius, where it has no values")
    most = {"thickness": 0.5, "width": 10, "offset": 2, "from_nose": 5, "from_tail": 5}
    for name, values in _tables(part):
        if (size := max(map(abs, as_tuple(values)))) > most.get(name, float("inf")) * chord:
            raise ValueError(f"{key}.{name} of {size:g} looks like mm; use metres")


def _tables(part: Ply | Web | Distance) -> Iterator[tuple[str, Any]]:
    """Each key that may be tabled, with its number or numbers."""
    for key, value in vars(part).items():
        if value is None or isinstance(value, str) or key in ("radius", "span"):
            continue
        for values in value if key in ("chord", "arc") else [value]:
            if isinstance(values, Distance):
                yield from _tables(values)
            elif _is_numeric(values):
                yield key, values


def _is_numeric(values: Any) -> bool:
    return values is not None and type(as_tuple(values)[0]) in (int, float)


def _check_tables(part: Ply | Web) -> None:
    for key, values in _tables(part):
        size = len(as_tuple(values))
        if part.radius and size not in (1, len(part.radius)):
            raise ValueError(f"{key} has {size} entries for {len(part.radius)} radii")
        if not part.radius and size > 2:
            raise ValueError(f"{key} takes one value, or two for a taper, unless radius is given")


def _check_order(key: str, edges: tuple[Any, Any] | None) -> None:
    if edges and all(map(_is_numeric, edges)):
        first, second = map(as_tuple, edges)
        pairs = list(zip(first * len(second), second * len(first)))[: max(len(first), len(second))]
        if any(a > b for a, b in pairs) or all(a == b for a, b in pairs):
            a, b = min(pairs, key=lambda pair: pair[1] - pair[0])
            raise ValueError(f"{key} must increase, but its second edge is {b:g} after {a:g}")


def _one_of(record: Record, *keys: str) -> None:
    given = [key for key in keys if getattr(record, key) is not None]
    if len(given) != 1:
        choice = f"{', '.join(keys[:-1])} or {keys[-1]}"
        raise ValueError(f"give only one of {choice}" if given else f"{choice} is missing")
