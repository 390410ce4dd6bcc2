"""Gmsh, VTK and meshio agree with motohex on groups, on middle nodes and on the less common forms."""

import gmsh
import meshio
import numpy as np
import pytest
from test_readers import cell_array, read_with_vtk
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkFiltersGeneral import vtkImageDataToPointSet
from vtkmodules.vtkIOLegacy import vtkDataSetWriter
from vtkmodules.vtkIOXML import vtkXMLDataSetWriter

GROUPS = {(0, 5): "probe", (1, 6): "weld", (2, 7): "glue, dry", (2, 8): "fixed", (3, 1): "steel", (3, 2): "all"}
SIZES = {"probe": 1, "weld": 1, "glue, dry": 1, "fixed": 1, "steel": 1, "all": 2}


@pytest.fixture
def bar(gmsh_model):
    """Two unit cubes of 27 hexes each, with overlapping groups of every dimension and periodic ends."""
    occ = gmsh_model.occ
    occ.fragment([(3, occ.addBox(0, 0, 0, 1, 1, 1))], [(3, occ.addBox(1, 0, 0, 1, 1, 1))])
    occ.synchronize()

    def at(dimension, x):
        return [tag for _, tag in gmsh_model.getEntitiesInBoundingBox(x - 0.1, -1, -1, x + 0.1, 2, 2, dimension)][:1]

    for ((dimension, number), name), tags in zip(GROUPS.items(), [at(0, 2), at(1, 2), at(2, 1), at(2, 0), [1], [1, 2]]):
        gmsh_model.addPhysicalGroup(dimension, tags, number, name)
    for _, curve in gmsh_model.getEntities(1):
        gmsh_model.mesh.setTransfiniteCurve(curve, 4)
    for _, surface in gmsh_model.getEntities(2):
        gmsh_model.mesh.setTransfiniteSurface(surface)
        gmsh_model.mesh.setRecombine(2, surface)
    for volume in (1, 2):
        gmsh_model.mesh.setTransfiniteVolume(volume)
    gmsh_model.mesh.generate(3)
    gmsh_model.mesh.setPeriodic(2, at(2, 2), at(2, 0), [1, 0, 0, 2, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])
    return gmsh_model


def sizes_in_gmsh(path):
    """The length, area or volume of each named group, but for motohex's own patches."""
    gmsh.clear()
    gmsh.open(str(path))
    sizes = {}
    for dimension, number in gmsh.model.getPhysicalGroups():
        entities = gmsh.model.getEntitiesForPhysicalGroup(dimension, number)
        elements = np.concatenate([gmsh.model.mesh.getElements(dimension, entity)[1][0] for entity in entities])
        size = gmsh.model.mesh.getElementQualities(elements, "volume").sum() if dimension else len(elements)
        sizes[gmsh.model.getPhysicalName(dimension, number)] = size
    return {name: size for name, size in sizes.items() if not name.startswith("patch")}


@pytest.mark.parametrize("form", ["2.2", "2.2 binary", "4.1", "4.1 binary", "4.1 parts", "4.1 view", "2.2 view"])
def test_gmsh_finds_its_groups_again(motohex, bar, tmp_path, form):
    gmsh.option.setNumber("Mesh.MshFileVersion", float(form[:3]))
    gmsh.option.setNumber("Mesh.Binary", "binary" in form)
    if "parts" in form:
        bar.mesh.partition(3)
    gmsh.write(str(tmp_path / "in.msh"))
    if "view" in form:
        view, nodes = gmsh.view.add("heat"), bar.mesh.getNodes()[0]
        gmsh.view.addHomogeneousModelData(view, 0, "", "NodeData", nodes, np.ones(len(nodes)))
        gmsh.view.write(view, str(tmp_path / "in.msh"), append=True)
    motohex.run("mesh", tmp_path / "in.msh", "--scale", "0.7", "-o", tmp_path / "out.msh")
    assert sizes_in_gmsh(tmp_path / "out.msh") == pytest.approx(SIZES)
    assert all(gmsh.model.getPhysicalName(*group) == name for group, name in GROUPS.items())
    assert set(meshio.read(tmp_path / "out.msh").cell_sets) >= set(SIZES)


@pytest.mark.parametrize(("suffix", "order"), [(it, order) for it in ("inp", "mesh", "vtk", "msh") for order in (1, 2)])
def test_what_gmsh_exports_is_read_by_its_corners(motohex, bar, tmp_path, suffix, order):
    bar.mesh.setOrder(order)
    gmsh.write(str(tmp_path / f"in.{suffix}"))
    report = motohex.report("check", tmp_path / f"in.{suffix}")
    assert (report["hexes"], report["vertices"], report["inverted"]) == (54, 112, 0)


