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
CONVERGED = Setting(400, 2.4)
# By rising cost. Each ends on a stored phase.
LADDER = [Setting(50, 1.4), Setting(100, 1.4), Setting(100, 2.4), Setting(200, 1.4)]


def compare(data: Path, work: Path, name: str) -> list[list[Any]]:
    """Climbs the ladder until OpenFOAM is as close to its converged flow as we are to ours."""
    case, plug = data / name / "paper.prm", f"Boundaries/{CASES[name]}/Profile=plug"
    fine = ["Time/Time points=41", "Solver/Tolerance=1e-5", "Output/Samples per period=400"]
    ours = Run(work / "ours", case, [plug], ranks=1)
    exact = Run(work / "ours-converged", case, [plug, *fine], ranks=1, start=ours)
    our_error = ours.errors_against(exact)["velocity_error"]

    mesh = work / "mesh"
    if not (mesh / "constant/V").exists():
        openfoam.convert_mesh(data / name / "mesh-complete", mesh)

    def seconds_with(setting: Setting) -> float:
        return float(remembered(work / f"{setting}.json", lambda: openfoam.solve(
            mesh, work / str(setting), exact, KINEMATIC_VISCOSITY, setting)))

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
                [row for name in CASES for row in compare(data, work / name, name)])


if __name__ == "__main__":
    run_parts(__doc__, "peer", [small])
