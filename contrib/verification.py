#!/usr/bin/python3
"""Checks hb_ns against exact solutions and outside data, for doc/verification.md."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np

from figures import panels, save
from runs import ROOT, Run, curve_errors, print_table, read_columns, run_parts

CASES = ROOT / "prm/verification"
CONSTANTS = [36, 3]


def constant(value: int) -> str:
    return f"Stabilization/Inverse estimate constant={value}"


def manufactured_error(run: Run) -> float:
    """The relative L2 error of the velocity over cube and period, by the four-point rule."""
    with h5py.File(run.folder / "checkpoint.h5") as file:
        corners = file["points"][...][file["cells"][...]]
        pairs, cells = file["coefficients"][:, :3], file["cells"][...]
    series = pairs[..., 0] + 1j * pairs[..., 1]
    series[..., 1:] *= 2
    volumes = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))[:, None, None]
    rule = 0.1381966011250105 + 0.4472135954999579 * np.eye(4)
    shape = np.sin(2 * np.roll(rule @ corners, -1, axis=2))
    difference = size = 0.0
    for angle in 2 * np.pi * (np.arange(24) + 0.3) / 24:
        found = (series @ np.exp(1j * angle * np.arange(series.shape[2]))).real
        exact = np.exp(np.sin(angle)) / 2 * shape
        difference += (volumes * (rule @ found[cells] - exact) ** 2).sum()
        size += (volumes * exact ** 2).sum()
    return float(np.sqrt(difference / size))


def with_orders(sizes: list[float], errors: list[float]) -> list[str]:
    orders = -np.diff(np.log(errors)) / np.diff(np.log(sizes))
    return [f"{errors[0]:.2e}"] + [f"{e:.2e} ({o:.2f})" for e, o in zip(errors[1:], orders)]


def manufactured(_data: Path, work: Path) -> None:
    def solve(name: str, *settings: str) -> Run:
        return Run(work / f"manufactured-{name}", CASES / "manufactured.prm", settings, ranks=1)

    rows = []
    for value in CONSTANTS:
        runs = [solve(f"{value}-{n}", constant(value), f"Mesh/Cell size={1 / n}")
                for n in (7, 14, 28)]
        rows.append([f"C_I = {value}", *with_orders([run["cells"] ** (1 / 3) for run in runs],
                                                    [manufactured_error(run) for run in runs])])
    print_table(["Cells", *(str(run["cells"]) for run in runs)], rows)

    sizes, steps = [3, 7, 11, 15, 19], [25, 50, 100, 200]
    in_points, in_steps = [], []
    for value in CONSTANTS:
        coarse = [constant(value), "Mesh/Cell size=0.25", "Solver/Tolerance=1e-9"]
        *runs, finest = (solve(f"{value}-points-{n}", *coarse, f"Time/Time points={n}")
                         for n in [*sizes, 41])
        in_points.append([f"C_I = {value}", *(
            f"{run.errors_against(finest)['velocity_error']:.1e}" for run in runs)])
        runs = [solve(f"{value}-steps-{n}", *coarse[:2], "Solver/Method=time stepping",
                      "Time/Cycles=4", f"Time/Steps per cycle={n}") for n in [*steps, 400]]
        in_steps.append([f"C_I = {value}", *with_orders([float(n) for n in steps], [
            run.errors_against(finer)["velocity_error"] for run, finer in zip(runs, runs[1:])])])
    print_table(["N", *map(str, sizes)], in_points)
    print_table(["Steps per cycle", *map(str, steps)], in_steps)


def cylinder(_data: Path, work: Path) -> None:
    rows: list[list[Any]] = [["reference", "6.18533", "0.009401", "0.170827"]]
    for size, per_radius in [(0.056, 5.7), (0.04, 8), (0.028, 11.3)]:
        run = Run(work / f"cylinder-{size}", CASES / "cylinder.prm",
                  [f"Mesh/Cell size={size}", f"Mesh/Cells per radius={per_radius}"], ranks=1)
        face, probes = run["faces"]["cylinder"], run["probes"]
        rows.append([run["cells"], f"{face['mean_force_x'] / 0.00082:.4f}",
                     f"{face['mean_force_y'] / 0.00082:.4f}",
                     f"{probes['front']['mean_pressure'] - probes['back']['mean_pressure']:.5f}"])
    print_table(["Cells", "Drag", "Lift", "Pressure difference"], rows)


def measured_curve(file: Path, title: str) -> np.ndarray:
    """One block of a laboratory's file: a title, a count, then that many rows."""
    lines = [" ".join(line.split()) for line in file.read_text().splitlines()]
    if title not in lines:
        return np.empty((0, 2))
    start = lines.index(title) + 2
    return np.loadtxt(lines[start:start + int(lines[start - 1])])


