"""Solves a case of hb_ns with OpenFOAM's pimpleFoam, on the same tetrahedra."""

import os
import re
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import numpy as np

from runs import ENVIRONMENT, ROOT, Run

# Without the two thresholds it spends 30 % of its time in the kernel.
VARIABLES = {**ENVIRONMENT, "WM_PROJECT_DIR": "/usr/share/openfoam",
             "MALLOC_MMAP_THRESHOLD_": str(2**30), "MALLOC_TRIM_THRESHOLD_": str(2**30)}
N_PHASES = 5

SCHEMES = """
ddtSchemes { default backward; }
gradSchemes { default Gauss linear; limited cellLimited Gauss linear 1; }
divSchemes { default none; div(phi,U) Gauss linearUpwind limited;
             div((nuEff*dev2(T(grad(U))))) Gauss linear; }
laplacianSchemes { default Gauss linear limited 0.33; }
interpolationSchemes { default linear; }
snGradSchemes { default limited 0.33; }
"""

# It diverges without "consistent", or with one outer iteration.
SOLVERS = """
PIMPLE { nOuterCorrectors 2; nCorrectors 1; consistent yes; }
solvers {
  p { solver GAMG; smoother DIC; tolerance 0; relTol 0.1; }
  pFinal { $p; relTol 0.05; }
  "U.*" { solver smoothSolver; smoother symGaussSeidel; tolerance 0; relTol 0.05; }
}
"""


@dataclass(frozen=True)
class Setting:
    steps_per_cycle: int
    cycles: float

    def __str__(self) -> str:
        return f"{self.steps_per_cycle}-{self.cycles}"


def install() -> None:
    lines = (ROOT / "contrib/packages.txt").read_text().splitlines()
    packages = [line.split()[1] for line in lines if line.startswith("peer ")]
    if subprocess.run(["dpkg", "--status", *packages], capture_output=True).returncode != 0:
        subprocess.run([*(["sudo"] if os.getuid() else []), "apt-get", "install", "-qy",
                        "--no-install-recommends", *packages], check=True)


def call(folder: Path, *words: str) -> float:
    """Runs one of its programs, and returns the seconds."""
    start = time.perf_counter()
    with open(folder / f"{words[0]}.log", "w") as log:
        subprocess.run(words, cwd=folder, env=VARIABLES, stdout=log, stderr=log, check=True)
    return time.perf_counter() - start


def write(file: Path, text: str, kind: str = "dictionary") -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(
        f"FoamFile {{ version 2.0; format ascii; class {kind}; object {file.name}; }}\n{text}\n")


def write_system(folder: Path, period: float, setting: Setting) -> None:
    write(folder / "system/fvSchemes", SCHEMES)
    write(folder / "system/decomposeParDict", "numberOfSubdomains 2; method scotch;")
    write(folder / "system/fvSolution", SOLVERS)
    write(folder / "system/controlDict", f"""
        application pimpleFoam; startFrom startTime; startTime 0; stopAt endTime;
        endTime {setting.cycles * period}; deltaT {period / setting.steps_per_cycle};
        writeControl timeStep; writeInterval {setting.steps_per_cycle // N_PHASES};
        purgeWrite {N_PHASES}; writeFormat binary; runTimeModifiable false;""")


def convert_mesh(mesh_complete: Path, folder: Path) -> None:
    if (folder / "constant/V").exists():
        return
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLPolyDataReader, vtkXMLUnstructuredGridReader

    def read(reader: Any, file: Path) -> tuple[Any, np.ndarray]:
        reader.SetFileName(str(file))
        reader.Update()
        data = reader.GetOutput()
        return data, vtk_to_numpy(data.GetPointData().GetArray("GlobalNodeID"))

    volume, numbers = read(vtkXMLUnstructuredGridReader(), mesh_complete / "mesh-complete.mesh.vtu")
    faces = sorted((mesh_complete / "mesh-surfaces").glob("*.vtp"))
    elements = []
    for tag, file in enumerate(faces, 1):
        face, own = read(vtkXMLPolyDataReader(), file)
        corners = own[vtk_to_numpy(face.GetPolys().GetConnectivityArray())].reshape(-1, 3)
        elements += [f"2 2 {tag} {tag} {a} {b} {c}" for a, b, c in corners]
    corners = numbers[vtk_to_numpy(volume.GetCells().GetConnectivityArray())].reshape(-1, 4)
    elements += [f"4 2 {len(faces) + 1} 1 {a} {b} {c} {d}" for a, b, c, d in corners]
    points = vtk_to_numpy(volume.GetPoints().GetData())
    blocks = {
        "PhysicalNames": [f'2 {tag} "{file.stem}"' for tag, file in enumerate(faces, 1)],
        "Nodes": [f"{number} {x} {y} {z}" for number, (x, y, z) in zip(numbers, points)],
        "Elements": [f"{number} {line}" for number, line in enumerate(elements, 1)]}
    write_system(folder, 1, Setting(N_PHASES, 1))
    (folder / "mesh.msh").write_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
        "\n".join([f"${name}", str(len(lines)), *lines, f"$End{name}\n"])
        for name, lines in blocks.items()))
    call(folder, "gmshToFoam", "mesh.msh")
    call(folder, "renumberMesh", "-overwrite")
    call(folder, "postProcess", "-constant", "-func", "writeCellVolumes")


