"""Arrays and other libraries' meshes, in and out."""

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
