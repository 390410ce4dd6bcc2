"""One function for each job of the command line."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from .blocks import Blocks, SweepRow
from .hexes import Mesh
from .model import Model, Source, floats, load
from .options import AllOptions, InputOptions, JobOptions, job, settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Check:
    """What `check` found. It is true if there is no fault, and prints as `motohex check` does."""

    faults: list[str]
    report: dict[str, Any]
    text: str = field(repr=False)

    def __bool__(self) -> bool:
        return not self.faults

    def __str__(self) -> str:
        return self.text


def read(
    source: Source, *, weld: bool = True, units: Literal["m", "mm", "in"] | None = None, **options: Unpack[JobOptions]
) -> Model:
    """Reads an input once, for several jobs."""
    return Model(load(source, job(options, JobOptions), {"weld": weld, "units": units}))


def decompose(source: Source, **options: Unpack[InputOptions]) -> Blocks:
    """Finds the blocks, from which meshes of many densities follow quickly."""
    work = job(options, InputOptions)
    blocks = _decompose(source, work, options)
    blocks.tell_losses(work)
    return Blocks(blocks)


def mesh(source: Source, **options: Unpack[AllOptions]) -> Mesh:
    """A hex mesh of a solid, a hex mesh or a parametrization, with its sharp edges and labels."""
    work = job(options, AllOptions)
    return Mesh(_decompose(source, work, options).mesh(work, settings(options)))


def sweep(source: Source, scales: Iterable[float], **options: Unpack[InputOptions]) -> list[SweepRow]:
    """Counts the hexes at each scale, without making them."""
    return decompose(source, **options).sweep(scales, threads=options.get("threads"), progress=options.get("progress"))


def compare(source: Source, **options: Unpack[InputOptions]) -> dict[str, Any]:
    """The coarsest meshes from the motorcycle complex and from rounding: a row of `motohex compare`."""
    options.setdefault("connectivity_only", options.get("sharp_angle") is None)
    return decompose(source, **options).compare(threads=options.get("threads"), progress=options.get("progress"))


def parametrize(source: Source, frames: ArrayLike | None = None, **options: Unpack[InputOptions]) -> Model:
    """The parametrization of a hex mesh or a solid, or one that follows `frames`: three vectors a tet or a vertex."""
    work = job(options, InputOptions)
    model = load(source, work, options)
    if frames is None:
        return Model(model.parametrize(work, settings(options)))
    rows = np.reshape(frames, (-1, 9)) if np.shape(frames)[1:] == (3, 3) else frames
    return Model(model.fit(work, floats(rows, 9, "frames"), settings(options)))


def check(source: Source, against: Source | None = None, **options: Unpack[InputOptions]) -> Check:
    """Judges an input, or a hex mesh `against` the input that it is a mesh of."""
    work = job(options, InputOptions)
    other = None if against is None else load(against, work, options)
    report, text, faults = load(source, work, options).check(work, other, settings(options))
    return Check(faults, json.loads(report), text)


def _decompose(source: Source, work: _native.Job, options: Mapping[str, Any]) -> _native.Blocks:
    return load(source, work, options).decompose(work, settings(options))
