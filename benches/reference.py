"""What a user would write with NumPy and Pillow, and the check that every program made the same solid.

Usage: reference.py SCRATCH_FOLDER, after the native benchmark has left its stacks there.
"""

import io
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

PALETTE = np.array([[0xE6, 0x9F, 0x00, 255], [0x00, 0x72, 0xB2, 255], [0, 0, 0, 0]], np.uint8)
VOXEL = 0.1
Floats = NDArray[np.float64]


def report(name: str, value: float) -> None:
    print(json.dumps({"name": name, "value": value}), flush=True)


def centres(count: int) -> Floats:
    return (np.arange(count) + 0.5) * VOXEL


def write_stack(folder: Path, count: int, layer_at: Callable[[float], tuple[NDArray[np.bool_], Floats]]) -> None:
    folder.mkdir(exist_ok=True)
    random = np.random.default_rng(0)
    for layer, z in enumerate(centres(count)):
        inside, second = layer_at(z)
        indices = np.where(inside, random.random(inside.shape) < second, 2)
        Image.fromarray(PALETTE[indices]).save(folder / f"slice_{layer:04}.png", compress_level=1)


def bar(folder: Path) -> None:
    write_stack(folder, 350, lambda z: (np.ones((200, 500), bool), np.clip((z - 10) / 15, 0, 1)))


def gyroid(folder: Path) -> None:
    x, y, k = (centres(300) - 15)[None, :], (15 - centres(300))[:, None], 2 * np.pi / 6
    radius = np.hypot(x, y)

    def layer_at(z: float) -> tuple[NDArray[np.bool_], Floats]:
        level = np.sin(k * x) * np.cos(k * y) + np.sin(k * y) * np.cos(k * z) + np.sin(k * z) * np.cos(k * x)
        return (radius <= 15) & (np.abs(level) <= 0.4), radius / 15

    write_stack(folder, 300, layer_at)


def layers(folder: Path) -> list[Path]:
    return sorted(folder.glob("slice_*.png"))


def compare(own: Path, other: Path) -> None:
    """The same voxels are filled, but for rounding, and each layer has as much of each material."""
    for paths in zip(layers(own), layers(other), strict=True):
        first, second = (np.asarray(Image.open(path)) for path in paths)
        moved = np.mean(first[..., 3] != second[..., 3])
        shares = [np.mean(pixels[..., 0] == PALETTE[0, 0]) for pixels in (first, second)]
        if moved > 2e-4 or abs(shares[0] - shares[1]) > 0.01:
            sys.exit(f"{paths[0]} and {paths[1]} differ: {moved} of the voxels, and shares of {shares}")


def size_against_pillow(folder: Path) -> float:
    own = theirs = 0
    for path in layers(folder)[::5]:
        again = io.BytesIO()
        Image.open(path).save(again, "png")
        own, theirs = own + path.stat().st_size, theirs + again.tell()
    return own / theirs


def main(scratch: Path) -> None:
    for write in (bar, gyroid):
        name, times = write.__name__, []
        if (scratch / f"{name}-transect").exists():
            for _ in range(3):
                start = time.perf_counter()
                write(scratch / f"{name}-numpy")
                times.append(time.perf_counter() - start)
            report(f"{name} numpy", min(times))
            for other in ("numpy", "by-hand"):
                compare(scratch / f"{name}-transect", scratch / f"{name}-{other}")
    for folder in sorted(scratch.glob("*-transect")):
        report(f"{folder.name.removesuffix('-transect')} size", size_against_pillow(folder))


main(Path(sys.argv[1]))
