"""What a mesh is once it has been pickled."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

from . import _native

# The methods of a native mesh whose results are kept. The first five make a native copy.
KEPT = ["points", "hexes", "blocks", "boundary", "groups", "steps", "scaled_jacobians", "quality", "report", "warnings"]


class Pickled:
    """Stands in for a native mesh. It lacks the blocks, so it cannot write .vtm or .hexex."""

    def __init__(self, native: _native.Mesh) -> None:
        self._results = {name: getattr(native, name)() for name in KEPT}

    def __getattr__(self, name: str) -> Callable[[], Any]:
        if name not in KEPT:
            raise AttributeError(name)
        return lambda: self._results[name]

    def _copy(self) -> _native.Copy:
        return _native.Copy(*(self._results[name] for name in KEPT[:5]))

    def html(self) -> str:
        return self._copy().html()

    def write(self, path: str | os.PathLike[str], settings: str) -> list[_native._Note]:
        return self._copy().write(path, settings)
