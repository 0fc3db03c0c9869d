#!/usr/bin/python3
"""Measures hb_ns against OpenFOAM, which it installs, for doc/performance.md."""

from pathlib import Path
from typing import Any

import openfoam
from openfoam import Setting
from runs import Run, print_table, remembered, run_parts

# The subsection of each case's inlets.
CASES = {"glenn": "inflow", "cerebral": "vertebral"}
KINEMATIC_VISCOSITY = 0.04 / 1.06
CONVERGED = Setting(400, 2, 2.4)
# By rising cost. Each ends on a stored phase.
LADDER = sorted((Setting(steps, outer, cycles) for steps in (25, 35, 50, 70, 100, 140, 200)
                 for outer in (1, 2) for cycles in (1.2, 1.4)),
                key=lambda rung: rung.steps_per_cycle * rung.outer_iterations * rung.cycles)


def compare(data: Path, work: Path, name: str) -> list[Any]:
    case, plug = data / name / "paper.prm", f"Boundaries/{CASES[name]}/Profile=plug"
    fine = ["Time/Time points=41", "Solver/Tolerance=1e-5", "Output/Samples per period=400"]
    ours = Run(work / "ours", case, [plug], ranks=1)
    exact = Run(work / "ours-converged", case, [plug, *fine], start=ours)
    our_error = ours.errors_against(exact)["velocity_error"]

    mesh = work / "mesh"
    if not (mesh / "constant/V").exists():
        openfoam.convert_mesh(data / name / "mesh-complete", mesh)

    def seconds_with(setting: Setting) -> float:
        return float(remembered(work / f"{setting}.json", lambda: openfoam.solve(
            mesh, work / str(setting), exact, KINEMATIC_VISCOSITY, setting)))

    if seconds_with(CONVERGED) == float("inf"):
        raise SystemExit(f"OpenFOAM diverged in {work / str(CONVERGED)}")
    for setting in LADDER:
        seconds = seconds_with(setting)
        error = float("inf") if seconds == float("inf") else openfoam.velocity_error(
            mesh, work / str(setting), work / str(CONVERGED), ours["period"])
        print(f"{name}, {setting}: {seconds:.3g} s, error {100 * error:.3g} %", flush=True)
        if error <= our_error:
            break
    return [f"{name}/paper", ours.seconds, 100 * our_error, setting.steps_per_cycle,
            setting.outer_iterations, setting.cycles, seconds, 100 * error, seconds / ours.seconds]


def small(data: Path, work: Path) -> None:
    openfoam.install()
    print_table(["Case", "hb_ns, s", "Its error, %", "OpenFOAM: steps a cycle", "Outer iterations",
                 "Cycles", "Seconds", "Its error, %", "Ratio"],
                [compare(data, work / name, name) for name in CASES])


if __name__ == "__main__":
    run_parts(__doc__, "peer", [small])
