"""The worked example."""

import plate
import pytest


@pytest.mark.filterwarnings("error::motohex.MeshWarning")
def test_the_stress_at_the_hole_is_the_handbooks(tmp_path):
    assert plate.handbook_factor() == pytest.approx(3.24, abs=0.005)
    factors = plate.main(tmp_path)
    assert abs(factors[2] - factors[1]) < abs(factors[1] - factors[0])
    assert factors[2] == pytest.approx(plate.handbook_factor(), rel=0.03)
    assert (tmp_path / "plate.png").read_bytes().startswith(b"\x89PNG")
