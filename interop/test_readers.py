"""VTK, meshio and Gmsh read what motohex writes."""

import gmsh
import meshio
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkMeshQuality
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader
from vtkmodules.vtkIOXML import vtkXMLMultiBlockDataReader, vtkXMLUnstructuredGridReader

VTK_READERS = {
    ".vtk": vtkUnstructuredGridReader,
    ".vtu": vtkXMLUnstructuredGridReader,
    ".vtm": vtkXMLMultiBlockDataReader,
}


def read_with_vtk(path):
    reader = VTK_READERS[path.suffix]()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def cell_array(grid, name):
    return vtk_to_numpy(grid.GetCellData().GetArray(name)).copy()


def measured(grid, measure):
    quality = vtkMeshQuality()
    quality.SetInputData(grid)
    getattr(quality, f"SetHexQualityMeasureTo{measure}")()
    quality.Update()
    return cell_array(quality.GetOutput(), "Quality")


def references(mesh, cell_type):
    return mesh.cell_data_dict["medit:ref"][cell_type]


@pytest.mark.parametrize("suffix", ["vtk", "vtu"])
def test_vtk_reads_the_mesh_and_agrees_on_its_quality(motohex, reference, suffix):
    grid = read_with_vtk(motohex.mesh(f"vtk.{suffix}"))
    hexes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 8)
    assert np.array_equal(vtk_to_numpy(grid.GetPoints().GetData()), reference.points)
    assert np.array_equal(hexes, reference.cells_dict["hexahedron"])
    assert np.array_equal(cell_array(grid, "block") + 1, references(reference, "hexahedron"))
    np.testing.assert_allclose(cell_array(grid, "scaled_jacobian"), measured(grid, "ScaledJacobian"), atol=1e-12)


def test_vtk_finds_every_hex_in_the_structured_blocks(motohex):
    blocks = read_with_vtk(motohex.mesh("blocks.vtm"))
    volumes = [measured(blocks.GetBlock(i), "Volume") for i in range(blocks.GetNumberOfBlocks())]
    expected = measured(read_with_vtk(motohex.mesh("whole.vtk")), "Volume")
    np.testing.assert_allclose(np.sort(np.concatenate(volumes)), np.sort(expected), rtol=1e-9)


def test_vtk_reads_the_picture_of_a_complex_alike_in_both_forms(motohex):
    paths = [motohex.folder / "complex.vtk", motohex.folder / "complex.vtu"]
    for path in paths:
        motohex.run("complex", motohex.input, "-o", path)
    legacy, xml = map(read_with_vtk, paths)
    assert legacy.GetNumberOfCells() == xml.GetNumberOfCells() > 0
    assert np.array_equal(cell_array(legacy, "block"), cell_array(xml, "block"))


@pytest.mark.parametrize("suffix", ["vtk", "vtu", "msh", "inp"])
def test_meshio_reads_the_mesh(motohex, reference, suffix):
    mesh = meshio.read(motohex.mesh(f"meshio.{suffix}"))
    np.testing.assert_allclose(mesh.points, reference.points, rtol=1e-12)
    assert np.array_equal(mesh.cells_dict["hexahedron"], reference.cells_dict["hexahedron"])
    assert np.issubdtype(mesh.cells_dict["hexahedron"].dtype, np.integer)


@pytest.mark.parametrize("suffix", ["vtk", "mesh", "msh"])
def test_gmsh_reads_the_hexes_the_right_way_out(motohex, reference, gmsh_model, suffix):
    gmsh.open(str(motohex.mesh(f"gmsh.{suffix}")))
    hexes, _ = gmsh_model.mesh.getElementsByType(5)
    assert len(hexes) == len(reference.cells_dict["hexahedron"])
    assert min(gmsh_model.mesh.getElementQualities(hexes, "volume")) > 0


def test_gmsh_knows_the_patches_by_name(motohex, reference, gmsh_model):
    gmsh.open(str(motohex.mesh("patches.msh")))
    names = {gmsh_model.getPhysicalName(*group) for group in gmsh_model.getPhysicalGroups(2)}
    assert names == {f"patch{number - 1}" for number in references(reference, "quad")}
    assert len(gmsh_model.mesh.getElementsByType(3)[0]) == len(reference.cells_dict["quad"])
