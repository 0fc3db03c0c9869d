#!/usr/bin/python3
"""Times hb_ns and OpenFOAM from a surface to a right answer, for doc/performance.md."""

import shutil
from pathlib import Path
from typing import Any, Callable, Sequence

import numpy as np
from vtkmodules.vtkCommonCore import reference as out
from vtkmodules.vtkCommonDataModel import vtkStaticCellLocator
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import openfoam
from accuracy_study import (finest, mean_drop, shear_error, solve, tube_drop_error, tube_shear,
                            wall_of, worst_error)
from benchmark import TURNS, median_run
from foam_meshes import Snappy, Vessel, n_cells
from foam_programs import install
from openfoam import Setting
from runs import Run, print_table, read_vtk, remembered, run_parts

SHEAR_LIMIT, DROP_LIMIT = 0.05, 0.02


class Contest:
    """`true_shear` gives TAWSS at points of the wall, and `drop_error` judges the caps' curves."""

    def __init__(self, work: Path, vessel: Vessel, ours: Run, conditions: Run,
                 true_shear: Callable[[np.ndarray], np.ndarray],
                 drop_error: Callable[[Any], float]):
        self.work, self.vessel, self.ours, self.conditions = work, vessel, ours, conditions
        self.true_shear, self.drop_error = true_shear, drop_error

    def errors(self, wall: Sequence[np.ndarray], curves: Any) -> list[float]:
        points, areas, tawss = wall
        return [shear_error(tawss, self.true_shear(points), areas), self.drop_error(curves)]

    def row(self, label: str, cells: int, meshing: Any, seconds: float,
            errors: Sequence[float]) -> list[Any]:
        is_right = errors[0] <= SHEAR_LIMIT and errors[1] <= DROP_LIMIT
        return [label, cells, *(100 * error for error in errors), "yes" if is_right else "no",
                meshing, seconds, seconds / self.ours.seconds]

    def peer_row(self, mesher: Snappy, setting: Setting) -> list[Any]:
        mesh = self.work / str(mesher)
        folder = mesh / str(setting)
        meshing = remembered(mesh / "seconds.json", lambda: mesher.make(self.vessel, mesh))

        def measure() -> list[float]:
            profile = openfoam.parabola(mesh, "cap_1", self.vessel.inwards)
            openfoam.set_up(mesh, folder, self.conditions, setting, profile)
            seconds = openfoam.solve(folder, ranks=2)
            if seconds is None:
                return [np.inf] * 3
            caps = [name for name in self.vessel.faces if name != "wall"]
            errors = self.errors(openfoam.wall_shear(folder), openfoam.cap_pressures(folder, caps))
            for phase in openfoam.phases(folder):
                shutil.rmtree(phase)
            return [seconds, *errors]

        seconds, *errors = remembered(mesh / f"{setting}.json", measure)
        return self.row(f"OpenFOAM, {10 * mesher.size:.3g} mm, {setting.steps_per_cycle} steps",
                        n_cells(mesh), meshing, meshing + seconds, errors)

    def print(self, trials: Sequence[tuple[Snappy, Setting]]) -> None:
        install()
        ours = self.row("hb_ns", self.ours["cells"], "", self.ours.seconds,
                        self.errors(wall_of(self.ours), self.ours.columns()))
        print_table(["Solver", "Cells", "TAWSS, %", "Drop, %", "Right", "Meshing, s", "In all, s",
                     "Over ours"], [ours, *(self.peer_row(*trial) for trial in trials)])


def shear_of(run: Run, points: np.ndarray) -> np.ndarray:
    """TAWSS at the nearest places of its wall."""
    wall = read_vtk(vtkXMLUnstructuredGridReader(), run.folder / "wall.vtu")
    locator = vtkStaticCellLocator()
    locator.SetDataSet(wall)
    locator.BuildLocator()
    tawss, values = wall_of(run)[2], []
    for point in points:
        nearest, number, weights = [0.0] * 3, out(0), [0.0] * 3
        locator.FindClosestPoint(point, nearest, number, out(0), out(0.0))
        cell = wall.GetCell(number)
        cell.EvaluatePosition(nearest, [0.0] * 3, out(0), [0.0] * 3, out(0.0), weights)
        values.append(np.dot(weights, tawss[[cell.GetPointId(corner) for corner in range(3)]]))
    return np.array(values)


def stenosis_contest(data: Path, work: Path) -> Contest:
    folder = data / "tubes/stenosis"
    ours = median_run([solve(work / f"stenosis-on-two-{turn}", folder / "case.prm")
                       for turn in TURNS])
    return Contest(work / "peer-stenosis", Vessel(folder / "wall.vtp", 1), ours, ours,
                   lambda points: tube_shear(folder, points),
                   lambda curves: tube_drop_error(folder, curves))


def aneurysm_contest(data: Path, work: Path) -> Contest:
    """The reference has too few time points to judge the drop's curve, so its mean counts."""
    case = data / "aneurysms/C0061.prm"
    ours = solve(work / "C0061", case)
    reference = finest(work / "C0061-fine", case, ours)
    return Contest(
        work / "peer-C0061", Vessel(case.with_name("C0061_model.vtp"), 0.1), ours, reference,
        lambda points: shear_of(reference, points),
        lambda curves: worst_error(mean_drop, curves, reference))


def steps(n_steps: int, is_limited: bool) -> Setting:
    """A fifth of a cycle washes out the start."""
    return Setting(n_steps, cycles=1.2, is_limited=is_limited, n_phases=25)


def stenosis(data: Path, work: Path) -> None:
    """Its cheapest right setting, and the nearest cheaper ones."""
    stenosis_contest(data, work).print([
        (Snappy(size, narrow=0.11), steps(n_steps, is_limited=False))
        for size, n_steps in [(0.022, 100), (0.022, 50), (0.025, 75)]])


def aneurysm(data: Path, work: Path) -> None:
    """The finer mesh diverges, with 600 steps too."""
    aneurysm_contest(data, work).print([
        (Snappy(size, narrow=0.08), steps(400, is_limited=True))
        for size in (0.016, 0.0135)])


if __name__ == "__main__":
    run_parts(__doc__, "accuracy", [stenosis, aneurysm])
