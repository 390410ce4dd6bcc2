"""OpenFOAM accepts boundary layers."""

import itertools
import re

import meshio
import numpy as np
import pytest
from solvers import check_mesh

BEND, RADIUS, FIRST = 3.0, 1.0, 0.01


def write_pipe(path):
    """A quarter turn of a pipe, as an STL file with a named solid for each face."""
    along, around = np.meshgrid(np.linspace(0, np.pi / 2, 25), np.arange(49) % 48 * np.pi / 24, indexing="ij")
    reach = BEND + RADIUS * np.cos(around)
    rings = np.stack([reach * np.cos(along), reach * np.sin(along), RADIUS * np.sin(around)], axis=-1)
    strips = itertools.pairwise(rings)
    faces: dict[str, list] = {
        "inlet": [((BEND, 0, 0), p, q) for p, q in itertools.pairwise(rings[0])],
        "outlet": [((0, BEND, 0), q, p) for p, q in itertools.pairwise(rings[-1])],
        "walls": [triangle for a, b in strips for triangle in [*zip(a, b, b[1:]), *zip(a, b[1:], a[1:])]],
    }
    with path.open("w") as file:
        for name, triangles in faces.items():
            print("solid", name, file=file)
            for triangle in triangles:
                vertices = "".join(f"vertex {x} {y} {z}\n" for x, y, z in triangle)
                print(f"facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet", file=file)
            print("endsolid", name, file=file)


def test_openfoam_accepts_a_bent_pipe_with_five_layers(motohex, tmp_path):
    write_pipe(tmp_path / "pipe.stl")
    layers = ["--layers", "5", "--first-layer", str(FIRST), "--layers-on", "walls"]
    for output in ["case/pipe.foam", "pipe.vtk"]:
        motohex.run("mesh", tmp_path / "pipe.stl", "--size", "0.2", *layers, "-o", tmp_path / output)
    log = check_mesh(tmp_path / "case")
    assert "Mesh OK." in log, log
    assert {"inlet", "outlet", "walls"} <= set(re.findall(r"^ +(\w+) +\d+ ", log, re.MULTILINE))

    mesh = meshio.read(tmp_path / "pipe.vtk")
    corners = mesh.points[mesh.cells_dict["hexahedron"]]
    shortest = np.linalg.norm(corners[:, [1, 3, 4]] - corners[:, :1], axis=2).min()
    assert shortest == pytest.approx(FIRST, rel=0.1)