@pytest.mark.parametrize("nodes", [20, 27])
def test_gmsh_finds_each_middle_node_in_its_place(motohex, bar, tmp_path, nodes):
    gmsh.write(str(tmp_path / "in.msh"))
    motohex.run("mesh", tmp_path / "in.msh", "--nodes", str(nodes), "-o", tmp_path / "out.msh")
    gmsh.clear()
    gmsh.open(str(tmp_path / "out.msh"))
    hexes, _ = gmsh.model.mesh.getElementsByType({20: 17, 27: 12}[nodes])
    assert len(hexes) == 54
    np.testing.assert_allclose(gmsh.model.mesh.getElementQualities(hexes, "minSJ"), 1, atol=1e-6)


@pytest.mark.parametrize(("suffix", "nodes"), [("vtk", 20), ("vtu", 27)])
def test_vtk_finds_each_middle_node_in_its_place(motohex, bar, tmp_path, suffix, nodes):
    gmsh.write(str(tmp_path / "in.msh"))
    motohex.run("mesh", tmp_path / "in.msh", "--nodes", str(nodes), "-o", tmp_path / f"out.{suffix}")
    grid = read_with_vtk(tmp_path / f"out.{suffix}")
    assert grid.GetCell(0).GetNumberOfPoints() == nodes
    # Every cell is an affine image of its reference cell.
    for cell in map(grid.GetCell, range(grid.GetNumberOfCells())):
        reference = np.reshape(cell.GetParametricCoords(), (-1, 3))
        reference, points = np.c_[reference, np.ones(len(reference))], vtk_to_numpy(cell.GetPoints().GetData())
        np.testing.assert_allclose(reference @ np.linalg.lstsq(reference, points)[0], points, atol=1e-6)


@pytest.mark.parametrize("suffix", ["vtk", "vtu"])
def test_vtk_and_meshio_find_materials_and_names(motohex, bar, tmp_path, suffix):
    gmsh.write(str(tmp_path / "in.msh"))
    motohex.run("mesh", tmp_path / "in.msh", "-o", tmp_path / f"out.{suffix}")
    grid = read_with_vtk(tmp_path / f"out.{suffix}")
    assert list(vtk_to_numpy(grid.GetFieldData().GetArray("glue, dry"))) == [7, 2]
    assert list(np.bincount(cell_array(grid, "material"))) == [0, 27, 27, 0, 0, 1, 3, 9, 9]
    assert list(meshio.read(tmp_path / f"out.{suffix}").cell_data_dict["material"]["line"].flat) == [6] * 3


@pytest.mark.parametrize("is_binary", [False, True])
@pytest.mark.parametrize("name", ["image.vti", "image.vtk", "grid.vts", "grid.vtk", "cells.vtu", "cells.vtk"])
def test_voxels_that_vtk_saves_keep_their_materials_and_lose_the_hidden_ones(motohex, tmp_path, name, is_binary):
    data = vtkImageData()
    data.SetDimensions(5, 2, 2)
    data.SetSpacing(0.5, 1, 1)
    for key, values in [("Material", np.array([3, 3, 4, 4], "i2")), ("vtkGhostType", np.array([0, 0, 0, 32], "u1"))]:
        array = numpy_to_vtk(values, deep=True)
        array.SetName(key)
        data.GetCellData().AddArray(array)
    if not name.startswith("image"):
        convert = vtkImageDataToPointSet() if name.startswith("grid") else vtkAppendFilter()
        convert.SetInputData(data)
        convert.Update()
        data = convert.GetOutput()
    writer = vtkDataSetWriter() if name.endswith("vtk") else vtkXMLDataSetWriter()
    writer.SetFileType(1 + is_binary) if name.endswith("vtk") else writer.SetDataMode(2 * is_binary)
    writer.SetInputData(data)
    writer.SetFileName(str(tmp_path / name))
    writer.Write()
    motohex.run("mesh", tmp_path / name, "--scale", "0", "-o", tmp_path / "out.vtu")
    grid = read_with_vtk(tmp_path / "out.vtu")
    assert (sorted(cell_array(grid, "material")), grid.GetBounds()) == ([3, 4], (0, 1.5, 0, 1, 0, 1))
