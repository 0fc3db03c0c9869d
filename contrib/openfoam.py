"""Solves a case of hb_ns with OpenFOAM's pimpleFoam, on the same tetrahedra."""

import os
import re
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional, Sequence

import numpy as np

from runs import ENVIRONMENT, ROOT, Run

# Without the two thresholds it spends 30 % of its time in the kernel.
VARIABLES = {**ENVIRONMENT, "WM_PROJECT_DIR": "/usr/share/openfoam",
             "MALLOC_MMAP_THRESHOLD_": str(2**30), "MALLOC_TRIM_THRESHOLD_": str(2**30)}
N_PHASES = 5
# Those of all three cases.
DENSITY, VISCOSITY = 1.06, 0.04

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
PIMPLE { nOuterCorrectors 2; nCorrectors 1; consistent yes; nNonOrthogonalCorrectors $correctors; }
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
    non_orthogonal_correctors: int = 0

    def __str__(self) -> str:
        return f"{self.steps_per_cycle}-{self.cycles}"


def install() -> None:
    lines = (ROOT / "contrib/packages.txt").read_text().splitlines()
    packages = [line.split()[1] for line in lines if line.startswith("peer ")]
    if subprocess.run(["dpkg", "--status", *packages], capture_output=True).returncode != 0:
        subprocess.run([*(["sudo"] if os.getuid() else []), "apt-get", "install", "-qy",
                        "--no-install-recommends", *packages], check=True)


def call(folder: Path, *words: str, launcher: Sequence[str] = ()) -> float:
    """Runs one of its programs, and returns the seconds."""
    start = time.perf_counter()
    with open(folder / f"{words[0]}.log", "w") as log:
        subprocess.run([*launcher, *words], cwd=folder, env=VARIABLES, stdout=log, stderr=log,
                       check=True)
    return time.perf_counter() - start


def write(file: Path, text: str, kind: str = "dictionary") -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(
        f"FoamFile {{ version 2.0; format ascii; class {kind}; object {file.name}; }}\n{text}\n")


def write_system(folder: Path, period: float, setting: Setting) -> None:
    write(folder / "system/fvSchemes", SCHEMES)
    write(folder / "system/decomposeParDict",
          "numberOfSubdomains 2; method simple; coeffs { n (2 1 1); }")
    write(folder / "system/fvSolution",
          f"correctors {setting.non_orthogonal_correctors};{SOLVERS}")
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


def write_conditions(folder: Path, ours: Run, cycles: float) -> None:
    """Plug inflows as in our run.

    It has no RCR outlets, so outlets get the pressures that we found, less the largest one's.
    """
    curves = ours.columns()
    largest = max(ours["faces"], key=lambda name: ours["faces"][name]["mean_flow"])

    def table(curve: np.ndarray) -> str:
        values = np.resize(curve, int(cycles * len(curve)) + 2)
        return "table ({})".format(" ".join(f"({row * ours['period'] / len(curve)} {value})"
                                            for row, value in enumerate(values)))

    velocity = pressure = ""
    for name, face in ours["faces"].items():
        of_velocity, of_pressure = "noSlip;", "zeroGradient;"
        if face["type"] == "inflow":
            flows = table(-curves[f"Q_{name}"])
            of_velocity = f"flowRateInletVelocity; volumetricFlowRate {flows};"
        elif face["type"] != "wall":
            of_velocity, of_pressure = "inletOutlet; inletValue uniform (0 0 0);", "fixedValue;"
        if face["type"] == "rcr":
            pressures = table((curves[f"P_{name}"] - curves[f"P_{largest}"]) / DENSITY)
            of_pressure = f"uniformFixedValue; uniformValue {pressures};"
        velocity += f"{name} {{ type {of_velocity} value uniform (0 0 0); }}\n"
        pressure += f"{name} {{ type {of_pressure} value uniform 0; }}\n"
    write(folder / "0/U", "dimensions [0 1 -1 0 0 0 0]; internalField uniform (0 0 0);\n"
          f"boundaryField {{ {velocity} }}", "volVectorField")
    write(folder / "0/p", "dimensions [0 2 -2 0 0 0 0]; internalField uniform 0;\n"
          f"boundaryField {{ {pressure} }}", "volScalarField")
    write(folder / "constant/transportProperties",
          f"transportModel Newtonian; nu {VISCOSITY / DENSITY};")
    write(folder / "constant/turbulenceProperties", "simulationType laminar;")


def set_up(mesh: Path, folder: Path, ours: Run, setting: Setting) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    write_system(folder, ours["period"], setting)
    write_conditions(folder, ours, setting.cycles)
    (folder / "constant/polyMesh").symlink_to(mesh / "constant/polyMesh")


def solve(folder: Path, ranks: int) -> Optional[float]:
    """The seconds of pimpleFoam alone, on one or two ranks. None if it diverges."""
    try:
        if ranks == 1:
            return call(folder, "pimpleFoam")
        call(folder, "decomposePar")
        seconds = call(folder, "pimpleFoam", "-parallel", launcher=["mpirun", "-np", "2"])
    except subprocess.CalledProcessError:
        if "sigFpe::sigHandler" not in (folder / "pimpleFoam.log").read_text():
            raise
        return None
    if len(list(folder.glob("processor0/[0-9]*"))) > 1:
        call(folder, "reconstructPar", "-fields", "(U)")
    return seconds


def seconds_per_step(folder: Path) -> float:
    """Of a finished run, without its start and first two steps."""
    times = re.findall(r"ExecutionTime = (\S+)", (folder / "pimpleFoam.log").read_text())
    return float(np.median(np.diff([float(text) for text in times[1:]])))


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
