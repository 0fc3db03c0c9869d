#!/usr/bin/python3
"""Measures hb_ns against OpenFOAM on the same meshes, for doc/performance.md."""

from pathlib import Path
from typing import Any, Optional

import openfoam
from benchmark import TURNS, median_run
from foam_meshes import convert_mesh
from foam_programs import install
from openfoam import Setting
from runs import Run, print_table, remembered, run_parts

# The subsection of each case's inlets.
INLETS = {"glenn/paper": "inflow", "cerebral/paper": "vertebral"}
# The start from rest has died out after 0.6 cycles, where the five stored phases begin.
CYCLES = 1.4
CONVERGED_STEPS = 800
LADDER = [400, 200, 100]
ROUGH = Setting(50, CYCLES)
# Without one, short steps leave spurious jets in this mesh's worst cells.
CORRECTORS = {"cerebral/paper": 1}


class Contest:
    """Both solvers on one mesh, each judged by its own converged flow."""

    def __init__(self, data: Path, work: Path, case: str, settings: list[str],
                 finer: list[str], ranks: int, turns: range):
        self.case, self.ranks = case, ranks
        self.work = work / f"peer-{Path(case).parent}"
        file = data / f"{case}.prm"
        self.ours = median_run(
            [Run(self.work / f"ours-{turn}", file, settings, ranks) for turn in turns])
        self.exact = Run(self.work / "ours-converged", file,
                         [*settings, *finer, "Output/Samples per period=400"], start=self.ours)
        convert_mesh(file.parent / "mesh-complete", self.work / "mesh")
        self.converged, *self.ladder = (Setting(n_steps, CYCLES, CORRECTORS.get(case, 0))
                                        for n_steps in [CONVERGED_STEPS, *LADDER])

    def seconds(self, setting: Setting) -> Optional[float]:
        def run() -> Optional[float]:
            openfoam.set_up(self.work / "mesh", self.work / str(setting), self.exact, setting)
            return openfoam.solve(self.work / str(setting), self.ranks)

        seconds: Optional[float] = remembered(self.work / f"{setting}.json", run)
        return seconds

    def peer_row(self, setting: Setting) -> list[Any]:
        label, seconds = f"OpenFOAM, {setting.steps_per_cycle} steps a cycle", self.seconds(setting)
        if seconds is None:
            return ["", label, float("inf"), "diverges", ""]
        error = openfoam.velocity_error(self.work / "mesh", self.work / str(setting),
                                        self.work / str(self.converged))
        return ["", label, 100 * error, seconds, seconds / self.ours.seconds]

    def rows(self) -> list[list[Any]]:
        """Goes down the ladder for as long as OpenFOAM is as accurate as we are."""
        if self.seconds(self.converged) is None:
            raise SystemExit(f"OpenFOAM diverges in {self.work / str(self.converged)}")
        our_error = 100 * self.ours.errors_against(self.exact)["velocity_error"]
        rows = [[self.case, "hb_ns", our_error, self.ours.seconds, 1]]
        for setting in self.ladder:
            rows.append(self.peer_row(setting))
            if rows[-1][2] > our_error:
                break
        return [*rows, self.peer_row(ROUGH)]


HEAD = ["Case", "Solver", "Error in time, %", "Seconds", "Over ours"]


def small_contest(data: Path, work: Path, case: str) -> Contest:
    return Contest(data, work, case, [f"Boundaries/{INLETS[case]}/Profile=plug"],
                   ["Time/Time points=41", "Solver/Tolerance=1e-5"], ranks=1, turns=TURNS)


def small(data: Path, work: Path) -> None:
    install()
    print_table(HEAD, [row for case in INLETS for row in small_contest(data, work, case).rows()])


def aorta(data: Path, work: Path) -> None:
    install()
    finer = ["Solver/Method=time stepping", f"Time/Steps per cycle={CONVERGED_STEPS}"]
    print_table(HEAD, Contest(data, work, "aorta/rcr", [], finer, ranks=2, turns=range(1)).rows())


if __name__ == "__main__":
    run_parts(__doc__, "benchmark", [small, aorta])
