"""Times each stage of `motohex mesh` on CAD files, beside Gmsh's tets, as a Markdown table.

Without files, it takes plates with 10, 100 and 1,000 holes. Run it with the Python in target/venv, which has Gmsh.
"""

import argparse
import json
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import gmsh

STAGES = {
    "read": ["read"],
    "shape": ["shape", "sizes"],
    "layout": ["route", "simplify"],
    "complex": ["parametrize", "sanitize", "trace"],
    "extract": ["quantize", "extract"],
    "fit": ["optimize"],
    "judge": ["check"],
}
PROGRAMS = Path(sys.executable).parent
ENVIRONMENT = os.environ | {"PATH": f"{PROGRAMS}{os.pathsep}{os.environ['PATH']}"}


def write_plate(folder: Path, holes: int) -> Path:
    """Each hole has a square of 10 mm to itself. Their places and radii differ, so that none line up."""
    columns = next(count for count in range(math.isqrt(holes), holes + 1) if holes % count == 0)
    chance = random.Random(holes)
    gmsh.initialize()
    gmsh.option.setNumber("General.Verbosity", 0)
    occ = gmsh.model.occ
    outline = occ.addRectangle(0, 0, 0, 10 * columns, 10 * holes // columns)
    loops = [occ.getCurveLoops(outline)[0][0]]
    for number in range(holes):
        x, y = (10 * place + chance.uniform(4, 6) for place in (number % columns, number // columns))
        loops.append(occ.addCurveLoop([occ.addCircle(x, y, 0, chance.uniform(1.5, 2.5))]))
    occ.extrude([(2, occ.addPlaneSurface(loops))], 0, 0, 3)
    occ.remove([(2, outline)])
    occ.synchronize()
    path = folder / f"{holes} holes.step"
    gmsh.write(str(path))
    gmsh.finalize()
    return path


def timed(*command: str | Path) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=ENVIRONMENT)
    return time.perf_counter() - start


def row(program: Path, part: Path, folder: Path) -> list[str]:
    saved = folder / "report.json"
    ours = timed(program, "mesh", part, "-o", folder / "hexes.vtk", "--report", saved, "--quiet")
    theirs = timed("gmsh", part, "-3", "-clcurv", "12", "-nt", "1", "-o", folder / "tets.msh")
    report = json.loads(saved.read_text())
    stages = [sum(report["seconds"].get(name, 0) for name in names) for names in STAGES.values()]
    times = [f"{seconds:.2f}" for seconds in (*stages, ours, theirs)]
    return [part.stem, f"{report['hexes']:,}", *times, f"{report['peak_bytes'] / 1e6:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="CAD files to time in place of the plates")
    parser.add_argument("--program", type=Path, default=Path("target/release/motohex"))
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        # OpenCASCADE prints as it writes, so the table starts after that.
        parts = arguments.files or [write_plate(folder, holes) for holes in (10, 100, 1000)]
        heads = ["hexes", *STAGES, "all, s", "Gmsh, s", "peak, MB"]
        print(f"| part | {' | '.join(heads)} |\n|---|{'--:|' * len(heads)}")
        for part in parts:
            print(f"| {' | '.join(row(arguments.program, part, folder))} |", flush=True)


if __name__ == "__main__":
    main()
