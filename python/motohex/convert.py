"""To and from meshio's meshes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .groups import Group, Indices, Kind

if TYPE_CHECKING:
    import meshio

# The dimension and the corners of each of meshio's cell types, of any order.
SHAPES = {"hexahedron": (3, 8), "tetra": (3, 4), "quad": (2, 4), "triangle": (2, 3), "line": (1, 2), "vertex": (0, 1)}
KINDS: list[Kind] = ["vertices", "curve", "surface", "volume"]
# The cell arrays that hold the numbers of labels. In these, 0 stands for none.
TAGS = ["gmsh:physical", "medit:ref", "material"]
HEX_TYPES = {8: "hexahedron", 20: "hexahedron20", 27: "hexahedron27"}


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
    return mesh.points, joined([block for block, shape in zip(rows, shapes) if shape[0] == top]), groups


def _shape(cell_type: str) -> tuple[int, int]:
    try:
        return SHAPES[re.sub(r"\d+$", "", cell_type)]
    except KeyError:
        raise InputError(f"the mesh has cells of the type {cell_type}, which motohex cannot use") from None


def _triangles(quads: Indices) -> Indices:
    return quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def _labels(
    mesh: meshio.Mesh, dimensions: list[int]
) -> Iterator[tuple[int, str | None, int | None, dict[int, Indices]]]:
    """The dimension, name and number of each label, and its cells in each block. Gmsh's groups can be both sets and tags."""
    physical = {name: tuple(map(int, it)) for name, it in mesh.field_data.items() if np.shape(it) == (2,)}
    sets = {name: cells for name, cells in mesh.cell_sets.items() if not name.startswith("gmsh:")}
    tags = next((mesh.cell_data[name] for name in TAGS if name in mesh.cell_data), None)
    for dimension in sorted(set(dimensions)):
        blocks = [block for block, own in enumerate(dimensions) if own == dimension]
        names = {number: name for name, (number, own) in physical.items() if own == dimension}
        for name, cells in sets.items():
            chosen = {it: np.asarray(cells[it], np.int64) for it in blocks if cells[it] is not None and len(cells[it])}
            if chosen:
                yield dimension, name, physical.get(name, [None])[0], chosen
        if tags is not None:
            for number in np.unique(np.concatenate([tags[block] for block in blocks])).astype(int).tolist():
                if number != 0 and names.get(number) not in sets:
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
    for kind, cell_type in [("surface", "quad"), ("curve", "line")]:
        own = {title: group.members for title, group in groups.items() if group.kind == kind}
        first = 0
        for title, rows in own.items():
            places[title] = (len(cells), np.arange(first, first := first + len(rows)))
        if own:
            cells.append((cell_type, np.concatenate(list(own.values()))))
    cell_sets = {
        title: [members.copy() if block == own else np.zeros(0, np.int64) for block in range(len(cells))]
        for title, (own, members) in places.items()
    }
    point_sets = {title: group.members.copy() for title, group in groups.items() if group.kind == "vertices"}
    return meshio.Mesh(points.copy(), cells, cell_sets=cell_sets, point_sets=point_sets)
