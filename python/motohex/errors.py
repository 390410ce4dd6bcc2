"""Exceptions and warnings. A file that cannot be opened or written raises an `OSError`."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Sequence

import numpy as np


class Error(Exception):
    """A job failed. The message names the input, the place and the cause."""


class InputError(Error, ValueError):
    """The input or an option is not what the job needs."""


class MeshingError(Error, RuntimeError):
    """The input is sound, but gives no result of the kind that was asked for."""


class MeshWarning(UserWarning):
    """Something was lost, changed or missed, though there is a result.

    `topic` is the promise that it is about, which a report gives as its kind: "inverted", "topology", "distance",
    "sharp_edge", "face", "label", "material", "size", "repair", "body", "units" or "other". `kind` is broader: "input",
    "solver", "density", "quality", "shape", "labels" or "output". `is_loss` is false for a mere note, and `places` holds
    the points in space that the message speaks of.
    """

    def __init__(
        self,
        message: str,
        kind: str = "input",
        places: Sequence[Sequence[float]] = (),
        topic: str = "other",
        is_loss: bool = False,
    ) -> None:
        super().__init__(message)
        self.kind = kind
        self.topic = topic
        self.is_loss = is_loss
        self.places = np.reshape(np.array(places, dtype=float), (-1, 3))


def warn(
    kind: str, message: str, places: Sequence[Sequence[float]] = (), topic: str = "other", is_loss: bool = False
) -> None:
    """Warns at the first line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(MeshWarning(message, kind, places, topic, is_loss), stacklevel=level)
