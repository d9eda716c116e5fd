"""Eight elements of 2,048² pixels, from text files to a verdict: Transect against what a user would write with pandas.

Usage: maps.py TRANSECT SCRATCH_FOLDER [PIXELS_ALONG_A_SIDE]

The map is synthetic: 20 mm square of the coupon, with a real map's noise and a patch of 1 mm that is 20 points off.
"""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd  # type: ignore[import-untyped]
from numpy.typing import NDArray

Floats = NDArray[np.float64]
MODEL = Path(__file__).parent.parent / "models" / "coupon.toml"
ELEMENTS = ["Fe", "Cr", "Ni", "Mn", "Si", "Mo", "Nb", "Ti"]
CONTENTS = np.array([[70.0, 18.6, 9.4, 1.5, 0.5, 0, 0, 0], [1.1, 21.6, 64.4, 0, 0.3, 9.0, 3.6, 0]])
DENSITIES = np.array([8.0, 8.44])
SIDE = 20.0
LOWEST_Z = 10.0
CELLS = 64
RUNS = 3


def heights(count: int) -> Floats:
    """Of the rows, from the top."""
    return LOWEST_Z + (count - 0.5 - np.arange(count, dtype=np.float64)) * SIDE / count


def write_map(folder: Path, pixels: int) -> list[Path]:
    z, x = heights(pixels)[:, None], (np.arange(pixels) + 0.5)[None, :] * SIDE / pixels
    share = (z - 8) / 24 + 0.2 * ((np.abs(x - 13) < 0.5) & (np.abs(z - 17) < 0.5))
    weight = share * DENSITIES[1] / (share * DENSITIES[1] + (1 - share) * DENSITIES[0])
    random = np.random.default_rng(0)
    paths = [folder / f"{symbol} Wt%.csv" for symbol in ELEMENTS]
    for path, (steel, nickel) in zip(paths, CONTENTS.T, strict=True):
        values = steel + weight * (nickel - steel) + random.normal(0, 0.875, weight.shape)
        np.savetxt(path, values, fmt="%.6g", delimiter=",", newline=",\r\n")
    return paths


def by_script(paths: list[Path]) -> int:
    """The number of cells that fail."""
    maps = [pd.read_csv(path, header=None, dtype=np.float32).to_numpy()[:, :-1] for path in paths]
    is_solid = np.sum(maps, axis=0) >= 80
    shape = (CELLS, len(is_solid) // CELLS) * 2
    counts = is_solid.reshape(shape).sum(axis=(1, 3))
    means = np.array([(values * is_solid).reshape(shape).sum(axis=(1, 3)) / counts for values in maps])
    volumes = np.linalg.lstsq(CONTENTS.T, means.reshape(len(maps), -1))[0] / DENSITIES[:, None]
    share = (volumes[1] / volumes.sum(axis=0)).reshape(CELLS, CELLS)
    return int(np.sum(np.abs(share - (heights(CELLS)[:, None] - 8) / 24) > 0.05))


def by_transect(program: str, paths: list[Path], pixels: int) -> int:
    sizes = ["--pixel", str(SIDE / pixels), "--cell", str(SIDE / CELLS)]
    place = ["--section", f"0,5,{LOWEST_Z}", "1,0,0", "0,0,1"]
    command = [program, "inspect", str(MODEL), *map(str, paths), *sizes, *place, "--summary", "--json"]
    [defect] = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)["defects"]
    return int(defect["count"])


def main(program: str, scratch: Path, pixels: int) -> None:
    paths = write_map(scratch, pixels)
    ways: dict[str, Callable[[], int]] = {
        "map pandas": lambda: by_script(paths),
        "map transect": lambda: by_transect(program, paths, pixels),
    }
    times: dict[str, list[float]] = {name: [] for name in ways}
    failing = set()
    for _ in range(RUNS):
        for name, way in ways.items():
            start = time.perf_counter()
            failing.add(way())
            times[name].append(time.perf_counter() - start)
    # The two weigh the elements differently, so a cell on the rim of the patch may go either way.
    if max(failing) - min(failing) > 2:
        sys.exit(f"they do not find the same cells: {failing}")
    for name, own in times.items():
        print(json.dumps({"name": name, "value": min(own)}), flush=True)


main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]) if len(sys.argv) > 3 else 2048)
