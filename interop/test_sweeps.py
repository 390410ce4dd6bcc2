"""OpenFOAM takes a swept slab or wedge as a case in two dimensions, as it is written."""

import gmsh
import numpy as np
from solvers import check_mesh


def checked(motohex, folder, size):
    """The log of checkMesh, and the types of the patches."""
    gmsh.model.occ.synchronize()
    gmsh.write(str(folder / "part.step"))
    motohex.run("mesh", folder / "part.step", "--size", size, "-o", folder / "case/part.foam")
    return check_mesh(folder / "case"), (folder / "case/constant/polyMesh/boundary").read_text()


def test_a_slab_round_a_cylinder_is_empty_in_front_and_behind(motohex, gmsh_model, tmp_path):
    occ = gmsh_model.occ
    occ.cut([(3, occ.addBox(0, 0, 0, 30, 12, 0.5))], [(3, occ.addCylinder(8, 6, -1, 0, 0, 3, 1))])
    log, boundary = checked(motohex, tmp_path, "0.5")
    assert "Mesh has 2 solution (non-empty) directions" in log and "Mesh OK" in log, log
    assert boundary.count("empty;") == 2


def test_a_wedge_with_a_round_groove_has_wedge_patches(motohex, gmsh_model, tmp_path):
    occ = gmsh_model.occ
    profile, _ = occ.cut([(2, occ.addRectangle(0, 10, 0, 40, 15))], [(2, occ.addDisk(20, 25, 0, 5, 5))])
    occ.rotate(profile, 0, 0, 0, 1, 0, 0, np.radians(-2.5))
    occ.revolve(profile, 0, 0, 0, 1, 0, 0, np.radians(5))
    log, boundary = checked(motohex, tmp_path, "3")
    assert "Mesh has 2 geometric (non-empty/wedge) directions" in log and "Mesh OK" in log, log
    assert boundary.count("wedge;") == 2
