"""The manual's way from a STEP file to each solver works as it is written."""

import os
import re
import subprocess

import numpy as np
import pytest
from conftest import BINARY, ROOT


def test_the_rod_gets_to_a_stress_and_to_a_case(tmp_path):
    script = "\n".join(re.findall(r"```sh\n(.*?)```", (ROOT / "docs/solvers.md").read_text(), re.DOTALL))
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ, "MOTOHEX": str(BINARY)}
    command = ["bash", "-ec", 'motohex() { "$MOTOHEX" "$@"; }\n' + script]
    done = subprocess.run(command, cwd=tmp_path, env=environment, check=False, capture_output=True, text=True)
    assert done.returncode == 0 and "Mesh OK." in done.stdout, done.stdout + done.stderr
    assert np.median(np.loadtxt(tmp_path / "pull.dat", skiprows=2)[:, 2]) == pytest.approx(100, rel=0.002)
