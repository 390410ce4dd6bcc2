"""Gives the groups of a mesh of 20-node or 27-node hexes their middle nodes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .groups import Group, Indices

# The corners that each middle node of a hex lies between, in VTK's order.
EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]
FACES = [(0, 3, 7, 4), (1, 2, 6, 5), (0, 1, 5, 4), (3, 2, 6, 7), (0, 1, 2, 3), (4, 5, 6, 7)]


def with_middle_nodes(groups: list[Group], hexes: Indices) -> list[Group]:
    """A quad gets the nodes on its edges and then any in its centre, as in VTK, and an edge the one in its middle."""
    if hexes.shape[1] == 8:
        return groups
    return [replace(group, members=_members(group, hexes)) for group in groups]


def corners_only(group: Group, count: int) -> Group:
    """The inverse, for a mesh whose first `count` points are corners."""
    if group.kind == "vertices":
        return replace(group, members=group.members[group.members < count])
    if group.kind == "volume":
        return group
    return replace(group, members=group.members[:, : 4 if group.kind == "surface" else 2])


def _members(group: Group, hexes: Indices) -> Indices:
    members = group.members
    if group.kind == "volume":
        return members
    near = hexes[np.isin(hexes[:, :8], members).any(axis=1)]
    between = [*EDGES, *FACES, tuple(range(8))][: hexes.shape[1] - 8]
    if group.kind == "vertices":
        # Only a set from a deck, which has a name alone, stands for all that lies between its vertices.
        if group.name is None or group.number is not None:
            return members
        inside = np.isin(near[:, :8], members)
        found = [near[inside[:, corners].all(axis=1), 8 + i] for i, corners in enumerate(between)]
        result = np.unique(np.concatenate([members, *found]))
    else:
        middle = {
            frozenset(corners): node
            for i, places in enumerate(between)
            for corners, node in zip(near[:, places].tolist(), near[:, 8 + i].tolist())
        }
        parts = [(0, 1)] if group.kind == "curve" else [*EDGES[:4], (0, 1, 2, 3)][: 4 if hexes.shape[1] == 20 else 5]
        columns = [[middle[frozenset(corners)] for corners in members[:, part].tolist()] for part in parts]
        result = np.column_stack([members, *columns])
    result.flags.writeable = False
    return result
