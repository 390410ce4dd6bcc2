"""One curved mesh, written by motohex in whatever format a test asks for."""

import json
import os
import subprocess
from pathlib import Path

import gmsh
import meshio
import pytest

ROOT = Path(__file__).parent.parent
BINARY = Path(os.environ.get("MOTOHEX", ROOT / "target/release/motohex")).resolve()


class Motohex:
    def __init__(self, folder):
        self.folder = folder
        self.input = ROOT / "data/ball.hexex.gz"

    def run(self, *arguments):
        subprocess.run([BINARY, *arguments], check=True)

    def report(self, *arguments):
        self.run(*arguments, "--report", self.folder / "report.json")
        return json.loads((self.folder / "report.json").read_text())

    def mesh(self, name):
        self.run("mesh", self.input, "--hexes", "500", "-o", self.folder / name)
        return self.folder / name


@pytest.fixture(scope="session")
def motohex(tmp_path_factory):
    return Motohex(tmp_path_factory.mktemp("motohex"))


@pytest.fixture(scope="session")
def reference(motohex):
    """The mesh as meshio reads it from Medit's format, in which the references are block or patch plus 1."""
    return meshio.read(motohex.mesh("reference.mesh"))


def example_names():
    listed = subprocess.run([BINARY, "example"], check=True, capture_output=True, text=True).stdout
    return [line.split()[0] for line in listed.splitlines()]


@pytest.fixture(params=example_names())
def example(request, tmp_path):
    """The file of each built-in example in turn."""
    subprocess.run([BINARY, "example", request.param], cwd=tmp_path, check=True)
    return next(tmp_path.iterdir())


@pytest.fixture
def gmsh_model():
    gmsh.initialize()
    yield gmsh.model
    gmsh.finalize()