def write_conditions(folder: Path, ours: Run, kinematic_viscosity: float, cycles: float) -> None:
    """Plug inflows as in our run, and one pressure at all outlets.

    It has no RCR outlets, so all but the largest of those are given the flows that we found.
    """
    curves = ours.columns()
    largest = max(ours["faces"], key=lambda name: ours["faces"][name]["mean_flow"])
    velocity = pressure = ""
    for name, face in ours["faces"].items():
        kind = "pressure" if name == largest else face["type"]
        if kind in ("inflow", "rcr"):
            flows = np.resize(curves[f"Q_{name}"], int(cycles * len(curves)) + 2)
            sign, end = (-1, "Inlet") if kind == "inflow" else (1, "Outlet")
            table = " ".join(f"({row * ours['period'] / len(curves)} {sign * flow})"
                             for row, flow in enumerate(flows))
            own = f"flowRate{end}Velocity; volumetricFlowRate table ({table});"
        else:
            own = {"wall": "noSlip;", "pressure": "inletOutlet; inletValue uniform (0 0 0);"}[kind]
        velocity += f"{name} {{ type {own} value uniform (0 0 0); }}\n"
        own = "fixedValue; value uniform 0" if kind == "pressure" else "zeroGradient"
        pressure += f"{name} {{ type {own}; }}\n"
    write(folder / "0/U", "dimensions [0 1 -1 0 0 0 0]; internalField uniform (0 0 0);\n"
          f"boundaryField {{ {velocity} }}", "volVectorField")
    write(folder / "0/p", "dimensions [0 2 -2 0 0 0 0]; internalField uniform 0;\n"
          f"boundaryField {{ {pressure} }}", "volScalarField")
    write(folder / "constant/transportProperties",
          f"transportModel Newtonian; nu {kinematic_viscosity};")
    write(folder / "constant/turbulenceProperties", "simulationType laminar;")


def set_up(mesh: Path, folder: Path, ours: Run, kinematic_viscosity: float,
           setting: Setting) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    write_system(folder, ours["period"], setting)
    write_conditions(folder, ours, kinematic_viscosity, setting.cycles)
    (folder / "constant/polyMesh").symlink_to(mesh / "constant/polyMesh")


def seconds_per_step(folder: Path) -> Optional[float]:
    """On two cores, without the start and the first two steps. None if it diverges."""
    call(folder, "decomposePar")
    try:
        call(folder, "mpirun", "-np", "2", "pimpleFoam", "-parallel")
    except subprocess.CalledProcessError:
        if "Floating point exception" not in (folder / "mpirun.log").read_text():
            raise
        return None
    log = (folder / "mpirun.log").read_text()
    courant = [float(text) for text in re.findall(r"Courant Number mean: (\S+)", log)]
    times = [float(text) for text in re.findall(r"ExecutionTime = (\S+)", log)]
    # The median, which writing does not raise.
    return float(np.median(np.diff(times[1:]))) if max(courant) < 1000 else None


def read_field(file: Path, n_components: int) -> np.ndarray:
    data = file.read_bytes()
    head = re.search(rb"internalField\s+nonuniform List<\w+>\s*(\d+)\s*\(", data)
    if head is None:
        raise SystemExit(f"{file} holds no field")
    return np.frombuffer(data, float, int(head[1]) * n_components, head.end()).reshape(
        -1, n_components)


def velocity_error(mesh: Path, folder: Path, reference: Path, period: float) -> float:
    """E over the domain and the last cycle's phases."""
    def phases(case: Path) -> np.ndarray:
        times = sorted(case.glob("[0-9]*"), key=lambda path: float(path.name))[-N_PHASES:]
        times.sort(key=lambda path: round(N_PHASES * float(path.name) / period) % N_PHASES)
        return np.array([read_field(path / "U", 3) for path in times])

    volumes = read_field(mesh / "constant/V", 1).ravel()
    found, wanted = phases(folder), phases(reference)
    return float((np.linalg.norm(found - wanted, axis=2) @ volumes).sum()
                 / (np.linalg.norm(wanted, axis=2) @ volumes).sum())
