#!/usr/bin/python3
"""Measures speed and memory, and prints the tables of doc/performance.md.

It needs "contrib/quickstart develop" and an otherwise idle machine.
"""

import json
import re
import subprocess
import time
from pathlib import Path
from typing import Any, Sequence

import numpy as np

from runs import (PROGRAM, ROOT, Run, as_options, curve_errors, last_release, launch,
                  print_table, read_columns, remembered, run_parts, timed)

CASES = ["glenn/paper", "glenn/rcr", "cerebral/paper", "cerebral/resistance", "coronary/paper"]
ANEURYSMS = ["C0096", "C0061", "C0024", "C0032"]
DEFAULT_CASE = ROOT / "prm/bifurcation.prm"
ISOTROPIC = "Mesh/Cell size=0.09"
FULL = "Mesh/File=mesh-full"
SET_UP = ("Read and check input", "Distribute the mesh", "Set up equations",
          "Multigrid: build levels")
# A shared machine has slow spells of a minute, so short runs take turns and give a median.
TURNS = range(3)


def solve(data: Path, work: Path, case: str, *settings: str, ranks: int = 2) -> Run:
    name = re.sub(r"\W+", "-", " ".join([case, *settings, str(ranks)]))
    return Run(work / name, data / f"{case}.prm", settings, ranks)


