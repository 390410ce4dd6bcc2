"""CalculiX and OpenFOAM work on what motohex writes."""

import re

import numpy as np
import pytest
from solvers import calculix, check_mesh

YOUNG, POISSON = 1000.0, 0.25


@pytest.fixture
def patches(reference):
    return sorted({f"patch{number - 1}" for number in reference.cell_data_dict["medit:ref"]["quad"]})


def stresses(motohex, fixed_nodes, displacements, loads=""):
    """(xx, yy, zz, xy, xz, yz) at every integration point, as CalculiX finds them."""
    fixed = "".join(f"{v + 1}, {i + 1}, {i + 1}, {displacements[v, i]:.12e}\n" for v in fixed_nodes for i in range(3))
    deck = (
        f"*INCLUDE, INPUT={motohex.mesh('deck.inp').name}\n"
        f"*MATERIAL, NAME=M\n*ELASTIC\n{YOUNG}, {POISSON}\n*SOLID SECTION, ELSET=Eall, MATERIAL=M\n"
        f"*STEP\n*STATIC\n*BOUNDARY\n{fixed}{loads}*EL PRINT, ELSET=Eall\nS\n*END STEP\n"
    )
    return calculix(motohex.folder, deck)[:, 2:]


def test_calculix_patch_test_a_linear_displacement_gives_constant_stress(motohex, reference):
    strain = 1e-3 * np.array([[1.0, 0.5, -0.2], [0.5, -2.0, 0.7], [-0.2, 0.7, 3.0]])
    stress = YOUNG / (1 + POISSON) * (strain + POISSON / (1 - 2 * POISSON) * np.trace(strain) * np.eye(3))
    found = stresses(motohex, np.unique(reference.cells_dict["quad"]), reference.points @ strain)
    assert len(found) == 8 * len(reference.cells_dict["hexahedron"])
    np.testing.assert_allclose(found - stress[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]], 0, atol=1e-5)


def test_calculix_pressure_on_all_patches_is_hydrostatic(motohex, reference, patches):
    shrunk = reference.points * -(1 - 2 * POISSON) / YOUNG
    loads = "*DSLOAD\n" + "".join(f"{patch}_faces, P, 1.0\n" for patch in patches)
    found = stresses(motohex, reference.cells_dict["quad"][0], shrunk, loads)
    np.testing.assert_allclose(found - [-1, -1, -1, 0, 0, 0], 0, atol=1e-5)


def test_openfoam_accepts_the_case(motohex, reference, patches):
    log = check_mesh(motohex.mesh("case/ball.foam").parent)
    assert "Mesh OK." in log, log
    assert re.search(rf"hexahedra: +{len(reference.cells_dict['hexahedron'])}\n", log)
    assert sorted(re.findall(r"^ +(patch\d+) ", log, re.MULTILINE)) == patches


def test_both_solvers_accept_the_coarsest_usable_mesh_of_every_example(motohex, example):
    for output in ["usable.inp", "usable/case.foam"]:
        motohex.run("mesh", example, "--min-quality", "0.2", "-o", motohex.folder / output)
    # CalculiX refuses a hex whose Jacobian is not positive at an integration point.
    rows = calculix(
        motohex.folder,
        f"*INCLUDE, INPUT=usable.inp\n*MATERIAL, NAME=M\n*ELASTIC\n{YOUNG}, {POISSON}\n*DENSITY\n1\n"
        "*SOLID SECTION, ELSET=Eall, MATERIAL=M\n*STEP\n*STATIC\n*BOUNDARY\n1, 1, 3\n2, 1, 3\n3, 1, 3\n4, 1, 3\n"
        "*DLOAD\nEall, GRAV, 1, 0, 0, 1\n*NODE PRINT, NSET=Nall\nU\n*END STEP\n",
    )
    assert np.isfinite(rows).all() and rows[:, 3].max() > 0
    log = check_mesh(motohex.folder / "usable")
    assert "Mesh OK." in log, log
