"""The input of a job."""

from __future__ import annotations

import os
import shutil
import sysconfig
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from .convert import from_meshio
from .errors import InputError, warn
from .groups import Group
from .hexes import Mesh
from .middles import corners_only
from .options import settings

if TYPE_CHECKING:
    import meshio
    import pyvista

Source = Union[
    str,
    os.PathLike[str],
    "Model",
    Mesh,
    "meshio.Mesh",
    "pyvista.DataSet",
    tuple[ArrayLike, ArrayLike],
    tuple[ArrayLike, ArrayLike, Iterable[Group]],
]
"""A file, a mesh of some library, or points and cells: rows of 3 for triangles, 4 for tets, or 8 for hexes."""


class Model:
    """A solid, a hex mesh or a parametrization, as `read` and `parametrize` return it."""

    def __init__(self, native: _native.Model) -> None:
        self._native = native

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes a parametrization as .hexex."""
        for note in self._native.write(path):
            warn(*note)


def load(source: Source, job: _native.Job, options: Mapping[str, Any]) -> _native.Model:
    if isinstance(source, Model):
        return source._native
    if isinstance(source, (str, os.PathLike)):
        find_gmsh()
        return _native.Model.read(job, source, settings(options))
    points, cells, groups = _arrays(source)
    raw = [(str(it.kind), it.number, it.name, *_indices(it.members, f"the group {it.name}")) for it in groups]
    return _native.Model.of_arrays(job, floats(points, 3, "points"), _indices(cells, "cells"), raw, settings(options))


def _arrays(source: Any) -> tuple[ArrayLike, ArrayLike, Iterable[Group]]:
    if isinstance(source, Mesh):
        corners = source.hexes[:, :8]
        count = int(corners.max()) + 1
        return source.points[:count], corners, [corners_only(group, count) for group in source.labels]
    if hasattr(source, "cast_to_unstructured_grid"):
        import pyvista

        # A surface may have polygons that are not convex, and strips.
        surface = source.triangulate() if isinstance(source, pyvista.PolyData) else source
        mesh = pyvista.to_meshio(surface)
        mesh.field_data = {name: np.asarray(source.field_data[name]) for name in source.field_data}
        return from_meshio(mesh)
    if hasattr(source, "cell_sets"):
        return from_meshio(source)
    if isinstance(source, (tuple, list)) and len(source) in (2, 3):
        return source[0], source[1], source[2] if len(source) == 3 else []
    raise TypeError(f"expected a path, a mesh, or points and cells, not {type(source).__name__}")


def floats(values: ArrayLike, width: int, what: str) -> bytes:
    array = np.asarray(values)
    if array.ndim != 2 or array.shape[1] != width or array.dtype.kind not in "fiu":
        raise InputError(f"{what} must be rows of {width} real numbers, not {array.dtype} of shape {array.shape}")
    return array.astype(np.float64).tobytes()


def _indices(values: ArrayLike, what: str) -> tuple[int, bytes]:
    """The length of a row, and all rows."""
    array = np.asarray(values)
    if array.ndim not in (1, 2) or array.dtype.kind not in "fiu":
        raise InputError(f"{what} must be rows of indices, not {array.dtype} of shape {array.shape}")
    with np.errstate(invalid="ignore"):
        indices = array.astype(np.uint32)
    if (wrong := array[indices != array]).size:
        raise InputError(f"{what} must hold indices from 0, not {wrong[0]}")
    return array.shape[1] if array.ndim == 2 else 1, indices.tobytes()


def find_gmsh() -> None:
    """Puts this environment's programs on the path if Gmsh is only there, as when it has not been activated."""
    scripts = sysconfig.get_path("scripts")
    if shutil.which("gmsh") is None and shutil.which("gmsh", path=scripts):
        os.environ["PATH"] = os.pathsep.join([scripts, *os.get_exec_path()])
