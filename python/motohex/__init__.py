"""All-hex meshes of solids, hex meshes and seamless parametrizations.

>>> mesh = motohex.mesh("bracket.step", size=2.0)
>>> mesh.points, mesh.hexes, mesh.groups["fixed"], mesh.quality.min_scaled_jacobian
>>> mesh.write("bracket.inp")
"""

from ._native import VERSION as __version__
from .blocks import Arc, Blocks, SweepRow, Wall
from .errors import Error, InputError, MeshingError, MeshWarning
from .groups import Group
from .hexes import Mesh, Quality
from .jobs import Check, check, compare, decompose, mesh, parametrize, read, sweep
from .model import Model

__all__ = [
    "Arc",
    "Blocks",
    "Check",
    "Error",
    "Group",
    "InputError",
    "Mesh",
    "MeshWarning",
    "MeshingError",
    "Model",
    "Quality",
    "SweepRow",
    "Wall",
    "__version__",
    "check",
    "compare",
    "decompose",
    "mesh",
    "parametrize",
    "read",
    "sweep",
]
