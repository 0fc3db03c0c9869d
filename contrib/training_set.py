#!/usr/bin/python3
"""Loads a sweep on one mesh as a training set: the varied values, and each case's harmonics."""

import argparse
import csv
import re
from pathlib import Path

import h5py
import numpy as np


def as_number(text: str) -> float:
    """The 3 of "3 mPa s"; not a number for a formula or a word."""
    match = re.fullmatch(r"([-+]?[\d.]+(?:e[-+]?\d+)?)\s*([^\W\d].*|%)?", text, re.IGNORECASE)
    return float(match[1]) if match else np.nan


def load_sweep(folder: Path) -> dict[str, np.ndarray]:
    """The arrays that doc/sweeps.md lists."""
    if not (folder / "sweep.csv").is_file():
        raise SystemExit(f"{folder} has no sweep.csv. Name the output folder of hb_ns sweep.")
    with open(folder / "sweep.csv", newline="", encoding="utf-8") as file:
        table = csv.DictReader(file)
        columns = list(table.fieldnames or [])
        rows = [row for row in table if row["converged"] == "true"]
    if not rows:
        raise SystemExit(f"No case of {folder} has converged. See its sweep.csv.")
    entries = columns[:columns.index("converged")]

    flows, meshes = [], set()
    for row in rows:
        with h5py.File(folder / row["directory"] / "checkpoint.h5") as checkpoint:
            points, cells, pairs = (checkpoint[name][...]
                                    for name in ("points", "cells", "coefficients"))
            meshes.add((str(checkpoint.attrs["mesh_fingerprint"]), hash(points.tobytes())))
        flows.append(pairs[..., 0] + 1j * pairs[..., 1])
    if len(meshes) > 1:
        raise SystemExit(f"The cases of {folder} are on {len(meshes)} meshes, or in several "
                         "systems of units. Make a sweep for each.")

    # Runs with fewer time points have no higher harmonics.
    most = max(flow.shape[2] for flow in flows)
    padded = [np.pad(flow, [(0, 0), (0, 0), (0, most - flow.shape[2])]) for flow in flows]
    inputs = np.array([[row[entry] for entry in entries] for row in rows])
    return {"entries": np.array(entries), "inputs": inputs,
            "numbers": np.vectorize(as_number)(inputs), "points": points, "cells": cells,
            "harmonics": np.stack(padded)}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sweep", type=Path, help="the output folder of hb_ns sweep")
    parser.add_argument("output", type=Path, help="the .npz file to write")
    arguments = parser.parse_args()
    arrays = load_sweep(arguments.sweep)
    np.savez(arguments.output, **arrays)
    print(", ".join(f"{name} {array.shape}" for name, array in arrays.items()))
