"""The keyword arguments of all jobs. One that is missing or None has its default."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from .errors import InputError, MeshingError, warn


class JobOptions(TypedDict, total=False):
    threads: int | None
    """Results do not depend on it. The default is one for each core."""
    progress: Callable[[str], object] | None
    """Is called with the name of each step as it begins."""
    strict: bool | None
    """Raise a `MeshingError` in place of a warning that tells of a loss."""


class InputOptions(JobOptions, total=False):
    sharp_angle: float | None
    """Where the surface turns by more degrees, it has a sharp edge. The default is 30."""
    tolerance: float | None
    """How far a mesh may stray from the input. For a solid, the default is 0.5% of its diagonal."""
    size_on: Mapping[str, float] | None
    """The longest edges on the labels with these names or numbers."""
    size_in: Sequence[Sequence[float]] | None
    """The longest edges in balls: rows of x, y, z, the radius and the size."""
    size_at: Callable[[NDArray[np.float64]], float] | tuple[ArrayLike, ArrayLike] | None
    """The longest edges by a function of the place, or as points and the size at each."""
    per_circle: int | None
    """At least so many edges round a full circle of a solid's curved faces; 0 turns that off. The default is 16."""
    through: int | None
    """So many hexes through each thin wall."""
    growth: float | None
    """How fast sizes may grow from one hex to the next. The default is 1.3."""
    cad_faces: bool | None
    """Make each CAD face without a name a surface "face1" and so on, numbered as Gmsh does."""
    simplify: bool | None
    """Let singular arcs merge and cancel, for fewer blocks."""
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

    def hear(kind: str, message: str, places: list[list[float]], topic: str, is_loss: bool) -> None:
        if is_loss and given.get("strict"):
            raise MeshingError(message)
        warn(kind, message, places, topic, is_loss)

    function = given.get("size_at")
    size_at = (lambda place: float(function(np.array(place)))) if callable(function) else None
    return _native.Job(given.get("threads") or 0, given.get("progress"), hear, size_at)


def settings(given: Mapping[str, Any]) -> str:
    """The options as the native module takes them."""
    plain = {name: _plain(name, value) for name, value in given.items() if name not in ("progress", "size_at")}
    if (size_at := given.get("size_at")) is not None and not callable(size_at):
        plain["size_at"] = _plain("size_at", _sized_points(size_at))
    return json.dumps(plain)


def _sized_points(size_at: Any) -> NDArray[np.float64]:
    try:
        points, sizes = size_at
        return np.column_stack([np.reshape(points, (-1, 3)), np.ravel(sizes)]).astype(float)
    except (TypeError, ValueError):
        raise InputError("size_at must be a function, or rows of three coordinates and a size for each") from None


def _plain(name: str, value: object) -> object:
    """NumPy's values become Python's, and a count may be written as 1e5."""
    value = value.tolist() if isinstance(value, (np.generic, np.ndarray)) else value
    if isinstance(value, Mapping):
        return {str(key): _plain(name, item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_plain(name, item) for item in value]
    if not isinstance(value, float):
        return value
    if name == "time_limit" and value == math.inf:
        return sys.float_info.max
    if not math.isfinite(value):
        raise InputError(f"{name} must be finite, not {value}")
    return int(value) if value.is_integer() and abs(value) < 2**53 else value
