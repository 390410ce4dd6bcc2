"""Runs CalculiX and OpenFOAM."""

import os
import subprocess

import numpy as np


def calculix(folder, deck):
    """The rows of the one table that the deck prints."""
    (folder / "job.inp").write_text(deck)
    log = subprocess.run(["ccx", "job"], cwd=folder, check=False, capture_output=True, text=True).stdout
    assert "Job finished" in log and "*ERROR" not in log, log
    return np.loadtxt(folder / "job.dat", skiprows=2)


def check_mesh(case):
    """The log of checkMesh."""
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ}
    return subprocess.run(
        ["checkMesh", "-case", case], env=environment, check=True, capture_output=True, text=True
    ).stdout
