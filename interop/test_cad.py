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


def saved(gmsh_model, path, *changes):
    """Saves the model, and replaces the first of each text in turn."""
    gmsh_model.occ.synchronize()
    gmsh.write(str(path))
    text = path.read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    path.write_text(text)
    return path


def topics(report):
    return [warning["kind"] for warning in report["warnings"]]


def materials(report):
    return [label["name"] for label in report["labels"] if label["kind"] == "volume"]


def test_a_slender_rod_keeps_its_section(motohex, gmsh_model, tmp_path):
    gmsh_model.occ.addCylinder(0, 0, 0, 0, 0, 1000, 3)
    report = motohex.report("check", saved(gmsh_model, tmp_path / "rod.step"))
    assert report["volume"] == pytest.approx(9000 * np.pi, rel=0.015)
    assert report["triangles"] < 200


def test_solids_that_overlap_are_counted_once_and_stay_distinct(motohex, gmsh_model, tmp_path):
    gmsh_model.occ.addBox(0, 0, 0, 2, 1, 1)
    gmsh_model.occ.addBox(1, 0, 0, 3, 1, 1)
    report = motohex.report("check", saved(gmsh_model, tmp_path / "two.step"))
    assert (report["volume"], topics(report), len(materials(report))) == (pytest.approx(4), ["body"], 2)


def test_a_sheet_beside_a_solid_is_left_out_with_a_warning(motohex, gmsh_model, tmp_path):
    gmsh_model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh_model.occ.addRectangle(2, 0, 0, 1, 1)
    report = motohex.report("check", saved(gmsh_model, tmp_path / "sheet.step"))
    assert (report["volume"], topics(report)) == (pytest.approx(1), ["body"])


@pytest.mark.parametrize(("y", "flags", "shells"), [(0, [], 1), (0, ["--no-weld"], 2), (1, [], 2)])
def test_only_solids_that_share_a_face_are_bonded(motohex, gmsh_model, tmp_path, y, flags, shells):
    gmsh_model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh_model.occ.addBox(1, y, 0, 1, 1, 1)
    report = motohex.report("check", saved(gmsh_model, tmp_path / "two.step"), *flags)
    assert (report["boundary_shells"], topics(report)) == (shells, [])


def test_two_parts_whose_solids_have_one_name_are_two_materials(motohex, gmsh_model, tmp_path):
    gmsh_model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh_model.occ.addBox(1, 0, 0, 1, 1, 1)
    changes = [("SOLID_BREP(''", "SOLID_BREP('a/Body1'")] * 2 + [("ADVANCED_FACE(''", "ADVANCED_FACE('101'")]
    report = motohex.report("check", saved(gmsh_model, tmp_path / "two.step", *changes))
    assert [label["name"] for label in report["labels"]] == ["a/Body1_1", "a/Body1_2", "101"]


def test_the_files_unit_is_told_and_that_of_the_result_is_chosen(motohex, gmsh_model, tmp_path):
    gmsh_model.occ.addBox(0, 0, 0, 1, 2, 3)
    path = saved(gmsh_model, tmp_path / "box.step", (".MILLI.,.METRE.", "$,.METRE."))
    report = motohex.report("check", path)
    assert (report["volume"], report["units"], topics(report)) == (pytest.approx(6e9), "mm", ["units"])
    report = motohex.report("check", path, "--units", "m")
    assert (report["volume"], report["units"], topics(report)) == (pytest.approx(6), "m", [])
