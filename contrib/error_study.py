#!/usr/bin/python3
"""Holds the estimated errors of default runs against much finer time stepping.

It prints the table of doc/errors.md.
"""

from pathlib import Path
from typing import Sequence

import numpy as np

from runs import ROOT, Run, print_table, run_parts

QUANTITIES = ["flow", "pressure_drop", "tawss", "velocity"]


def true_errors(run: Run, reference: Run) -> dict[str, float]:
    errors = run.errors_against(reference)
    found, wanted = run.columns(), reference.columns()
    faces = [name[2:] for name in wanted.dtype.names or () if name.startswith("Q_")]
    inlet = min(faces, key=lambda face: wanted[f"Q_{face}"].mean())
    drops = [[table[f"P_{inlet}"] - table[f"P_{face}"] for table in (found, wanted)]
             for face in faces if wanted[f"Q_{face}"].mean() > 0]
    return {"flow": max(errors["flow_error"].values()), "tawss": errors["tawss_error"],
            "velocity": errors["velocity_error"],
            "pressure_drop": max(np.abs(a - b).sum() / np.abs(b).sum() for a, b in drops)}


def judge(work: Path, name: str, case: Path, steps: int, cycles: int,
          settings: Sequence[str] = ()) -> list[str]:
    run = Run(work / name, case, settings, 1)
    # With this target the reference does not count as settled, which spares its check.
    reference = Run(work / f"{name}-reference", case,
                    [*settings, "Solver/Method=time stepping", f"Time/Cycles={cycles}",
                     f"Time/Steps per cycle={steps}", "Time/Target error=1e-9"], 1, start=run)
    truth, estimates = true_errors(run, reference), run["estimated_errors"]
    cells = []
    for key in QUANTITIES:
        holds = truth[key] <= 2 * estimates[key] <= 2 * max(5 * truth[key], 0.01)
        cells.append(f"{100 * estimates[key]:.2f}, {100 * truth[key]:.2f}{'' if holds else ' (!)'}")
    marched = run["method"] == "time stepping"
    return [name, f"{run['steps_per_cycle']} steps" if marched else f"N = {run['time_points']}",
            f"{cycles} × {steps}", *cells]


def print_rows(rows: Sequence[Sequence[str]]) -> None:
    print_table(["Case", "Chosen", "Reference", "Flows", "Pressure drop", "TAWSS", "Velocity"],
                rows)


def generated(data: Path, work: Path) -> None:
    print_rows([judge(work, "arch", ROOT / "prm/arch.prm", 4000, 2, ["Mesh/Cells per radius=4.5"]),
                judge(work, "stenosis", ROOT / "prm/verification/stenosis.prm", 4000, 3),
                judge(work, "bifurcation", ROOT / "prm/bifurcation.prm", 1000, 2,
                      ["Time/Time points=auto", "Mesh/Cell size=0.09"]),
                judge(work, "confluence", ROOT / "prm/confluence.prm", 1000, 2,
                      ["Mesh/Cell size=0.35"])])


def gentle(data: Path, work: Path) -> None:
    print_rows([judge(work, name, data / f"{name}.prm", 1000, 2, ["Time/Time points=auto"])
                for name in ("glenn/paper", "cerebral/resistance", "coronary/paper")])


def fast(data: Path, work: Path) -> None:
    print_rows([judge(work, "aorta", data / "aorta/rcr.prm", 5000, 1)])


if __name__ == "__main__":
    run_parts(__doc__, "error-study", [generated, gentle, fast])
