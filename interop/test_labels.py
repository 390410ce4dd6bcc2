"""Names that go in come out, and CalculiX and OpenFOAM work with them."""

import re

import gmsh
import numpy as np
import pytest
from solvers import calculix, check_mesh

# A bar of 10 by 2 by 2, of steel up to x = 3 and of brass from there on.
STEEL, BRASS, PULL = 210e3, 100e3, 50.0


@pytest.fixture(scope="module")
def bar(motohex):
    """As Gmsh meshes it with hexes, by the suffix of the file."""
    gmsh.initialize()
    model = gmsh.model
    model.occ.fragment([(3, model.occ.addBox(0, 0, 0, 3, 2, 2))], [(3, model.occ.addBox(3, 0, 0, 7, 2, 2))])
    model.occ.synchronize()
    for dimension, name, low, high in [
        (3, "steel", 0, 3),
        (3, "brass", 3, 10),
        (2, "fixed", 0, 0),
        (2, "load", 10, 10),
    ]:
        found = model.getEntitiesInBoundingBox(low - 0.1, -1, -1, high + 0.1, 3, 3, dimension)
        model.addPhysicalGroup(dimension, [tag for _, tag in found], name=name)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 0.4)
    model.mesh.setTransfiniteAutomatic()
    model.mesh.generate(3)
    gmsh.option.setNumber("Mesh.SaveGroupsOfNodes", 1)
    paths = {suffix: motohex.folder / f"bar.{suffix}" for suffix in ["msh", "inp"]}
    for path in paths.values():
        gmsh.write(str(path))
    gmsh.finalize()
    return paths


@pytest.mark.parametrize("nodes", ["8", "20"])
@pytest.mark.parametrize("suffix", ["msh", "inp"])
def test_calculix_stretches_a_bar_of_two_materials_as_the_textbook_does(motohex, bar, suffix, nodes):
    motohex.run("mesh", bar[suffix], "--scale", "0.6", "--nodes", nodes, "-o", motohex.folder / "coarse.inp")
    # Without lateral contraction, the stress is the same everywhere.
    materials = "".join(
        f"*MATERIAL, NAME={name}\n*ELASTIC\n{young}, 0\n*SOLID SECTION, ELSET={name}, MATERIAL={name}\n"
        for name, young in [("steel", STEEL), ("brass", BRASS)]
    )
    rows = calculix(
        motohex.folder,
        f"*INCLUDE, INPUT=coarse.inp\n{materials}*STEP\n*STATIC\n*BOUNDARY\nfixed, 1, 3\n"
        f"*DSLOAD\nload, P, {-PULL}\n*NODE PRINT, NSET=load\nU\n*END STEP\n",
    )
    np.testing.assert_allclose(rows[:, 1], PULL * (3 / STEEL + 7 / BRASS), rtol=1e-5)


def test_openfoam_finds_the_patches_and_zones_by_name(motohex, bar):
    motohex.run("mesh", bar["msh"], "--scale", "0.6", "-o", motohex.folder / "named/bar.foam")
    log = check_mesh(motohex.folder / "named")
    assert "Mesh OK." in log, log
    assert {"fixed", "load", "steel", "brass"} <= set(re.findall(r"^ +(\w+) +\d+ ", log, re.MULTILINE))


@pytest.mark.parametrize(("nodes", "gmsh_type"), [("20", 17), ("27", 12)])
def test_gmsh_finds_curved_hexes_valid_and_nearer_to_the_ball(motohex, gmsh_model, nodes, gmsh_type):
    path = motohex.folder / "curved.msh"
    flat = motohex.report("mesh", motohex.input, "--hexes", "60", "--nodes", nodes, "-o", path)["volume_ratio"]
    gmsh.open(str(path))
    hexes, _ = gmsh_model.mesh.getElementsByType(gmsh_type)
    assert min(gmsh_model.mesh.getElementQualities(hexes, "minDetJac")) > 0
    places, weights = gmsh_model.mesh.getIntegrationPoints(gmsh_type, "Gauss6")
    curved = np.sum(gmsh_model.mesh.getJacobians(gmsh_type, places)[1].reshape(len(hexes), -1) @ weights)
    gmsh_model.mesh.setOrder(1)
    straight = np.sum(gmsh_model.mesh.getJacobians(5, places)[1].reshape(len(hexes), -1) @ weights)
    assert flat < 0.9
    # The nearest points of the input are in the middles of its facets, where it is thinnest.
    assert 0.96 < flat * curved / straight < 1
