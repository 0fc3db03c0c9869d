#!/usr/bin/python3
"""Repeats the paper's studies on the small meshes, for doc/paper-studies.md."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from figures import panels, save
from runs import ROOT, Run, print_table, run_parts

SIZES = [1, 7, 13, 19, 25, 31]
# The reference's steps per cycle, and the outlets whose summed flow is shown.
STUDIES = {"glenn": (1000, "Q_L"), "cerebral": (1000, "Q_"), "coronary": (800, "Q_")}


def balanced(data: Path, work: Path, case: str, size: int) -> Run:
    return Run(work / f"{case}-{size}", data / case / "paper.prm", [f"Time/Time points={size}"])


def stepped(data: Path, work: Path, case: str, cycles: int, steps: int) -> Run:
    return Run(work / f"{case}-{cycles}x{steps}", data / case / "paper.prm",
               ["Solver/Method=time stepping", f"Time/Cycles={cycles}",
                f"Time/Steps per cycle={steps}"])


def reference_of(data: Path, work: Path, case: str) -> Run:
    return stepped(data, work, case, 4, STUDIES[case][0])


def shown_flow(case: str, run: Run, reference: Run) -> np.ndarray:
    """The left lung's flow, or else that of the largest outlet."""
    wanted = reference.columns()
    names = [name for name in wanted.dtype.names or () if name.startswith(STUDIES[case][1])]
    if case != "glenn":
        names = [max(names, key=lambda name: wanted[name].mean())]
    return np.sum([run.columns()[name] for name in names], axis=0)


def accuracy(data: Path, work: Path) -> None:
    figure, axes = panels(3, 3)
    rows: list[list[Any]] = []
    for column, case in enumerate(STUDIES):
        reference = reference_of(data, work, case)
        runs = [balanced(data, work, case, size) for size in SIZES]
        wanted = shown_flow(case, reference, reference)
        errors = {
            "velocity": [run.errors_against(reference)["velocity_error"] for run in runs],
            "pressure, of its range":
                [run.errors_against(reference)["pressure_range_error"] for run in runs],
            "outlet flow": [np.abs(shown_flow(case, run, reference) - wanted).sum()
                            / np.abs(wanted).sum() for run in runs],
            "inflow truncation": [run["waveform_truncation_error"] for run in runs]}
        for name, values in errors.items():
            axes[column].semilogy(SIZES, 100 * np.array(values),
                                  "k--" if "truncation" in name else "o-", label=name)
            rows.append([f"{case}: {name}", *(100 * float(value) for value in values)])
        axes[column].set(title=case, xlabel="N", ylabel="Error, %")

        curves, cost = axes[3 + column], axes[6 + column]
        times = reference.columns()["time"]
        curves.plot(times, wanted, "k", linewidth=3, alpha=0.4, label="time stepping")
        for size in (7, 19):
            curves.plot(times, shown_flow(case, runs[SIZES.index(size)], reference),
                        linewidth=1, label=f"N = {size}")
        curves.set(xlabel="Time, s", ylabel="Outlet flow, mL/s")
        cost.plot(SIZES, [run["wall_seconds"] for run in runs], "o-", label="seconds on 2 ranks")
        cost.plot(SIZES, [run["peak_memory_mb"] / 1024 for run in runs], "s-", label="GB")
        cost.set(xlabel="N", ylabel="Cost", ylim=0)
    save(figure, "paper-studies")
    print_table(["Error in % at N =", *map(str, SIZES)], rows)


def speed_up(data: Path, work: Path) -> None:
    rows = []
    for case in STUDIES:
        reference, run = reference_of(data, work, case), balanced(data, work, case, 19)
        error = run.errors_against(reference)["velocity_error"]
        # In the order of their cost.
        for cycles, steps in [(1, 16), (1, 25), (2, 16), (1, 35), (2, 20), (1, 50), (2, 25),
                              (1, 70), (2, 35), (1, 100), (2, 50), (2, 100), (3, 200),
                              (4, STUDIES[case][0])]:
            cheapest = stepped(data, work, case, cycles, steps)
            if cheapest.errors_against(reference)["velocity_error"] <= error:
                break
        rows.append([case, run["wall_seconds"], reference["wall_seconds"],
                     reference["wall_seconds"] / run["wall_seconds"], f"{cycles} × {steps}",
                     cheapest["wall_seconds"] / run["wall_seconds"]])
    print_table(["Case", "N = 19, s", "4 cycles, s", "Speed-up",
                 "Cheapest as accurate: cycles × steps", "Speed-up over that"], rows)


def pseudo_time(_data: Path, work: Path) -> None:
    figure, axes = panels(1, 2)
    for cfl in (0.25, 1, 4, 16):
        run = Run(work / f"jacobi-{cfl}", ROOT / "prm/bifurcation.prm",
                  ["Mesh/Cell size=0.2", "Time/Time points=7", "Solver/Method=jacobi",
                   f"Solver/CFL number={cfl}"], ranks=1)
        steps = np.array(re.findall(r"residual (\S+) +(\d+) linear", run.log), dtype=float)
        axes[0].semilogy(1 + np.arange(len(steps)), steps[:, 0], label=f"CFL {cfl}")
        axes[1].semilogy(np.cumsum(steps[:, 1]), steps[:, 0])
    axes[0].set(xlabel="Pseudo-time step", ylabel="Residual", xscale="log")
    axes[1].set(xlabel="GMRES iterations")
    save(figure, "pseudo-time")


if __name__ == "__main__":
    run_parts(__doc__, "paper-studies", [accuracy, speed_up, pseudo_time])
