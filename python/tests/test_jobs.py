"""Each job, with its errors and warnings."""

import json
import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading

import motohex
import numpy as np
import pytest


def test_a_mesh_is_the_one_that_the_command_writes(data, tmp_path):
    mesh = motohex.mesh(data / "notch.hexex.gz", hexes=5e2, threads=1)
    mesh.write(tmp_path / "ours.vtk")
    words = ["mesh", data / "notch.hexex.gz", "--hexes", "500", "-o", "theirs.vtk", "--report", "report.json"]
    subprocess.run([sys.executable, "-m", "motohex", *words], cwd=tmp_path, check=True)
    assert (tmp_path / "ours.vtk").read_bytes() == (tmp_path / "theirs.vtk").read_bytes()
    report = json.loads((tmp_path / "report.json").read_text())
    assert (mesh.points.shape, mesh.hexes.shape) == ((report["vertices"], 3), (report["hexes"], 8))
    assert mesh.quality.scaled_jacobians.min() == mesh.quality.min_scaled_jacobian == report["min_scaled_jacobian"]


def test_the_command_has_its_exit_statuses():
    for words, status in [(["--version"], 0), (["check", "missing.stl"], 1), (["mesh"], 2)]:
        assert subprocess.run([sys.executable, "-m", "motohex", *words], check=False).returncode == status


def test_one_decomposition_serves_many_densities(bar):
    blocks = motohex.decompose(bar)
    assert (len(blocks), blocks.nodes.shape, len(blocks.arcs), len(blocks.walls)) == (1, (8, 3), 12, 6)
    assert [row.hexes for row in blocks.sweep(np.arange(3))] == [1, 4, 32]
    assert len(blocks.mesh(min_quality=np.float32(0.5)).hexes) == 1
    assert blocks.mesh(size=0.25).steps.tolist() == [4 * arc.length for arc in blocks.arcs]


def test_a_solid_is_meshed_from_triangles(box):
    mesh = motohex.mesh(box, size=0.5)
    assert (len(mesh.hexes), len(mesh.groups)) == (32, 6)
    assert motohex.check(box).report["volume"] == pytest.approx(4)
    assert motohex.check(mesh, against=box)


def test_layers_grow_from_a_named_wall(bar):
    mesh = motohex.mesh(
        (*bar, [motohex.Group("surface", [[3, 2, 1, 0]], "wall")]), layers=17, first_layer=0.01, layers_on=["wall"]
    )
    assert np.unique(mesh.points[:, 0].round(6))[:2] == pytest.approx([0, 0.01], abs=5e-4)


def test_check_compare_and_parametrize(bar, data, tmp_path):
    assert motohex.compare(data / "ball.hexex.gz")["mc_hexes"] == 7
    motohex.parametrize(bar).write(tmp_path / "bar.hexex")
    assert motohex.check(tmp_path / "bar.hexex").report["parametric_volume"] == 4
    halved = motohex.parametrize(motohex.read(tmp_path / "bar.hexex"), frames=np.tile(np.eye(3), (24, 1, 1)))
    assert motohex.sweep(halved, [2])[0].hexes == 32

    points, hexes = bar
    points[2] = (0, 0.1, 0.1)
    found = motohex.check((points, hexes))
    assert not found
    assert "inverted" in found.faults[0]


def test_errors_are_exceptions(bar, data, tmp_path):
    with pytest.raises(FileNotFoundError, match="missing.stl"):
        motohex.mesh("missing.stl")
    with pytest.raises(FileNotFoundError, match="nowhere"):
        motohex.mesh(bar).write(tmp_path / "nowhere/bar.vtk")
    with pytest.raises(TypeError, match="sise"):
        motohex.mesh(bar, sise=1)
    with pytest.raises(motohex.MeshingError, match="limit of 10"):
        motohex.mesh(data / "ball.hexex.gz", max_hexes=10)
    for options in [
        {"size": -1},
        {"size": np.nan},
        {"size": 1, "hexes": 5},
        {"nodes": 9},
        {"kind": "x"},
        {"hexes": "5"},
    ]:
        with pytest.raises(motohex.InputError):
            motohex.mesh(bar, **options)


def test_warnings_are_warnings_at_the_callers_line(data):
    with pytest.warns(motohex.MeshWarning) as caught:
        mesh = motohex.mesh(data / "ball.hexex.gz", hexes=2)
    assert [(it.message.kind, it.filename) for it in caught] == [("density", __file__), ("shape", __file__)]
    assert pickle.loads(pickle.dumps(mesh.warnings[0])).kind == "density"


def test_ctrl_c_stops_a_call_and_leaves_the_blocks_usable(data):
    # A job that a script starts in the background inherits a SIGINT that is ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    blocks, steps = motohex.decompose(data / "rocker.hexex.gz"), []

    def interrupt(step):
        steps.append(step)
        # Only a call that has released the GIL lets this thread run.
        threading.Thread(target=signal.raise_signal, args=[signal.SIGINT]).start()

    with pytest.raises(KeyboardInterrupt):
        blocks.mesh(hexes=100_000, progress=interrupt)
    assert steps == ["extract"]
    assert blocks.mesh(hexes=1000).quality.inverted == 0


def count_hexes(arrays):
    return len(motohex.mesh(arrays, scale=20).quality.scaled_jacobians)


def test_a_forked_process_can_mesh_too(bar):
    assert count_hexes(bar) == 32_000
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_hexes, [bar]).get(timeout=120) == 32_000


def test_a_notebook_gets_the_viewer(bar):
    for shown in [motohex.mesh(bar).show(), motohex.decompose(bar).show()]:
        assert shown.html.startswith("<!doctype html>")
        assert shown._repr_html_().count("<") == 2
