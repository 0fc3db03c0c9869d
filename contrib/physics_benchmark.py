#!/usr/bin/python3
"""Measures elastic walls, networks and transport on patients, for their pages in doc/."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from runs import (PROGRAM, ROOT, Run, launch, print_table, read_columns, remembered, run_parts,
                  timed)

MM_HG = 1333.22


def elastic_wall(speed: float) -> list[str]:
    """With this pulse wave velocity in m/s, in blood."""
    modulus = 2 * 1.06 * (100 * speed) ** 2 * (1 - 0.5 ** 2) / 0.1
    return ["Boundaries/wall/Type=elastic wall", "Boundaries/wall/Thickness=10 %",
            f"Boundaries/wall/Elastic modulus={modulus}"]


def walls(data: Path, work: Path) -> None:
    rows = []
    for case, speed, damping in [*(("cerebral/resistance", speed, 0) for speed in (3, 10, 30)),
                                 ("aorta/rcr", 30, 0), ("aorta/rcr", 10, 0),
                                 ("aorta/rcr", 3, 10_000)]:
        rigid = Run(work / case, data / f"{case}.prm")
        run = Run(work / f"{case}-{speed}", data / f"{case}.prm",
                  [*elastic_wall(speed), f"Boundaries/wall/Support damping={damping}"])
        rows.append([case, speed, damping, run["method"], run["periodic"], run.seconds,
                     run.seconds / rigid.seconds, run["peak_memory_mb"] / rigid["peak_memory_mb"],
                     100 * run["faces"]["wall"]["max_strain"]])
    print_table(["Case", "Wave speed, m/s", "Support damping", "Method", "Periodic", "Seconds",
                 "Time over rigid", "Memory over rigid", "Largest strain, %"], rows)


def fontan_with_windkessels(loop: Run, folder: Path) -> Path:
    """The example's vessel with the loop's inflows, and outlets like its lungs."""
    faces = loop.columns()
    times = np.append(faces["time"], loop["period"])
    text = (ROOT / "prm/fontan.prm").read_text().split("subsection Network")[0]
    text += "subsection Boundaries\nsubsection wall\nset Type = wall\nend\n"
    for name in ("svc", "ivc"):
        flows = np.resize(-faces[f"Q_{name}"], len(times))
        table = "; ".join(f"{time} {flow}" for time, flow in zip(times, flows))
        text += f"subsection {name}\nset Type = inflow\nset Table = {table}\nend\n"
    for name, resistance, capacitance in [("rpa", 0.4, 0.3), ("lpa", 0.5, 0.25)]:
        text += (f"subsection {name}\nset Type = rcr\nset Proximal resistance = 0\n"
                 f"set Capacitance = {capacitance / MM_HG}\n"
                 f"set Distal resistance = {resistance * MM_HG}\nend\n")
    file = folder / "fontan-rcr.prm"
    file.write_text(text + "end\n")
    return file


def networks(data: Path, work: Path) -> None:
    seconds = remembered(work / "networks.json", lambda: [
        timed([PROGRAM, "network", file, "--output", work / "network"])
        for file in (data / "networks").glob("*.json") if not file.name.startswith("result_")])
    fine = ["Mesh/Cell size=0.08", "Transport/Tracers=false"]
    loop = Run(work / "fontan", ROOT / "prm/fontan.prm", fine)
    lumped = Run(work / "fontan-rcr", fontan_with_windkessels(loop, work), fine)
    print_table(["Quantity", "Measured"], [
        [f"The slowest of {len(seconds)} circuits alone, s", max(seconds)],
        [f"The Fontan loop on {loop['cells']} cells, s", loop.seconds],
        ["That over the same vessel with RCR outlets", loop.seconds / lumped.seconds]])


def reduced(data: Path, work: Path) -> None:
    rows = []
    for case in ["glenn/rcr", "aorta/rcr"]:
        run = Run(work / case, data / f"{case}.prm")
        model = json.loads(launch([PROGRAM, "reduce", run.folder]))
        outlets = [end for end in model["boundary_conditions"] if end["bc_type"] == "RCR"]
        settings = []
        for number, outlet in enumerate(outlets):
            for key, entry in [("Rp", "Proximal resistance"), ("Rd", "Distal resistance")]:
                outlet["bc_values"][key] *= 0.7 if number % 2 else 1.3
                settings.append(
                    f"Boundaries/{outlet['bc_name'][3:]}/{entry}={outlet['bc_values'][key]}")
        changed = Run(work / f"{case}-changed", data / f"{case}.prm", settings)
        (changed.folder / "reduced.json").write_text(json.dumps(model))
        launch([PROGRAM, "network", changed.folder / "reduced.json",
                "--output", changed.folder / "reduced"])
        predicted, found = read_columns(changed.folder / "reduced/network.csv"), changed.columns()
        errors = []
        for name in (outlet["bc_name"][3:] for outlet in outlets):
            flow = np.interp(found["time"], predicted["time"], predicted[f"Q_out_{name}"])
            errors.append(np.abs(flow - found[f"Q_{name}"]).sum()
                          / np.abs(found[f"Q_{name}"]).sum())
        rows.append([case, 100 * model["description"]["fit_error"], 100 * max(errors)])
    print_table(["Case", "Fit's error, %", "Worst predicted flow, %"], rows)


def transport(data: Path, work: Path) -> None:
    rows: list[list[Any]] = []
    for case, diffusivity in [("cerebral/paper", 1e-3), ("cerebral/paper", 1e-7),
                              ("glenn/paper", 1e-3), ("coronary/paper", 1e-3)]:
        run = Run(work / f"{case}-{diffusivity}", data / f"{case}.prm",
                  ["Transport/Age=true", "Transport/Tracers=true",
                   f"Transport/Diffusivity={diffusivity}"])
        faces = run["faces"].values()
        volume = float(re.findall(r"volume (\S+) mL", run.log)[0])
        aged = sum(face.get("mean_age", 0) * face["mean_flow"] for face in faces)
        inlets = {name for face in faces for name in face.get("share_of", {})}
        sums = [sum(face.get("share_of", {}).get(name, 0) for face in faces) for name in inlets]
        carrying = run.section_seconds("Transport: set up", "Transport: solve")
        solving = run["wall_seconds"] - carrying - run.section_seconds(
            "Read and check input", "Distribute the mesh", "Write results")
        rows.append([case, diffusivity, 100 * (aged / volume - 1),
                     100 * max(abs(total - 1) for total in sums),
                     carrying / len(run["transport"]) / solving])
    print_table(["Case", "D, cm²/s", "Age against V / Q, %", "Sum of shares against 1, %",
                 "A scalar over the flow's solve"], rows)


if __name__ == "__main__":
    run_parts(__doc__, "physics", [transport, networks, reduced, walls])
