#!/usr/bin/python3
"""Loads a sweep on one mesh as a training set: the varied values, and each case's harmonics."""

import argparse
import csv
from pathlib import Path

import h5py
import numpy as np


def load_sweep(folder: Path) -> tuple[list[str], list[list[str]], np.ndarray]:
    """Entries, their values by case, and coefficients by case, vertex, (u, v, w, p), harmonic."""
    with open(folder / "sweep.csv", newline="", encoding="utf-8") as file:
        table = csv.DictReader(file)
        columns = list(table.fieldnames or [])
        rows = [row for row in table if row["converged"] == "true"]
    entries = columns[:columns.index("converged")]

    flows, meshes = [], set()
    for row in rows:
        with h5py.File(folder / row["directory"] / "checkpoint.h5") as checkpoint:
            meshes.add(str(checkpoint.attrs["mesh_fingerprint"]))
            pairs = checkpoint["coefficients"][...]
        flows.append(pairs[..., 0] + 1j * pairs[..., 1])
    if len(meshes) != 1:
        raise SystemExit(f"{folder}: need converged cases on one mesh, but found {len(meshes)}.")

    # Runs with fewer time points have no higher harmonics.
    most = max(flow.shape[2] for flow in flows)
    padded = [np.pad(flow, [(0, 0), (0, 0), (0, most - flow.shape[2])]) for flow in flows]
    return entries, [[row[entry] for entry in entries] for row in rows], np.stack(padded)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sweep", type=Path, help="the output folder of hb_ns sweep")
    parser.add_argument("output", type=Path, help="the .npz file to write")
    arguments = parser.parse_args()
    names, inputs, harmonics = load_sweep(arguments.sweep)
    np.savez(arguments.output, entries=names, inputs=inputs, harmonics=harmonics)
    print(f"{len(inputs)} cases of {names}; the harmonics have the shape {harmonics.shape}")
