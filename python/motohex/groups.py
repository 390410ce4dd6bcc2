"""Materials, named surfaces, marked edges and sets of vertices."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int64]
Kind = Literal["volume", "surface", "curve", "vertices"]


@dataclass(frozen=True, eq=False)
class Group:
    """A part of a mesh under one label."""

    kind: Kind
    members: Indices
    """Indices of cells for a volume, rows of vertices for a surface or a curve, and else indices of vertices."""
    name: str | None = None
    number: int | None = None


def by_title(groups: Iterable[Group]) -> dict[str, Group]:
    """Each group under its name, or else as "volume7". One whose title is taken gets ":" and its kind added."""
    titled: dict[str, Group] = {}
    for group in groups:
        title = group.name or f"{group.kind}{'' if group.number is None else group.number}"
        while title in titled:
            title += f":{group.kind}"
        titled[title] = group
    return titled
