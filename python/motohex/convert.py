"""To and from meshio's meshes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from .errors import InputError
from .groups import Group, Indices, Kind

if TYPE_CHECKING:
    import meshio

# The dimension and the corners of each of meshio's cell types, of any order.
SHAPES = {"hexahedron": (3, 8), "tetra": (3, 4), "quad": (2, 4), "triangle": (2, 3), "line": (1, 2), "vertex": (0, 1)}
KINDS: list[Kind] = ["vertices", "curve", "surface", "volume"]
HEX_TYPES = {8: "hexahedron", 20: "hexahedron20", 27: "hexahedron27"}
RIM_TYPES = {2: "line", 3: "line3", 4: "quad", 8: "quad8", 9: "quad9"}


def from_meshio(mesh: meshio.Mesh) -> tuple[Any, Indices, list[Group]]:
    """The points, the hexes or tets or else the triangles, and the groups."""
    shapes = [_shape(block.type) for block in mesh.cells]
    rows = [np.asarray(block.data)[:, :corners] for block, (_, corners) in zip(mesh.cells, shapes)]
    top = max((dimension for dimension, _ in shapes), default=0)
    if top < 2:
        raise InputError("the mesh has no hexes, tets or triangles")
    if len({shape for shape in shapes if shape[0] == 3}) > 1:
        raise InputError("the mesh has both hexes and tets")

    def joined(blocks: list[Indices]) -> Indices:
        return np.concatenate([_triangles(block) if top == 2 and block.shape[1] == 4 else block for block in blocks])

    sizes = [len(block) if dimension == 3 else 0 for block, (dimension, _) in zip(rows, shapes)]
    firsts = np.cumsum([0, *sizes])
    groups = [Group("vertices", np.asarray(members), name) for name, members in mesh.point_sets.items()]
    for dimension, name, number, chosen in _labels(mesh, [dimension for dimension, _ in shapes]):
        if dimension == 3:
            members = np.concatenate([firsts[block] + cells for block, cells in chosen.items()])
        else:
            members = joined([rows[block][cells] for block, cells in chosen.items()])
        groups.append(Group(KINDS[dimension], members if dimension else members.ravel(), name, number))
    cells = joined([block for block, shape in zip(rows, shapes) if shape[0] == top])
    return mesh.points, cells, _as_in_a_file(groups, cells)


def _as_in_a_file(groups: list[Group], cells: Indices) -> list[Group]:
    """Without what the reader of a deck passes over: middle nodes, and the sets that no user has made."""
    corners = np.unique(cells)
    groups = [
        replace(it, members=np.intersect1d(it.members, corners)) if it.kind == "vertices" else it for it in groups
    ]
    node_sets = {it.name.upper(): it.members for it in groups if it.kind == "vertices" and it.name}
    is_ours = "PATCH0" in node_sets

    def is_users(group: Group) -> bool:
        name = (group.name or "").upper()
        if group.number is not None:
            return True
        if group.kind == "vertices" and name == "NALL":
            return len(group.members) < len(corners)
        if group.kind == "volume" and name == "EALL":
            return len(group.members) < len(cells)
        if group.kind == "volume" and name in node_sets:
            # For a face of the geometry, Abaqus/CAE writes its nodes and, by the same name, the elements at them.
            on_it = np.isin(cells[group.members], node_sets[name])
            if (on_it.any(axis=1) & ~on_it.all(axis=1)).all():
                return False
        return not (is_ours and group.kind == "volume" and re.fullmatch(r"BLOCK\d+", name))

    return [group for group in groups if len(group.members) and is_users(group)]


def _shape(cell_type: str) -> tuple[int, int]:
    try:
        return SHAPES[re.sub(r"\d+$", "", cell_type)]
    except KeyError:
        raise InputError(f"the mesh has cells of the type {cell_type}, which motohex cannot use") from None


def _triangles(quads: Indices) -> Indices:
    return quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def _materials(mesh: meshio.Mesh) -> str | None:
    """The name of the cell array that holds the numbers of labels."""
    ranks = {name: rank for name in mesh.cell_data if (rank := _native.material_rank(name)) is not None}
    whole = [name for name in ranks if all((np.mod(block, 1) == 0).all() for block in mesh.cell_data[name])]
    return min(whole, key=ranks.__getitem__, default=None)


def _labels(
    mesh: meshio.Mesh, dimensions: list[int]
) -> Iterator[tuple[int, str | None, int | None, dict[int, Indices]]]:
    """The dimension, name and number of each label, and its cells in each block. Gmsh's groups can be both sets and tags."""
    physical = {
        name: tuple(map(int, np.ravel(it)))
        for name, it in mesh.field_data.items()
        if np.size(it) == 2 and np.asarray(it).dtype.kind in "iu"
    }
    sets = {name: cells for name, cells in mesh.cell_sets.items() if not name.startswith("gmsh:")}
    array = _materials(mesh)
    for dimension in sorted(set(dimensions)):
        blocks = [block for block, own in enumerate(dimensions) if own == dimension]
        names = {number: name for name, (number, own) in physical.items() if own == dimension}
        for name, cells in sets.items():
            chosen = {it: np.asarray(cells[it], np.int64) for it in blocks if cells[it] is not None and len(cells[it])}
            if chosen:
                yield dimension, name, physical.get(name, [None])[0], chosen
        if array is not None:
            tags = [np.ravel(block) for block in mesh.cell_data[array]]
            # 0 means none in Gmsh and Medit, and beside the volume cells, where an array has to hold something.
            least = 0 if dimension == 3 and ":" not in array else 1
            for number in np.unique(np.concatenate([tags[block] for block in blocks])).astype(int).tolist():
                if (number >= least or (number < 0 and array == "medit:ref")) and names.get(number) not in sets:
                    yield (
                        dimension,
                        names.get(number),
                        number,
                        {it: np.flatnonzero(tags[it] == number) for it in blocks},
                    )


def to_meshio(points: NDArray[np.float64], hexes: Indices, groups: Mapping[str, Group]) -> meshio.Mesh:
    """The hexes, and then a block of quads and one of lines for the groups that have any."""
    import meshio

    cells = [(HEX_TYPES[hexes.shape[1]], hexes.copy())]
    places = {title: (0, group.members) for title, group in groups.items() if group.kind == "volume"}
    for kind in ["surface", "curve"]:
        own = {title: group.members for title, group in groups.items() if group.kind == kind}
        first = 0
        for title, rows in own.items():
            places[title] = (len(cells), np.arange(first, first := first + len(rows)))
        if own:
            rows = np.concatenate(list(own.values()))
            cells.append((RIM_TYPES[rows.shape[1]], rows))
    cell_sets = {
        title: [members.copy() if block == own else np.zeros(0, np.int64) for block in range(len(cells))]
        for title, (own, members) in places.items()
    }
    point_sets = {title: group.members.copy() for title, group in groups.items() if group.kind == "vertices"}
    return meshio.Mesh(points.copy(), cells, cell_sets=cell_sets, point_sets=point_sets)
