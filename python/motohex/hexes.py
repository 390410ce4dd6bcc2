"""A finished hex mesh."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import NDArray

from . import _native
from .convert import to_meshio
from .errors import MeshWarning, warn
from .groups import Group, Indices, Kind, by_title
from .middles import with_middle_nodes
from .page import Page
from .pickled import Pickled

if TYPE_CHECKING:
    import meshio
    import pyvista


@dataclass(frozen=True, eq=False)
class Quality:
    """How good the hexes are. The scaled Jacobian is 1 for a box."""

    inverted: int
    """The hexes whose Jacobian is not positive everywhere."""
    min_scaled_jacobian: float
    mean_scaled_jacobian: float
    scaled_jacobians: NDArray[np.float64]
    """Of each hex."""


def _indices(data: bytes, *shape: int) -> Indices:
    return _fixed(np.frombuffer(data, np.uint32).astype(np.int64).reshape(-1, *shape))


def _fixed(array: Indices) -> Indices:
    array.flags.writeable = False
    return array


class Mesh:
    """A hex mesh. Its arrays are read-only, since `write` would not see a change."""

    def __init__(self, native: _native.Mesh) -> None:
        self._native = native

    def __reduce__(self) -> tuple[type[Mesh], tuple[Pickled]]:
        return Mesh, (Pickled(self._native),)

    @cached_property
    def points(self) -> NDArray[np.float64]:
        """Rows of x, y and z. Any middle nodes follow the corners."""
        return np.frombuffer(self._native.points(), np.float64).reshape(-1, 3)

    @cached_property
    def hexes(self) -> Indices:
        """Rows of 8, 20 or 27 indices into `points`, in VTK's order."""
        return _fixed(np.hstack([_indices(data, n) for data, n in zip(self._native.hexes(), (8, 12, 7)) if data]))

    @cached_property
    def blocks(self) -> Indices:
        """The block of each hex."""
        return _indices(self._native.blocks())

    @cached_property
    def steps(self) -> Indices:
        """The number of edges along each of `Blocks.arcs`."""
        return _indices(self._native.steps())

    @cached_property
    def labels(self) -> list[Group]:
        """The input's groups, on this mesh, with any middle nodes."""
        groups = [
            Group(cast(Kind, kind), _indices(data, width) if width > 1 else _indices(data), name, number)
            for kind, number, name, width, data in self._native.groups()
        ]
        return with_middle_nodes(groups, self.hexes)

    @cached_property
    def groups(self) -> dict[str, Group]:
        """`labels` by name, and the rest of the boundary as "patch0" and so on: the faces between sharp edges."""
        named = {frozenset(quad) for it in self.labels if it.kind == "surface" for quad in it.members[:, :4].tolist()}
        boundary = _indices(self._native.boundary(), 5)
        rest = boundary[[frozenset(quad) not in named for quad in boundary[:, :4].tolist()]]
        patches = [Group("surface", _fixed(rest[rest[:, 4] == it, :4]), f"patch{it}") for it in np.unique(rest[:, 4])]
        return by_title([*self.labels, *with_middle_nodes(patches, self.hexes)])

    @cached_property
    def quality(self) -> Quality:
        figures = json.loads(self._native.quality())
        least, mean = figures["min_scaled_jacobian"], figures["mean_scaled_jacobian"]
        return Quality(figures["inverted"], least, mean, np.frombuffer(self._native.scaled_jacobians(), np.float64))

    @property
    def report(self) -> dict[str, Any]:
        """The figures that `motohex mesh --report` writes."""
        return dict(json.loads(self._native.report()))

    @property
    def warnings(self) -> list[MeshWarning]:
        """All that were given, from reading on."""
        return [
            MeshWarning(message, kind, places, topic, loss)
            for kind, message, places, topic, loss in self._native.warnings()
        ]

    def write(
        self, path: str | os.PathLike[str], *, element: str | None = None, patch_types: Mapping[str, str] | None = None
    ) -> None:
        """Writes .vtk, .vtu, .mesh, .msh, .inp, .exo, polyMesh, .foam, .vtm or .hexex, whole or not at all.

        `element` is for Abaqus, such as "C3D8I", and `patch_types` for OpenFOAM, such as `{"floor": "wall"}`.
        """
        for note in self._native.write(path, json.dumps({"element": element, "patch_types": dict(patch_types or {})})):
            warn(*note)

    def to_meshio(self) -> meshio.Mesh:
        """With `groups` as cell sets and point sets."""
        return to_meshio(self.points, self.hexes, self.groups)

    def to_pyvista(self) -> pyvista.UnstructuredGrid:
        """With the cell data "block" and "scaled_jacobian", and a mask of cells or of points for each of `labels`."""
        import pyvista

        cell_type = {8: "HEXAHEDRON", 20: "QUADRATIC_HEXAHEDRON", 27: "TRIQUADRATIC_HEXAHEDRON"}[self.hexes.shape[1]]
        grid = pyvista.UnstructuredGrid({pyvista.CellType[cell_type]: self.hexes.copy()}, self.points.copy())
        for title, group in by_title(self.labels).items():
            data, count = (grid.cell_data, grid.n_cells) if group.kind == "volume" else (grid.point_data, grid.n_points)
            data[title] = np.isin(np.arange(count), group.members)
        grid.cell_data["block"] = self.blocks.copy()
        grid.cell_data["scaled_jacobian"] = self.quality.scaled_jacobians.copy()
        return grid

    def show(self, height: int = 600) -> Page:
        """The 3D view. A notebook shows it as the value of a cell."""
        return Page(self._native.html(), height)

    def __repr__(self) -> str:
        return "<motohex.Mesh: {hexes} hexes, least scaled Jacobian {min_scaled_jacobian:.3f}>".format(**self.report)
