#!/usr/bin/python3
"""Holds default runs from surfaces, and their stated errors, against the truth.

It prints the tables on the whole error in doc/errors.md.
"""

import itertools
from pathlib import Path
from typing import Any, Callable, Sequence

import meshio
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkStaticPointLocator
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

from benchmark import ANEURYSMS, TURNS, median_run, surface_cases
from error_study import true_errors
from runs import Run, last_release, print_table, read_columns, read_vtk, run_parts

QUANTITIES = ["flow", "pressure_drop", "tawss"]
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


def shear_error(tawss: np.ndarray, wanted: np.ndarray, areas: np.ndarray) -> float:
    return float(areas @ abs(tawss - wanted) / (areas @ wanted))


def stated_and_true(run: Run, key: str, truth: float, kind: str = "total") -> str:
    stated = run[f"estimated_{kind}_errors"][key]
    holds = truth <= 2 * stated and stated <= max(4 * truth, 0.02)
    return f"{100 * stated:.2g}, {100 * truth:.2g}{'' if holds else ' (!)'}"


def turned_wall(file: Path, turn: np.ndarray, folder: Path) -> Path:
    surface = read_vtk(vtkXMLPolyDataReader(), file)
    points = vtk_to_numpy(surface.GetPoints().GetData())
    triangles = vtk_to_numpy(surface.GetPolys().GetConnectivityArray())
    folder.mkdir(parents=True, exist_ok=True)
    meshio.write_points_cells(folder / "turned.stl", points @ turn.T,
                              [("triangle", triangles.reshape(-1, 3))])
    return folder / "turned.stl"


def tube_drop_error(folder: Path, curves: Any) -> float:
    exact = read_columns(folder / "reference-drop.csv")
    drops = np.interp(curves["time"], exact["time"], exact["drop"], period=1)
    return float(np.abs(curves["P_cap_1"] - curves["P_cap_2"] - drops).sum() / np.abs(drops).sum())


def tube_shear(folder: Path, points: np.ndarray) -> np.ndarray:
    exact = read_columns(folder / "reference-wall.csv")
    return np.interp(points[:, 2], exact["z"], exact["TAWSS"])


def tubes(data: Path, work: Path) -> None:
    rows = []
    skew = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    for tube, is_turned in itertools.product(("stenosis", "bulge"), (False, True)):
        folder = data / "tubes" / tube
        name = f"{tube}, turned" if is_turned else tube
        turn = skew if is_turned else np.eye(3)
        wall = turned_wall(folder / "wall.vtp", turn, work) if is_turned else "wall.vtp"
        case, settings = folder / "case.prm", [f"Mesh/File={wall}"]
        pairs = [(solve(work / f"{name}-{n}", case, settings, ranks=1),
                  Run(work / f"{name}-release-{n}", case, settings, 1, last_release(work)))
                 for n in TURNS]
        run, old = (median_run(runs) for runs in zip(*pairs))
        points, areas, tawss = wall_of(run)
        wanted = tube_shear(folder, points @ turn)
        peak = percentile_99(tawss, areas) / percentile_99(wanted, areas)
        rows.append([name, run["cells"], run.seconds, run.seconds / old.seconds,
                     stated_and_true(run, "pressure_drop", tube_drop_error(folder, run.columns())),
                     stated_and_true(run, "tawss", shear_error(tawss, wanted, areas)),
                     100 * (peak - 1)])
    print_table(["Tube", "Cells", "Seconds", "Over the release's", "Pressure drop", "TAWSS",
                 "Its 99th percentile"], rows)


def sac_shear(run: Run, model: Path) -> np.ndarray:
    """The mean and the 99th percentile. The model is in mm, and marks its sac."""
    surface = read_vtk(vtkXMLPolyDataReader(), model)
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


def mean_flow(curves: Any, outlet: str) -> float:
    return float(curves[f"Q_{outlet}"].mean())


def mean_drop(curves: Any, outlet: str) -> float:
    return float((curves["P_cap_1"] - curves[f"P_{outlet}"]).mean())


def worst_error(mean: Callable[[Any, str], float], curves: Any, reference: Run) -> float:
    """Among the outlets. The time points hardly change a mean."""
    wanted = reference.columns()
    return max(abs(mean(curves, name) / mean(wanted, name) - 1)
               for name, face in reference["faces"].items() if face["type"] == "resistance")


def finest(folder: Path, case: Path, start: Run) -> Run:
    """An aneurysm's reference. It takes up to 12 GB."""
    settings = ["Time/Time points=19", "Mesh/Target error=0.0167", "Mesh/Maximum cells=3.5e6"]
    return Run(folder, case, settings, start=start, estimate=True)


def sacs(data: Path, work: Path) -> None:
    rows = []
    for name in ANEURYSMS:
        case = data / "aneurysms" / f"{name}.prm"
        run = solve(work / name, case)
        reference = finest(work / f"{name}-fine", case, run)
        truth = {"flow": worst_error(mean_flow, run.columns(), reference),
                 "pressure_drop": worst_error(mean_drop, run.columns(), reference),
                 "tawss": run.errors_against(reference)["tawss_error"]}
        model = case.with_name(f"{name}_model.vtp")
        rows.append([name, reference["cells"], 100 * reference["estimated_mesh_errors"]["tawss"],
                     *(stated_and_true(run, key, truth[key], "mesh") for key in QUANTITIES),
                     *(100 * (sac_shear(run, model) / sac_shear(reference, model) - 1)).tolist()])
    print_table(["Case", *HEAD[3:], "The sac's mean", "Its 99th percentile"], rows)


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
    run_parts(__doc__, "accuracy", [tubes, sacs, supplied, aneurysms, trees])
