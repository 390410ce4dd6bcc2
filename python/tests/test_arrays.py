"""Arrays and other libraries' meshes, in and out."""

import pickle

import meshio
import motohex
import numpy as np
import pytest
import pyvista


@pytest.fixture
def labelled(bar):
    groups = [motohex.Group("volume", [0], "steel", 7), motohex.Group("surface", [[3, 2, 1, 0]], "fixed", 2)]
    return motohex.mesh((*bar, [*groups, motohex.Group("vertices", [16, 17, 18, 19], "fixed")]), scale=2)


def test_any_dtype_and_layout_will_do(bar):
    points, hexes = bar
    for arrays in [
        (points.astype(">f4"), hexes.astype(np.uint8)),
        (np.asfortranarray(points.astype(int)), np.repeat(hexes, 2, axis=1)[:, ::2]),
        (points.tolist(), hexes.astype(float)),
    ]:
        assert np.array_equal(motohex.mesh(arrays, scale=2).points, motohex.mesh(bar, scale=2).points)


def test_bad_arrays_are_refused_with_the_cause(bar):
    points, hexes = bar
    for arrays, words in [
        ((points[:, :2], hexes), "rows of 3"),
        ((points * 1j, hexes), "real numbers"),
        ((points * np.nan, hexes), "not finite"),
        ((points, hexes - 1), "not -1"),
        ((points, hexes + 0.5), "not 0.5"),
        ((points, hexes + 2**32), "not 4294967296"),
        ((points, hexes + 1), "vertex 20"),
        ((points, hexes[:, :5]), "not 5"),
        ((points, hexes[:0]), "no cells"),
    ]:
        with pytest.raises(motohex.InputError, match=words):
            motohex.mesh(arrays)


def test_groups_follow_the_mesh(labelled):
    x, groups = labelled.points[:, 0], labelled.groups
    assert (groups["steel"].number, len(groups["steel"].members)) == (7, 8)
    assert x[labelled.hexes[groups["steel"].members]].max() == pytest.approx(1)
    assert x[groups["fixed"].members] == pytest.approx(np.zeros((4, 4)))
    assert x[groups["fixed:vertices"].members] == pytest.approx(np.full(9, 4))
    assert sum(title.startswith("patch") for title in groups) == 5
    with pytest.raises(ValueError, match="read-only"):
        labelled.points[0] = 1


def test_groups_come_back_from_meshio_and_from_a_mesh(labelled, tmp_path):
    labelled.write(tmp_path / "bar.msh")
    for source in [labelled, labelled.to_meshio(), meshio.read(tmp_path / "bar.msh", "gmsh")]:
        coarsest = motohex.mesh(source, scale=0)
        assert [len(it) for it in (coarsest.hexes, coarsest.groups["steel"].members)] == [2, 1]
        assert coarsest.groups["fixed"].members.shape == (1, 4)


@pytest.mark.parametrize("nodes", [8, 20, 27])
def test_vtk_agrees_on_the_order_of_the_nodes(bar, nodes):
    mesh = motohex.mesh((*bar, [motohex.Group("volume", [0], "steel")]), nodes=nodes)
    grid = mesh.to_pyvista()
    assert grid.cell_data["steel"].sum() == 1
    local = np.reshape(grid.GetCell(0).GetParametricCoords(), (-1, 3))
    first = mesh.points[mesh.hexes[0]]
    assert first == pytest.approx(first[0] + local @ (first[[1, 3, 4]] - first[0]))
    assert len(motohex.mesh(grid).hexes) == 4


def test_a_surface_of_quads_from_pyvista_is_a_solid():
    assert len(motohex.mesh(pyvista.Box(), size=1).hexes) == 8


def test_a_surface_with_polygons_from_pyvista_is_a_solid():
    volume = motohex.check(pyvista.Cylinder(resolution=60)).report["volume"]
    assert volume == pytest.approx(30 * np.sin(np.pi / 30) / 4, rel=1e-5)


@pytest.mark.parametrize("nodes", [8, 20, 27])
def test_a_pickled_mesh_writes_the_same_file(bar, nodes, tmp_path):
    mesh = motohex.mesh((*bar, [motohex.Group("surface", [[3, 2, 1, 0]], "fixed")]), nodes=nodes)
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(mesh))))
    assert np.array_equal(copy.hexes, mesh.hexes)
    assert (copy.report, list(copy.groups)) == (mesh.report, list(mesh.groups))
    mesh.write(tmp_path / "mesh.vtu")
    copy.write(tmp_path / "copy.vtu")
    assert (tmp_path / "copy.vtu").read_bytes() == (tmp_path / "mesh.vtu").read_bytes()
    assert copy.show()._repr_html_()


@pytest.mark.parametrize(("nodes", "on_a_quad"), [(20, 8), (27, 9)])
def test_groups_have_their_middle_nodes(bar, nodes, on_a_quad):
    groups = [motohex.Group("surface", [[3, 2, 1, 0]], "fixed"), motohex.Group("vertices", [16, 17, 18, 19], "tip")]
    mesh = motohex.mesh((*bar, groups), nodes=nodes)
    [quad] = mesh.points[mesh.groups["fixed"].members]
    assert len(quad) == len(mesh.groups["tip"].members) == on_a_quad
    assert quad[4:8] == pytest.approx((quad[:4] + np.roll(quad[:4], -1, axis=0)) / 2)
    for source in [mesh, mesh.to_meshio()]:
        assert len(motohex.mesh(source, scale=2).groups["tip"].members) == 9


@pytest.mark.parametrize("name", ["bar.vtu", "bar.vtk", "bar.msh"])
def test_meshio_gives_the_labels_that_the_file_does(labelled, name, tmp_path):
    labelled.write(tmp_path / name)
    sources = [tmp_path / name, meshio.read(tmp_path / name, "gmsh" if name == "bar.msh" else None)]
    ours, theirs = ({(it.kind, it.number, len(it.members)) for it in motohex.mesh(it).labels} for it in sources)
    assert ours == theirs


def test_the_sets_that_only_a_deck_needs_are_no_labels(bar, tmp_path):
    motohex.mesh(bar).write(tmp_path / "bar.inp", element="C3D8R")
    assert "TYPE=C3D8R," in (tmp_path / "bar.inp").read_text()
    names = {group.name for group in motohex.mesh(meshio.read(tmp_path / "bar.inp")).labels}
    assert names <= {f"patch{i}" for i in range(6)}
