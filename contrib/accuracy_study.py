#!/usr/bin/python3
"""Holds default runs from surfaces, and their stated errors, against the truth.

It prints the tables on the whole error in doc/errors.md.
"""

import itertools
from pathlib import Path
from typing import Any, Sequence

import meshio
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkStaticPointLocator
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

from benchmark import surface_cases
from error_study import true_errors
from runs import Run, print_table, read_columns, run_parts

QUANTITIES = ["flow", "pressure_drop", "tawss"]
ANEURYSMS = ["C0096", "C0061", "C0024", "C0032"]
TREES = ["coronary wall", "cerebral wall", "glenn wall", "aorta model", "coarctation"]


def solve(folder: Path, case: Path, settings: Sequence[str] = (), ranks: int = 2) -> Run:
    return Run(folder, case, settings, ranks, estimate=True)


def wall_of(run: Run) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The vertices, their areas and their TAWSS."""
    wall = meshio.read(run.folder / "wall.vtu")
    points, triangles = wall.points.astype(float), wall.cells[0].data
    a, b, c = points[triangles.T]
    thirds = np.repeat(np.linalg.norm(np.cross(b - a, c - a), axis=1) / 6, 3)
    return points, np.bincount(triangles.ravel(), thirds), wall.point_data["TAWSS"].ravel()


def percentile_99(values: np.ndarray, areas: np.ndarray) -> float:
    order = np.argsort(values)
    return float(np.interp(0.99, np.cumsum(areas[order]) / areas.sum(), values[order]))


def stated_and_true(run: Run, key: str, truth: float) -> str:
    stated = run["estimated_total_errors"][key]
    holds = truth <= 2 * stated and stated <= max(4 * truth, 0.02)
    return f"{100 * stated:.2g}, {100 * truth:.2g}{'' if holds else ' (!)'}"


def read_surface(file: Path) -> Any:
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(str(file))
    reader.Update()
    return reader.GetOutput()


def turned_wall(file: Path, turn: np.ndarray, folder: Path) -> Path:
    surface = read_surface(file)
    points = vtk_to_numpy(surface.GetPoints().GetData())
    triangles = vtk_to_numpy(surface.GetPolys().GetConnectivityArray())
    folder.mkdir(parents=True, exist_ok=True)
    meshio.write_points_cells(folder / "turned.stl", points @ turn.T,
                              [("triangle", triangles.reshape(-1, 3))])
    return folder / "turned.stl"


def tubes(data: Path, work: Path) -> None:
    rows = []
    skew = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    for tube, is_turned in itertools.product(("stenosis", "bulge"), (False, True)):
        folder = data / "tubes" / tube
        name = f"{tube}, turned" if is_turned else tube
        turn = skew if is_turned else np.eye(3)
        wall = turned_wall(folder / "wall.vtp", turn, work) if is_turned else "wall.vtp"
        run = solve(work / name, folder / "case.prm", [f"Mesh/File={wall}"], ranks=1)
        faces, exact = run.columns(), read_columns(folder / "reference-drop.csv")
        drops = np.interp(faces["time"], exact["time"], exact["drop"])
        drop_error = np.abs(faces["P_cap_1"] - faces["P_cap_2"] - drops).sum() / np.abs(drops).sum()

        points, areas, tawss = wall_of(run)
        exact = read_columns(folder / "reference-wall.csv")
        wanted = np.interp(points @ turn[:, 2], exact["z"], exact["TAWSS"])
        peak = percentile_99(tawss, areas) / percentile_99(wanted, areas)
        shear_error = float(areas @ abs(tawss - wanted) / (areas @ wanted))
        rows.append([name, run["cells"], run.seconds,
                     stated_and_true(run, "pressure_drop", drop_error),
                     stated_and_true(run, "tawss", shear_error),
                     100 * (peak - 1)])
    print_table(["Tube", "Cells", "Seconds", "Pressure drop", "TAWSS", "Its 99th percentile"], rows)


def sac_shear(run: Run, model: Path) -> np.ndarray:
    """The mean and the 99th percentile. The model is in mm, and marks its sac."""
    surface = read_surface(model)
    locator = vtkStaticPointLocator()
    locator.SetDataSet(surface)
    locator.BuildLocator()
    marks = vtk_to_numpy(surface.GetPointData().GetArray("Sac"))
    points, areas, tawss = wall_of(run)
    sac = marks[[locator.FindClosestPoint(10 * point) for point in points]] > 0.5
    return np.array([np.average(tawss[sac], weights=areas[sac]),
                     percentile_99(tawss[sac], areas[sac])])


def against(name: str, run: Run, reference: Run) -> list[Any]:
    truth = true_errors(run, reference)
    return [name, run["cells"], run.seconds, reference["cells"],
            100 * reference["estimated_mesh_errors"]["tawss"],
            *(stated_and_true(run, key, truth[key]) for key in QUANTITIES)]


HEAD = ["Case", "Cells", "Seconds", "The reference's cells", "Its TAWSS error", "Flows",
        "Pressure drop", "TAWSS"]


def print_sacs(data: Path, work: Path, names: Sequence[str], flow: Sequence[str],
               fixed: Sequence[str] = ()) -> None:
    """The reference has the `fixed` settings too."""
    rows = []
    for name in names:
        case = data / "aneurysms" / f"{name}.prm"
        run = solve(work / name, case, flow)
        reference = Run(work / f"{name}-fine", case,
                        [*flow, *fixed, "Mesh/Target error=0.0167", "Mesh/Maximum cells=3.5e6"],
                        start=run, estimate=True)
        model = case.with_name(f"{name}_model.vtp")
        misses = 100 * (sac_shear(run, model) / sac_shear(reference, model) - 1)
        rows.append(against(name, run, reference) + misses.tolist())
    print_table([*HEAD, "The sac's mean", "Its 99th percentile"], rows)


def sacs(data: Path, work: Path) -> None:
    # The waveform's mean is 1, and the case scales it.
    print_sacs(data, work / "steady", ANEURYSMS,
               ["Boundaries/cap_1/Waveform=", "Boundaries/cap_1/Flow=1"])


def pulsing_sac(data: Path, work: Path) -> None:
    """The one with the largest error. Its reference takes 12 GB."""
    print_sacs(data, work, ["C0024"], [], ["Time/Time points=19"])


def supplied(data: Path, work: Path) -> None:
    """Coarse meshes as users bring them, against adapted meshes of the full ones' surfaces."""
    rows = []
    cases: dict[str, list[str]] = {
        "coronary/hyperaemia-steady": [],
        "cerebral/resistance": ["Boundaries/vertebral/Waveform=", "Boundaries/vertebral/Flow=1",
                                "Time/Time points=1"]}
    for name, settings in cases.items():
        case = data / f"{name}.prm"
        run = solve(work / name, case, [*settings, "Mesh/Remesh=false"])
        reference = solve(work / f"{name}-fine", case,
                          [*settings, "Mesh/Remesh=true", "Mesh/File=mesh-full"])
        rows.append(against(name, run, reference))
    print_table(HEAD, rows)


