"""Tables that describe a design task."""

from typing import Literal

from bt_design.records import NotNegative, Number, Record


class Optimise(Record):
    """What to improve, by changing which keys, within which limits."""

    minimise: Literal["thrust", "root_moment", "mass"]
    min_safety: NotNegative = 1.3
    vary: dict[str, tuple[Number, Number]]
