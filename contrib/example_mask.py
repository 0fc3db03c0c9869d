#!/usr/bin/env python3
"""Writes the mask of a made-up carotid bifurcation, as a segmentation would leave it.

Usage: contrib/example_mask.py FILE.nii.gz [FILE.nii.gz ...]
Each further file is another patient. It needs nothing but Python.
"""

import gzip
import itertools
import math
import random
import struct
import sys
from pathlib import Path

# x, y, z and the radius, in mm.
Ball = tuple[float, float, float, float]
SIZES = (80, 48, 104)
SPACING = (0.4, 0.4, 0.6)


def balls_along(start: Ball, bend: Ball, end: Ball) -> list[Ball]:
    """On a quadratic Bezier curve."""
    balls = []
    for share in (step / 120 for step in range(121)):
        x, y, z, radius = ((1 - share) ** 2 * a + 2 * share * (1 - share) * b + share**2 * c
                           for a, b, c in zip(start, bend, end))
        balls.append((x, y, z, radius))
    return balls


def vessels(patient: int) -> list[Ball]:
    """The common carotid leaves the image, and its branches end within it."""
    generator = random.Random(patient)

    def varied(x: float, y: float, z: float, radius: float) -> Ball:
        return (x + generator.uniform(-2, 2), y + generator.uniform(-2, 2), z,
                radius * generator.uniform(0.92, 1.08))

    fork = varied(16, 9, 25, 3.1)
    common = balls_along(varied(15, 9, -3, 3.1), varied(14, 10, 12, 3), fork)
    internal = balls_along(fork, varied(26, 10, 36, 2.5), varied(24, 12, 56, 2.1))
    external = balls_along((*fork[:3], 2.3), varied(9, 8, 36, 1.8), varied(7, 7, 54, 1.7))
    speck = (4, 4, 8, 0.7)
    return [*common, *internal, *external, speck]


def voxels_in(balls: list[Ball]) -> bytearray:
    voxels = bytearray(math.prod(SIZES))
    for *centre, radius in balls:
        ranges = (range(max(0, math.ceil((middle - radius) / step)),
                        min(size, math.floor((middle + radius) / step) + 1))
                  for middle, step, size in zip(centre, SPACING, SIZES))
        for i, j, k in itertools.product(*ranges):
            if math.dist(centre, (i * SPACING[0], j * SPACING[1], k * SPACING[2])) < radius:
                voxels[i + SIZES[0] * (j + SIZES[1] * k)] = 1
    return voxels


def nifti_header() -> bytearray:
    header = bytearray(352)
    struct.pack_into("<i", header, 0, 348)
    struct.pack_into("<8h", header, 40, 3, *SIZES, 1, 1, 1, 1)
    struct.pack_into("<2h", header, 70, 2, 8)  # Unsigned, of 8 bits.
    struct.pack_into("<4f", header, 76, 1, *SPACING)
    struct.pack_into("<f", header, 108, len(header))
    struct.pack_into("<b", header, 123, 2)  # In mm.
    struct.pack_into("<h", header, 252, 1)  # A qform that neither turns nor shifts.
    struct.pack_into("<4s", header, 344, b"n+1")
    return header


def main() -> None:
    files = [Path(name) for name in sys.argv[1:]]
    if not files or not all(file.name.endswith(".nii.gz") for file in files):
        sys.exit(__doc__)
    for file in files:
        if file.exists():
            sys.exit(f"{file} exists. Remove it, or choose another name.")
    for patient, file in enumerate(files):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(gzip.compress(nifti_header() + voxels_in(vessels(patient)), mtime=0))


if __name__ == "__main__":
    main()