def median_run(runs: Sequence[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def turn_folders(work: Path, case: str) -> list[Path]:
    """The aorta and the full Glenn mesh outlast a slow spell."""
    is_long = case.startswith(("glenn", "aorta"))
    return [work] if is_long else [work / f"turn-{turn}" for turn in TURNS]


def solve_full(data: Path, work: Path, case: str) -> Run:
    return median_run([solve(data, folder, case, FULL) for folder in turn_folders(work, case)])


def estimate_over_peak(run: Run) -> float:
    line = re.findall(r"^Memory: .*", run.log, re.MULTILINE)[-1]
    estimates = re.findall(r"(\d+) MB", line)
    return float(estimates[-1 if "adding a smoother" in run.log else 0]) / run["peak_memory_mb"]


def small(data: Path, work: Path) -> None:
    rows = []
    for case in CASES:
        one, two = (solve(data, work, case, ranks=ranks) for ranks in (1, 2))
        exact = solve(data, work, case, "Solver/Tolerance=1e-6")
        rows.append([case, one["cells"], one["time_points"],
                     f"{one['linear_iterations']}, {two['linear_iterations']}",
                     one.seconds, two.seconds,
                     1e6 * one["wall_seconds"] / one["cells"] / one["time_points"],
                     two["peak_memory_mb"], estimate_over_peak(two),
                     100 * two.errors_against(exact)["velocity_error"]])
    print_table(["Case", "Cells", "N", "Iterations on 1, 2 ranks", "1 rank, s", "2 ranks, s",
                 "µs per cell and time point", "MB on 2 ranks", "Estimate / peak",
                 "Velocity against tolerance 1e-6, %"], rows)


def full(data: Path, work: Path) -> None:
    rows = []
    for case in ["glenn/paper", "cerebral/paper", "coronary/paper"]:
        large, little = solve_full(data, work, case), solve(data, work, case)
        reading = [1e6 * run.section_seconds(SET_UP[0]) / run["cells"] for run in (little, large)]
        rows.append([case, large["cells"], large["time_points"], large["newton_steps"],
                     large["linear_iterations"], large.seconds, large["peak_memory_mb"] / 1024,
                     estimate_over_peak(large),
                     large.seconds / large["cells"] / (little.seconds / little["cells"]),
                     100 * large.section_seconds(*SET_UP) / large.seconds,
                     "{:.2f}, {:.2f}".format(*reading)])
    print_table(["Case", "Cells", "N", "Steps", "Iterations", "Seconds", "GB", "Estimate / peak",
                 "Time per cell over the small mesh's", "Set-up, %",
                 "Reading, µs per cell: small, full"], rows)


def glenn(data: Path, work: Path) -> None:
    run = solve(data, work, "glenn/rcr", FULL)
    found, reference = run.columns(), read_columns(data / "glenn/reference-faces.csv")

    def left_share(table: np.ndarray) -> float:
        left = sum(table[name].mean() for name in table.dtype.names or () if name[:3] == "Q_L")
        return float(-left / table["Q_inflow"].mean())

    print_table(["Full Glenn mesh against the reference", "Difference, %"], [
        ["Mean inlet pressure",
         100 * (found["P_inflow"].mean() / reference["P_inflow"].mean() - 1)],
        ["Left lung's share", 100 * (left_share(found) / left_share(reference) - 1)],
        ["Worst flow over the cycle", 100 * max(curve_errors(run, reference, "Q_").values())]])


def release(data: Path, work: Path) -> None:
    """Shows what a change has done to speed, memory and results."""
    rows = []
    for case in ("cerebral/paper", "glenn/paper", "aorta/rcr"):
        settings = [FULL] if case.endswith("paper") else []
        pairs = [(solve(data, folder, case, *settings),
                  Run(folder / f"{Path(case).parent}-release", data / f"{case}.prm", settings,
                      program=last_release(work))) for folder in turn_folders(work, case)]
        new, old = (median_run(runs) for runs in zip(*pairs))
        rows.append([case, old.seconds, new.seconds, old.seconds / new.seconds,
                     new["peak_memory_mb"] / old["peak_memory_mb"],
                     100 * new.errors_against(old)["velocity_error"]])
    print_table(["Case", "The release, s", "Now, s", "Times as fast", "Share of its memory",
                 "Velocity against its, %"], rows)


def jets(data: Path, work: Path) -> None:
    """On fixed meshes of their surfaces, with the mesh's estimate and no solver setting."""
    fixed = ["Mesh/Cells per radius=3.25"]

    def solved(case: str) -> Run:
        return Run(work / case, data / f"{case}.prm", fixed, estimate=True)

    rows = []
    for case in [*(f"aneurysms/{name}" for name in ANEURYSMS), "lesion/pulsatile"]:
        run = solved(case)
        other = (solved("lesion/steady") if case.startswith("lesion") else
                 Run(work / f"{case}-release", data / f"{case}.prm", fixed,
                     program=last_release(work)))
        rows.append([case, run["cells"], run["method"], run["time_points"], run.seconds,
                     run.seconds / other.seconds])
    run = Run(work / "hyperaemia", data / "coronary/hyperaemia.prm", estimate=True)
    rows.append(["coronary/hyperaemia", run["cells"], run["method"], run["time_points"],
                 run.seconds, ""])
    print_table(["Case", "Cells", "Method", "N", "Seconds",
                 "Over the release's, or the steady lesion's"], rows)


def large(data: Path, work: Path) -> None:
    case, (_, _, *caps) = surface_cases(data, work)["cerebral wall"]
    runs = []
    for per_radius in (2.7, 6.8):
        mesh = work / f"layered-mesh-{per_radius}"
        remembered(mesh / "seconds.json", lambda: timed(
            [PROGRAM, "mesh", case.parent / "mesh-complete/mesh-surfaces/wall.vtp", "--output",
             mesh, "--set", f"Mesh/Cells per radius={per_radius}"]))
        runs.append(Run(work / f"layered-{per_radius}", case,
                        [*caps, f"Mesh/File={mesh}", "Time/Time points=13"]))
    print_table(["Cells", "Steps", "Iterations", "Seconds", "µs per cell", "GB", "Estimate / peak"],
                [[run["cells"], run["newton_steps"], run["linear_iterations"], run.seconds,
                  1e6 * run.seconds / run["cells"], run["peak_memory_mb"] / 1024,
                  estimate_over_peak(run)] for run in runs])


def ranks(data: Path, work: Path) -> None:
    rows = []
    for n_ranks in (1, 2, 8, 64):
        run = solve(data, work, "cerebral/paper", FULL, ranks=n_ranks)
        rows.append([n_ranks, run["linear_iterations"], run["peak_memory_mb"] / n_ranks,
                     run["largest_rank_memory_mb"], estimate_over_peak(run)])
    print_table(["Ranks", "Iterations", "Mean MB of a rank", "Most", "Estimate / peak"], rows)


def memory(data: Path, work: Path) -> None:
    """The other parts cover the multigrid and time stepping as patients need them."""
    runs = {"A steady flow, on the full cerebral mesh":
            solve(data, work, "cerebral/paper", FULL, "Time/Time points=1"),
            "jacobi, two steps of the default case":
            Run(work / "jacobi-memory", DEFAULT_CASE,
                [ISOTROPIC, "Solver/Method=jacobi", "Solver/Maximum steps=2"], ranks=1)}
    print_table(["Run", "Estimate / peak"],
                [[name, estimate_over_peak(run)] for name, run in runs.items()])


def scaling(data: Path, work: Path) -> None:
    sizes = list(range(1, 34, 2))
    runs = {n: solve(data, work, "cerebral/paper", f"Time/Time points={n}") for n in sizes}
    costs = {n: run["wall_seconds"] - run.section_seconds(*SET_UP, "Write results")
             for n, run in runs.items()}
    line = np.polyval(np.polyfit(sizes, list(costs.values()), 1), sizes)
    one, two = np.median(
        [[solve(data, work / f"turn-{turn}", "cerebral/paper", FULL, ranks=ranks).seconds
          for ranks in (1, 2)] for turn in TURNS], axis=0)
    rows = [["N = 31 over N = 15", costs[31] / costs[15]],
            ["N = 15 over N = 1", costs[15] / costs[1]],
            ["The same with set-up and results",
             runs[15]["wall_seconds"] / runs[1]["wall_seconds"]],
            ["Worst N over the straight line", max(np.array(list(costs.values())) / line)],
            ["One rank over two, full cerebral mesh", one / two]]
    print_table(["Ratio", "Measured"], rows)


def kernel_figures(file: Path, part: str, case: Path, *settings: str, ranks: int = 1,
                   variables: Sequence[str] = ()) -> Any:
    command = ["env", *variables, PROGRAM.with_name("hb_ns_kernels"), part, case,
               *as_options(settings)]
    return remembered(file, lambda: json.loads(launch(command, ranks)))


def loop_figures(loops: Any) -> dict[str, float]:
    figures = {"Peak, single precision, GFLOP/s": loops["peak_rate"] / 1e9}
    for name, peak in [("residual", loops["peak_rate"] / 2), ("jacobian", loops["peak_rate"]),
                       ("centre", loops["peak_rate"])]:
        seconds, operations = loops[f"{name}_seconds"], loops[f"{name}_operations"]
        label = "Jacobian, one point" if name == "centre" else name.title()
        figures[f"{label}: ns per cell and time point ({operations} operations)"] = 1e9 * seconds
        figures[f"{label}: % of the peak"] = 100 * operations / seconds / peak
    figures["Memory bandwidth, GB/s"] = loops["bandwidth"] / 1e9
    figures["Smoother: % of the bandwidth"] = 100 * loops["smoother_bandwidth"] / loops["bandwidth"]
    return figures


def kernels(data: Path, work: Path) -> None:
    instruction_sets: dict[str, list[str]] = {"widest": [], "narrow": ["HB_NS_NO_AVX512=1"]}
    turns = [[loop_figures(kernel_figures(work / f"turn-{turn}/loops-{name}.json", "loops",
                                          data / "cerebral/paper.prm", FULL, "Time/Time points=15",
                                          variables=variables))
              for name, variables in instruction_sets.items()] for turn in TURNS]
    print_table(["One core", "Widest instructions", "Without AVX-512"],
                [[name, *np.median([[run[name] for run in runs] for runs in turns], axis=0)]
                 for name in turns[0][0]])

    product = kernel_figures(work / "jacobi.json", "jacobi", DEFAULT_CASE, ISOTROPIC)
    rows = [["jacobi: a product by FEEvaluation over the packed one",
             product["evaluation_seconds"] / product["packed_seconds"]]]
    halo = kernel_figures(work / "halo.json", "halo", data / "glenn/paper.prm", FULL, ranks=16)
    rows += [[f"Full Glenn mesh on 16 ranks: {key.replace('_', ' ')}", int(value)]
             for key, value in halo.items()]
    print_table(["Quantity", "Measured"], rows)


def methods(data: Path, work: Path) -> None:
    fast = Run(work / "default", DEFAULT_CASE, [ISOTROPIC], ranks=1)

    def jacobi_over_multigrid() -> str:
        limit = 50
        try:
            launch([PROGRAM, DEFAULT_CASE, "--output", work / "jacobi",
                    *as_options([ISOTROPIC, "Solver/Method=jacobi", "Output/Frames per period=0"])],
                   limit=limit * fast.seconds)
        except subprocess.TimeoutExpired:
            return f"over {limit} (stopped there)"
        seconds = json.loads((work / "jacobi/summary.json").read_text())["wall_seconds"]
        return f"{seconds / fast['wall_seconds']:.3g}"

    values = ["0.035", "0.036", "0.037", "0.038", "0.039", "0.04"]
    singles = [solve(data, work, "glenn/rcr", f"Fluid/Viscosity={value}") for value in values]
    sweep = remembered(work / "sweep.json", lambda: timed(
        [PROGRAM, "sweep", data / "glenn/rcr.prm", "--vary", "Fluid/Viscosity=" + ",".join(values),
         "--set", "Output/Frames per period=0", "--output", work / "sweep"], 2))
    losses = read_columns(work / "sweep/sweep.csv")["power_loss"]
    print_table(["Ratio", "Measured"], [
        ["jacobi over multigrid, default case",
         remembered(work / "methods.json", jacobi_over_multigrid)],
        ["A sweep of six viscosities over six runs", sweep / sum(run.seconds for run in singles)],
        ["Largest difference in their power loss, %",
         100 * max(abs(loss / run["power_loss"] - 1) for loss, run in zip(losses, singles))]])


def patients(data: Path, work: Path) -> None:
    aorta, iliac = (solve(data, work, f"{name}/rcr") for name in ("aorta", "iliac"))
    print_table(["Case", "Periodic", "Steps a cycle", "Cycles", "Seconds", "Harmonic balance, %",
                 "GB", "Estimate / peak"],
                [[name, run["periodic"], run["steps_per_cycle"], run["cycles"], run.seconds,
                  100 * float(re.findall(r"iterations +([\d.]+) s   CFL", run.log)[-1])
                  / run["wall_seconds"], run["peak_memory_mb"] / 1024, estimate_over_peak(run)]
                 for name, run in [("aorta", aorta), ("iliac", iliac)]])

    reference = read_columns(data / "aorta/reference-faces.csv")
    print_table(["Quantity", "Measured"], [
        ["Aorta: worst flow against the reference, %",
         100 * max(curve_errors(aorta, reference, "Q_").values())],
        ["Aorta: worst pressure, %", 100 * max(curve_errors(aorta, reference, "P_").values())]])


def surface_cases(data: Path, work: Path) -> dict[str, tuple[Path, list[str]]]:
    """Each has no setting for the mesh or the solver."""
    def wall_alone(name: str, **faces: str) -> tuple[Path, list[str]]:
        return data / name / "paper.prm", [
            "Mesh/File=mesh-complete/mesh-surfaces/wall.vtp", "Time/Time points=auto",
            *(f"Boundaries/{condition}/Faces={caps}" for condition, caps in faces.items())]

    def carotid(file: str) -> tuple[Path, list[str]]:
        return empty, [
            f"Mesh/File={data}/carotid/{file}", "Mesh/Length unit=mm", "Boundaries/wall/Type=wall",
            "Boundaries/cap_1/Type=inflow", f"Boundaries/cap_1/Waveform={data}/carotid/ICA_values",
            "Boundaries/cap_1/Scale=2", "Boundaries/cap_[23]/Type=pressure",
            "Boundaries/cap_[23]/Pressure=0"]

    work.mkdir(parents=True, exist_ok=True)
    empty = work / "empty.prm"
    empty.write_text("set Units = cgs\n")
    return {"aorta model": (data / "aorta/rcr.prm", ["Mesh/File=model"]),
            "iliac model": (data / "iliac/model.prm", []),
            "carotid.vtp": carotid("artery.vtp"), "carotid.stl": carotid("artery.stl"),
            "glenn wall": wall_alone("glenn", inflow="cap_1", lungs="cap_[!1], cap_??"),
            "cerebral wall": wall_alone("cerebral", vertebral="cap_[12]",
                                        brain="cap_[!12], cap_??"),
            "coronary wall": wall_alone("coronary", BC0_inlet="cap_1", myocardium="cap_[!1]")}


def surfaces(data: Path, work: Path) -> None:
    rows = []
    for name, (case, settings) in surface_cases(data, work).items():
        folder = work / re.sub(r"\W", "-", name)

        def measure() -> tuple[str, float]:
            start = time.perf_counter()
            log = launch([PROGRAM, "mesh", case, "--output", folder, *as_options(settings)])
            return log, time.perf_counter() - start

        log, seconds = remembered(folder / "cost.json", measure)
        mesh = json.loads((folder / "mesh.json").read_text())
        rows.append([name, sum(face["cap"] for face in mesh["faces"].values()), mesh["cells"],
                     re.findall(r"is (\S+) % off", log)[-1], seconds])
    print_table(["Surface", "Caps", "Cells", "Volume or cap off, %", "Seconds"], rows)


if __name__ == "__main__":
    run_parts(__doc__, "benchmark",
              [patients, surfaces, small, scaling, ranks, memory, kernels, methods, full, glenn,
               release, jets, large])
