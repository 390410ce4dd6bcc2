"""A decomposition into blocks."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from .hexes import Mesh
from .options import JobOptions, MeshOptions, job, settings
from .page import Page

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Arc(NamedTuple):
    nodes: tuple[int, int]
    length: float
    """In parameter units."""
    is_singular: bool


class Wall(NamedTuple):
    sides: list[list[int]]
    """The arcs of its four sides, in cyclic order."""
    blocks: tuple[int, int | None]
    """None is the outside."""


class SweepRow(NamedTuple):
    scale: float
    hexes: int
    ideal: float
    """The cube of the scale times the parametric volume."""
    objective: float
    optimal: bool


class Blocks:
    """The blocks of a model, from which meshes of any density follow, also on several threads at once."""

    def __init__(self, native: _native.Blocks) -> None:
        self._native = native

    def mesh(self, **options: Unpack[MeshOptions]) -> Mesh:
        """A mesh of the `size`, `hexes`, `scale` or `min_quality` that is given, or else of the default density."""
        return Mesh(self._native.mesh(job(options, MeshOptions), settings(options)))

    def sweep(self, scales: Iterable[float], **options: Unpack[JobOptions]) -> list[SweepRow]:
        """Counts the hexes at each scale, without making them."""
        rows = json.loads(self._native.sweep(job(options, JobOptions), [float(scale) for scale in scales]))
        return [SweepRow(**row) for row in rows]

    def compare(self, **options: Unpack[JobOptions]) -> dict[str, Any]:
        """The coarsest meshes from the motorcycle complex and from rounding: a row of `motohex compare`."""
        return dict(json.loads(self._native.compare(job(options, JobOptions))))

    @cached_property
    def nodes(self) -> NDArray[np.float64]:
        """Where each is in space."""
        return np.array(self._native.nodes())

    @cached_property
    def arcs(self) -> list[Arc]:
        return [Arc(*arc) for arc in self._native.arcs()]

    @cached_property
    def walls(self) -> list[Wall]:
        return [Wall(*wall) for wall in self._native.walls()]

    @cached_property
    def sizes(self) -> NDArray[np.float64]:
        """The three extents of each block, in parameter units."""
        return np.array(self._native.sizes())

    @property
    def report(self) -> dict[str, Any]:
        """The figures that `motohex complex --report` writes."""
        return dict(json.loads(self._native.report()))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the structure as .json, or walls and arcs to look at as .vtk or .vtu."""
        self._native.write(path)

    def show(self, height: int = 600) -> Page:
        """The 3D view. A notebook shows it as the value of a cell."""
        return Page(self._native.html(), height)

    def __len__(self) -> int:
        return int(self.report["blocks"])

    def __repr__(self) -> str:
        return "<motohex.Blocks: {blocks} blocks, {walls} walls, {arcs} arcs>".format(**self.report)