def nozzle(data: Path, work: Path) -> None:
    along, across = np.linspace(-0.09, 0.1, 96), np.linspace(-0.0059, 0.0059, 41)
    curves = {"plot-z-distribution-axial-velocity": [(0.0, z) for z in along]}
    for z in (-0.048, -0.008, 0.008, 0.032, 0.08):
        radius = np.interp(z, [-0.062685, -0.04], [0.006, 0.002]) if z < 0 else 0.006
        curves[f"plot-profile-axial-velocity-at-z {z:.5f} 0"] = [
            (x * radius / 0.006, z) for x in across]
    places = [place for curve in curves.values() for place in curve]
    run = Run(work / "nozzle", CASES / "nozzle.prm", ["Output/Probes=" + ";".join(
        f"p{i}: {x:.6f}, 0, {z:.6f}" for i, (x, z) in enumerate(places))], ranks=1)
    probes = run.columns("probes.csv")

    figure, axes = panels(2, 3)
    for axis, (title, curve) in zip(axes, curves.items()):
        is_axis = axis is axes[0]
        positions = np.array(curve)[:, 1 if is_axis else 0]
        found = [probes[f"Uz_p{places.index(place)}"][0] for place in curve]
        for i, file in enumerate(sorted((data / "fda-nozzle").glob("*.txt"))):
            points = measured_curve(file, title)
            axis.plot(1000 * points[:, 0], points[:, 1], ".", color="grey",
                      markersize=5 if is_axis else 2,
                      label="five laboratories" if is_axis and i == 0 else None)
        axis.plot(1000 * positions, found, "C3", label="hb_ns" if is_axis else None)
        axis.set(xlabel="z, mm" if is_axis else "r, mm", ylabel="Axial velocity, m/s",
                 title="Centreline" if is_axis else f"z = {1000 * curve[0][1]:g} mm")
    save(figure, "nozzle")
    print_table(["Nozzle: cells", "Steps"], [[run["cells"], run["newton_steps"]]])


def disturbed(data: Path, work: Path) -> None:
    """The nozzle at Re 3,500. It takes a quarter of an hour."""
    def measured(file: str) -> Any:
        table: Any = np.genfromtxt(data / "fda-nozzle" / file, delimiter=",", names=True,
                                   dtype=None, encoding="utf-8")
        return table[(table["orientation"] == "sudden-expansion") & (table["Re"] == 3500)]

    axis, (drop,) = measured("centreline-velocity.csv"), measured("pressure-drop.csv")
    places = {"before": -0.09, "behind": 0.032, **{f"p{i}": z for i, z in enumerate(axis["z_m"])}}
    run = Run(work / "nozzle-disturbed", CASES / "nozzle_disturbed.prm",
              ["Output/Probes=" + ";".join(f"{name}: 0, 0, {z}" for name, z in places.items())],
              estimate=True)
    probes = run.columns("probes.csv")
    speeds = [probes[f"Uz_p{i}"].mean() for i in range(len(axis))]

    figure, (panel,) = panels(1, 1)
    panel.errorbar(1000 * axis["z_m"], axis["u_m_s"], 2 * axis["sd_m_s"], fmt=".", color="grey",
                   label="measured")
    panel.plot(1000 * axis["z_m"], speeds, "C3.-", label="hb_ns")
    panel.set(xlabel="z, mm", ylabel="Axial velocity, m/s", title="Centreline")
    save(figure, "nozzle-disturbed")

    at_60 = np.argmin(abs(axis["z_m"] - 0.06))
    print_table(["Quantity", "hb_ns", "Laboratories", "Their deviation", "Deviations apart"], [
        [name, found, wanted, deviation, (found - wanted) / deviation]
        for name, found, wanted, deviation in [
            ("Pressure drop, Pa", (probes["P_before"] - probes["P_behind"]).mean(),
             drop["drop_Pa"], drop["sd_Pa"]),
            ("Axis velocity at 60 mm, m/s", speeds[at_60], *axis[["u_m_s", "sd_m_s"]][at_60])]])
    print_table(["Cells", "Seconds", "Stated error of the drop, %", "Of velocities, m/s"],
                [[run["cells"], run.seconds, 100 * run["estimated_total_errors"]["pressure_drop"],
                  run["fast_jet"]["speed"]]])


