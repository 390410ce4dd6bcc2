"""From a part to a stress picture: a plate with a hole, pulled along its length.

Run it as `python plate.py FOLDER`, after `pip install scikit-fem meshio matplotlib`.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import meshio
import motohex
import numpy as np
import skfem
from matplotlib.collections import PolyCollection
from numpy.typing import NDArray
from scipy.integrate import trapezoid
from skfem.helpers import sym_grad
from skfem.io.meshio import from_meshio
from skfem.models.elasticity import lame_parameters, linear_elasticity, linear_stress

# By symmetry, an eighth of the plate is enough. These are half its length, width and thickness, in mm.
LENGTH, WIDTH, THICKNESS, RADIUS = 20.0, 10.0, 0.5, 2.5
STEEL = lame_parameters(210e3, 0.3)
PULL = 100.0  # MPa


def write_part(path: Path) -> None:
    """An STL file with a named solid for each face, as a CAD program would export it."""
    right, top = (
        np.linspace((LENGTH, 0), (LENGTH, WIDTH), 12, endpoint=False),
        np.linspace((LENGTH, WIDTH), (0, WIDTH), 25),
    )
    angles = np.linspace(0, np.pi / 2, 37)
    outline = np.vstack([right, top])
    hole = RADIUS * np.column_stack([np.cos(angles), np.sin(angles)])
    (hole_low, hole_high), (low, high) = (
        [np.insert(it, 2, z, axis=1) for z in (0, THICKNESS)] for it in (hole, outline)
    )
    strips = {
        "middle": (low, hole_low),
        "face": (hole_high, high),
        "hole": (hole_low, hole_high),
        "pulled": (high[:13], low[:13]),
        "side": (high[12:], low[12:]),
        "along": (np.array([hole_high[0], high[0]]), np.array([hole_low[0], low[0]])),
        "across": (np.array([hole_low[-1], low[-1]]), np.array([hole_high[-1], high[-1]])),
    }
    with path.open("w") as file:
        for name, (a, b) in strips.items():
            print("solid", name, file=file)
            for triangle in [*zip(a, b, b[1:]), *zip(a, b[1:], a[1:])]:
                vertices = "".join(f"vertex {x} {y} {z}\n" for x, y, z in triangle)
                print(f"facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet", file=file)
            print("endsolid", name, file=file)


def solve(mesh: motohex.Mesh) -> NDArray[np.float64]:
    """The stress along the pull, at each vertex."""
    grid = from_meshio(meshio.Mesh(mesh.points, [("hexahedron", mesh.hexes)]))
    basis = skfem.Basis(grid, skfem.ElementVector(skfem.ElementHex1()), intorder=3)
    nodes = {name: np.unique(group.members) for name, group in mesh.groups.items()}

    pulled = np.flatnonzero(np.isin(grid.facets, nodes["pulled"]).all(axis=0))
    load = skfem.LinearForm(lambda v, _: PULL * v[0]).assemble(basis.boundary(pulled))
    held = np.concatenate([basis.nodal_dofs[axis, nodes[it]] for axis, it in enumerate(["across", "along", "middle"])])
    displacement = skfem.solve(*skfem.condense(linear_elasticity(*STEEL).assemble(basis), load, D=held))

    stress = linear_stress(*STEEL)(sym_grad(basis.interpolate(displacement)))
    return np.asarray(basis.with_element(skfem.ElementHex1()).project(stress[0, 0]))


def draw(mesh: motohex.Mesh, stress: NDArray[np.float64], path: Path) -> None:
    quads = mesh.groups["face"].members
    figure, axes = plt.subplots(figsize=(9, 4), layout="constrained")
    cells = PolyCollection(
        list(mesh.points[quads, :2]), array=stress[quads].mean(axis=1), edgecolors="k", lw=0.3, snap=False
    )
    axes.add_collection(cells)
    axes.set(xlim=(0, LENGTH), ylim=(0, WIDTH), aspect="equal", xlabel="mm")
    figure.colorbar(cells, label="stress along the pull, MPa")
    figure.savefig(path, dpi=130)


def handbook_factor() -> float:
    """The peak stress over the pull, by the usual cubic fit for a hole in a strip of finite width."""
    net = 1 - RADIUS / WIDTH
    return (2 + 0.284 * net - 0.6 * net**2 + 1.32 * net**3) / net


def peak_factor(mesh: motohex.Mesh, stress: NDArray[np.float64]) -> float:
    """The handbook is for a thin plate, so it gives the mean through the thickness, where the hole is widest."""
    edge = np.intersect1d(mesh.groups["hole"].members, mesh.groups["across"].members)
    edge = edge[np.argsort(mesh.points[edge, 2])]
    return float(trapezoid(stress[edge], mesh.points[edge, 2]) / THICKNESS / PULL)


def main(folder: Path) -> list[float]:
    """Refines all sizes alike, and returns the peak stress over the pull for each mesh."""
    write_part(folder / "plate.stl")
    blocks = motohex.decompose(folder / "plate.stl", size_on={"hole": 0.25})
    factors = []
    for scale in (0.5, 1, 2):
        mesh = blocks.mesh(scale=scale)
        stress = solve(mesh)
        factors.append(peak_factor(mesh, stress))
        print(f"{mesh}: the stress peaks at {factors[-1]:.3f} times the pull")
        if scale == 1:
            draw(mesh, stress, folder / "plate.png")
    print(f"The handbook has {handbook_factor():.3f}")
    return factors


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
