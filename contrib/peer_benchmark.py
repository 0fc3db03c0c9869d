#!/usr/bin/python3
"""Measures hb_ns against OpenFOAM, which it installs, for doc/performance.md."""

from pathlib import Path
from typing import Any, Optional

import openfoam
from benchmark import FULL, solve
from openfoam import Setting
from runs import Run, print_table, remembered, run_parts

# The subsection of each case's inlets.
CASES = {"glenn": "inflow", "cerebral": "vertebral"}
KINEMATIC_VISCOSITY = 0.04 / 1.06
CONVERGED = Setting(400, 2.4)
# By rising cost. Each ends on a stored phase.
LADDER = [Setting(50, 1.4), Setting(200, 1.4)]


def compare(data: Path, work: Path, name: str) -> list[list[Any]]:
    """Climbs the ladder until OpenFOAM is as close to its converged flow as we are to ours."""
    case, plug = data / name / "paper.prm", f"Boundaries/{CASES[name]}/Profile=plug"
    fine = ["Time/Time points=41", "Solver/Tolerance=1e-5", "Output/Samples per period=400"]
    ours = Run(work / "ours", case, [plug], ranks=1)
    exact = Run(work / "ours-converged", case, [plug, *fine], ranks=1, start=ours)
    our_error = ours.errors_against(exact)["velocity_error"]

    mesh = work / "mesh"
    openfoam.convert_mesh(data / name / "mesh-complete", mesh)

    def seconds_with(setting: Setting) -> float:
        def run() -> float:
            openfoam.set_up(mesh, work / str(setting), exact, KINEMATIC_VISCOSITY, setting)
            return openfoam.call(work / str(setting), "pimpleFoam")

        return float(remembered(work / f"{setting}.json", run))

    seconds_with(CONVERGED)
    rows = [[f"{name}/paper", "hb_ns", 100 * our_error, ours.seconds, 1]]
    for setting in LADDER:
        seconds = seconds_with(setting)
        error = openfoam.velocity_error(mesh, work / str(setting), work / str(CONVERGED),
                                        ours["period"])
        rows.append(["", f"OpenFOAM, {setting.cycles} cycles of {setting.steps_per_cycle} steps",
                     100 * error, seconds, seconds / ours.seconds])
        if error <= our_error:
            break
    return rows


def small(data: Path, work: Path) -> None:
    openfoam.install()
    print_table(["Case", "Solver", "Error in time, %", "Seconds", "Over ours"],
                [row for name in CASES for row in compare(data, work / f"peer-{name}", name)])


def step_seconds(mesh_complete: Path, work: Path, ours: Run, setting: Setting) -> Optional[float]:
    def run() -> Optional[float]:
        openfoam.convert_mesh(mesh_complete, work / "mesh")
        openfoam.set_up(work / "mesh", work / str(setting), ours, KINEMATIC_VISCOSITY, setting)
        return openfoam.seconds_per_step(work / str(setting))

    seconds: Optional[float] = remembered(work / f"{setting}.json", run)
    return seconds


def extrapolated(case: str, ours: Run, setting: Setting, step: Optional[float]) -> list[Any]:
    if step is None:
        return [case, setting.cycles, setting.steps_per_cycle, "diverges", "", ours.seconds, ""]
    seconds = step * setting.steps_per_cycle * setting.cycles
    return [case, setting.cycles, setting.steps_per_cycle, step, seconds, ours.seconds,
            seconds / ours.seconds]


HEAD = ["Case", "Cycles", "Steps a cycle", "Its step, s", "Its run, s", "Ours, s", "Ratio"]


def full(data: Path, work: Path) -> None:
    """Ten steps at the ladder's last setting."""
    openfoam.install()
    rows = []
    for name in CASES:
        ours, setting = solve(data, work, f"{name}/paper", FULL), LADDER[-1]
        step = step_seconds(data / name / "mesh-full", work / f"peer-{name}-full", ours,
                            Setting(setting.steps_per_cycle, 10 / setting.steps_per_cycle))
        rows.append(extrapolated(f"{name}/paper", ours, setting, step))
    print_table(HEAD, rows)


def aorta(data: Path, work: Path) -> None:
    """Past the peak of the pulse, with the longest steps that get there."""
    openfoam.install()
    ours = solve(data, work, "aorta/rcr")
    rows = []
    for n_steps in (100, 200, 400, 800):
        step = step_seconds(data / "aorta/mesh-complete", work / "peer-aorta", ours,
                            Setting(n_steps, 0.2))
        rows.append(extrapolated("aorta/rcr", ours, Setting(n_steps, 2), step))
        if step is not None:
            break
    print_table(HEAD, rows)


if __name__ == "__main__":
    run_parts(__doc__, "benchmark", [small, full, aorta])
