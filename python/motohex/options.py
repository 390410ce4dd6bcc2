"""The keyword arguments of all jobs. One that is missing or None has its default."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Callable, Mapping
from typing import Any, Literal, TypedDict

import numpy as np

from . import _native
from .errors import InputError, warn


class JobOptions(TypedDict, total=False):
    threads: int | None
    """Results do not depend on it. The default is one for each core."""
    progress: Callable[[str], object] | None
    """Is called with the name of each step as it begins."""


class InputOptions(JobOptions, total=False):
    sharp_angle: float | None
    """Where the surface turns by more degrees, it has a sharp edge. The default is 30."""
    tolerance: float | None
    """How far the mesh of a solid may stray from it. The default is 0.5% of its diagonal."""
    route: Literal["sweep", "field", "warp", "grid", "split"] | None
    """Try only this route for a solid."""
    weld: bool | None
    """Join separate parts whose points coincide, and CAD solids that touch. The default is True."""
    units: Literal["m", "mm", "in"] | None
    """For a CAD file, the unit of the result and of all lengths in options. The default is "mm"."""
    ignore_features: bool | None
    """Go on as if the input marked no features and had no labels."""
    connectivity_only: bool | None
    """Decompose a hex mesh as the paper does, with no regard to sharp edges or labels."""
    kind: Literal["raw", "regular", "reduced", "base", "base-reduced", "sparse", "sparse-reduced", "smallest"] | None
    """The decomposition. The default is "reduced"."""
    zero_arcs: bool | None
    """Whether an arc may get no steps. The default is True, and False is the paper's rule."""
    time_limit: float | None
    """After so many seconds, settle for the best valid quantization so far. The default is 60."""
    max_hexes: int | None
    """Refuse to make more hexes than this."""


class MeshOptions(JobOptions, total=False):
    size: float | None
    """Make edges about this long."""
    hexes: int | None
    """Make about this many hexes."""
    scale: float | None
    """Hexes per unit of parameter length; 0 asks for the coarsest mesh."""
    min_quality: float | None
    """Search for the coarsest mesh whose least scaled Jacobian is at least this."""
    optimize: bool | None
    """The default is True. False leaves vertices where the map puts them."""
    fix_boundary: bool | None
    """Optimize the inside only."""
    nodes: Literal[8, 20, 27] | None
    """The nodes of each hex. The default is 8."""
    pad: bool | None
    """Add a layer of hexes where the boundary needs one."""
    layers: int | None
    """The number of boundary layers."""
    first_layer: float | None
    """The height of the layer at the wall."""
    layers_on: list[str] | None
    """The names or numbers of the surfaces that get layers. The default is the whole boundary."""


class AllOptions(InputOptions, MeshOptions, total=False):
    """Those of `motohex.mesh`."""


def job(given: Mapping[str, Any], allowed: type) -> _native.Job:
    """Refuses unknown options, as Python does for named arguments."""
    for name in given.keys() - allowed.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    return _native.Job(given.get("threads") or 0, given.get("progress"), warn)


def settings(given: Mapping[str, Any]) -> str:
    """The options as the native module takes them."""
    return json.dumps({name: _plain(name, value) for name, value in given.items() if name != "progress"})


def _plain(name: str, value: object) -> object:
    """NumPy's scalars become Python's, and a count may be written as 1e5."""
    value = value.item() if isinstance(value, np.generic) else value
    if not isinstance(value, float):
        return value
    if name == "time_limit" and value == math.inf:
        return sys.float_info.max
    if not math.isfinite(value):
        raise InputError(f"{name} must be finite, not {value}")
    return int(value) if value.is_integer() and abs(value) < 2**53 else value
