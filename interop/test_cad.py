"""CAD files are meshed through the real Gmsh."""

import gmsh
import numpy as np
import pytest
from test_groups import sizes_in_gmsh


@pytest.mark.parametrize("suffix", ["step", "iges", "brep"])
def test_a_tube_has_its_volume(motohex, gmsh_model, tmp_path, suffix):
    occ = gmsh_model.occ
    occ.cut([(3, occ.addCylinder(0, 0, 0, 0, 0, 3, 2))], [(3, occ.addCylinder(0, 0, 0, 0, 0, 3, 1))])
    occ.synchronize()
    gmsh.write(str(tmp_path / f"tube.{suffix}"))
    first, second = (motohex.report("check", tmp_path / f"tube.{suffix}")["volume"] for _ in range(2))
    assert first == second == pytest.approx(9 * np.pi, rel=0.005)


def test_loose_faces_may_bound_several_parts(motohex, gmsh_model, tmp_path):
    gmsh_model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh_model.occ.addBox(2, 0, 0, 2, 1, 1)
    gmsh_model.occ.synchronize()
    gmsh.write(str(tmp_path / "two.iges"))
    assert motohex.report("check", tmp_path / "two.iges")["volume"] == pytest.approx(3)


def test_names_survive_where_one_solid_stands_on_a_face_of_another(motohex, gmsh_model, tmp_path):
    gmsh_model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh_model.occ.addBox(1, 0, 0, 2, 0.5, 1)
    gmsh_model.occ.synchronize()
    gmsh.write(str(tmp_path / "two.step"))
    text = (tmp_path / "two.step").read_text()
    for kind, names in [("ADVANCED_FACE", ["fixed, a/b", "glue"]), ("MANIFOLD_SOLID_BREP", ["steel", "rubber"])]:
        for name in names:
            text = text.replace(f"{kind}(''", f"{kind}('{name}'", 1)
    (tmp_path / "two.step").write_text(text)
    motohex.run("mesh", tmp_path / "two.step", "--size", "0.25", "-o", tmp_path / "out.msh")
    assert sizes_in_gmsh(tmp_path / "out.msh") == pytest.approx({"fixed, a/b": 1, "glue": 1, "steel": 1, "rubber": 1})