def print_stated(work: Path, cases: dict[str, tuple[Path, Sequence[str]]]) -> None:
    rows = []
    for name, (case, settings) in cases.items():
        run = solve(work / name.replace(" ", "-"), case, settings)
        errors = [f"{100 * run['estimated_total_errors'][key]:.2g}"
                  f" ({100 * run['estimated_mesh_errors'][key]:.2g})" for key in QUANTITIES]
        marched = run["method"] == "time stepping"
        rows.append([name, run["cells"],
                     f"{run['steps_per_cycle']} steps" if marched else f"N = {run['time_points']}",
                     run.seconds, run["peak_memory_mb"] / 1000, *errors,
                     "yes" if run["meets_target"] else "no"])
    print_table(["Case", "Cells", "In time", "Seconds", "GB", "Flows", "Pressure drop", "TAWSS",
                 "Meets the target"], rows)


def aneurysms(data: Path, work: Path) -> None:
    print_stated(work, {name: (data / "aneurysms" / f"{name}.prm", []) for name in ANEURYSMS})


def trees(data: Path, work: Path) -> None:
    cases = surface_cases(data, work)
    cases["coarctation"] = (data / "coarctation/case.prm", [])
    print_stated(work, {name: cases[name] for name in TREES})


if __name__ == "__main__":
    run_parts(__doc__, "accuracy", [tubes, sacs, pulsing_sac, supplied, aneurysms, trees])
