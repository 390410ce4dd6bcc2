"""Exodus II, as VTK reads it with the Exodus library itself, and as meshio does."""

import meshio
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOExodus import vtkExodusIIReader

# Three unit cubes along x. The middle one is of another material, so the blocks do not keep the order of the hexes.
DECK = "\n".join(
    [
        "*NODE",
        *(
            f"{4 * x + i + 1}, {x}, {y}, {z}"
            for x in range(4)
            for i, (y, z) in enumerate([(0, 0), (1, 0), (1, 1), (0, 1)])
        ),
        "*ELEMENT, TYPE=C3D8",
        *(", ".join(map(str, [x + 1, *(4 * x + it for it in (1, 5, 6, 2, 4, 8, 7, 3))])) for x in range(3)),
        "*ELSET, ELSET=steel\n1, 3\n*ELSET, ELSET=rubber\n2\n*NSET, NSET=root\n1, 2, 3, 4",
        *(f"*SURFACE, NAME={name}\n{side}" for name, side in [("tip", "3, S4"), ("top", "2, S2"), ("front", "1, S3")]),
    ]
)


def parts(path):
    """Each block, side set and node set by its kind and name."""
    reader = vtkExodusIIReader()
    reader.SetFileName(str(path))
    reader.UpdateInformation()
    for kind in (reader.SIDE_SET, reader.NODE_SET):
        for i in range(reader.GetNumberOfObjects(kind)):
            reader.SetObjectStatus(kind, i, 1)
    reader.Update()
    found, output = {}, reader.GetOutput()
    for i in range(output.GetNumberOfBlocks()):
        for j in range(output.GetBlock(i).GetNumberOfBlocks()):
            names = (it.Get(output.NAME()) for it in (output.GetMetaData(i), output.GetBlock(i).GetMetaData(j)))
            found[tuple(names)] = output.GetBlock(i).GetBlock(j)
    return found


def points(grid):
    return vtk_to_numpy(grid.GetPoints().GetData())


@pytest.mark.parametrize(("nodes", "on_a_quad"), [(8, 4), (20, 8), (27, 9)])
def test_blocks_side_sets_and_node_sets_are_in_their_places(motohex, tmp_path, nodes, on_a_quad):
    (tmp_path / "bar.inp").write_text(DECK)
    motohex.run("mesh", tmp_path / "bar.inp", "--nodes", str(nodes), "-o", tmp_path / "bar.exo")
    found = parts(tmp_path / "bar.exo")
    assert [found["Element Blocks", name].GetNumberOfCells() for name in ("steel", "rubber")] == [2, 1]
    for name, centre in [("tip", (3, 0.5, 0.5)), ("top", (1.5, 0.5, 1)), ("front", (0.5, 0, 0.5))]:
        for kind in ("Side Sets", "Node Sets"):
            assert points(found[kind, name]).mean(axis=0) == pytest.approx(centre)
    assert points(found["Node Sets", "root"])[:, 0] == pytest.approx(np.zeros(on_a_quad))

    cell = found["Element Blocks", "rubber"].GetCell(0)
    places, local = points(cell), np.reshape(cell.GetParametricCoords(), (-1, 3))
    assert places == pytest.approx(places[0] + local @ (places[[1, 3, 4]] - places[0]))


def test_meshio_finds_the_same_mesh(motohex, reference):
    mesh = meshio.read(motohex.mesh("ball.e"), "exodus")
    assert np.array_equal(mesh.points, reference.points)
    assert np.array_equal(mesh.cells_dict["hexahedron"], reference.cells_dict["hexahedron"])