def glenn(data: Path, work: Path) -> None:
    reference = read_columns(data / "glenn/reference-faces.csv")
    shown = [("P_inflow", 1333.22, "mmHg"), ("Q_LPA_main_Final", 1, "mL/s"),
             ("Q_RPA_main_Final", 1, "mL/s")]
    figure, axes = panels(1, 3)
    for axis, (name, unit, label) in zip(axes, shown):
        axis.plot(reference["t"], reference[name] / unit, "k", linewidth=3, alpha=0.4,
                  label="reference")
        axis.set(title=name, xlabel="Time, s", ylabel=label)
    rows = []
    for value in CONSTANTS:
        run = Run(work / f"glenn-{value}", data / "glenn/rcr.prm", [constant(value)], ranks=1)
        for axis, (name, unit, _) in zip(axes, shown):
            axis.plot(run.columns()["time"], run.columns()[name] / unit, linewidth=1,
                      label=f"C_I = {value}")
        rows.append([value, *(100 * max(curve_errors(run, reference, kind).values())
                              for kind in ("Q_", "P_"))])
    save(figure, "glenn-reference")
    print_table(["C_I", "Worst flow, %", "Worst pressure, %"], rows)


def elastic(data: Path, work: Path) -> None:
    pipe = Run(work / "elastic-pipe", CASES / "elastic_pipe.prm", ranks=1)
    faces = pipe.columns()
    print_table(["svFSI's pipe: cells", "Outflow, %", "Inlet pressure, %", "Outlet pressure, %"], [[
        pipe["cells"],
        *(100 * abs(2 * np.fft.rfft(faces[name])[1] / len(faces) / reference - 1)
          for name, reference in [("Q_outlet", -0.720 + 5.701j), ("P_inlet", -182 + 7062j),
                                  ("P_outlet", -170 + 7605j)])]])

    rows = []
    for case, waveform, section, references in [
            ("carotid", "cca", "middle", (166100, 109100, 12.26)),
            ("aortic_bifurcation", "ibif", "aorta", (170000, 93100, 77.4)),
            ("aortic_bifurcation", "ibif", "iliac", (171900, 92200, 27.6))]:
        run = Run(work / case, CASES / f"{case}.prm",
                  [f"Boundaries/inlet/Waveform={data}/waveforms/openBF/{waveform}_inlet.dat"],
                  ranks=1)
        pressure, flow = (run.columns("sections.csv")[f"{kind}_{section}"] for kind in "PQ")
        found = np.array([pressure.max(), pressure.min(), flow.max()])
        rows.append([f"{case}, {section}", run["cells"], *(100 * (found / references - 1))])
    print_table(["Place", "Cells", "Systolic, %", "Diastolic, %", "Peak flow, %"], rows)


if __name__ == "__main__":
    run_parts(__doc__, "verification", [manufactured, cylinder, glenn, nozzle, elastic,
                                        disturbed])
