"""Installs OpenFOAM, calls its programs, and writes and reads its files."""

import os
import re
import subprocess
import time
from pathlib import Path

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOGeometry import vtkOpenFOAMReader

from runs import ENVIRONMENT, ROOT

# Without the two thresholds it spends 30 % of its time in the kernel.
VARIABLES = {**ENVIRONMENT, "WM_PROJECT_DIR": "/usr/share/openfoam",
             "MALLOC_MMAP_THRESHOLD_": str(2**30), "MALLOC_TRIM_THRESHOLD_": str(2**30)}

SCHEMES = """
ddtSchemes { default backward; }
gradSchemes { default Gauss linear; limited cellLimited Gauss linear 1; }
divSchemes { default none; div(phi,U) Gauss $advection;
             div((nuEff*dev2(T(grad(U))))) Gauss linear; }
laplacianSchemes { default Gauss linear limited $correction; }
interpolationSchemes { default linear; }
snGradSchemes { default limited $correction; }
"""


def install() -> None:
    lines = (ROOT / "contrib/packages.txt").read_text().splitlines()
    packages = [line.split()[1] for line in lines if line.startswith("peer ")]
    if subprocess.run(["dpkg", "--status", *packages], capture_output=True).returncode != 0:
        subprocess.run([*(["sudo"] if os.getuid() else []), "apt-get", "install", "-qy",
                        "--no-install-recommends", *packages], check=True)


def call(folder: Path, *words: str, ranks: int = 1) -> float:
    """Runs one of its programs, and returns the seconds."""
    command = ["mpirun", "-np", str(ranks), *words, "-parallel"] if ranks > 1 else list(words)
    start = time.perf_counter()
    with open(folder / f"{words[0]}.log", "w") as log:
        subprocess.run(command, cwd=folder, env=VARIABLES, stdout=log, stderr=log, check=True)
    return time.perf_counter() - start


def write(file: Path, text: str, kind: str = "dictionary") -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(
        f"FoamFile {{ version 2.0; format ascii; class {kind}; object {file.name}; }}\n{text}\n")


def write_system(folder: Path, control: str = "endTime 1; deltaT 1; writeInterval 1;",
                 solution: str = "", is_limited: bool = True) -> None:
    """The defaults serve the programs that solve nothing. Poor cells need limited schemes."""
    limits = ("advection linearUpwind limited; correction 0.33;" if is_limited else
              "advection linearUpwind grad(U); correction 1;")
    write(folder / "system/fvSchemes", limits + SCHEMES)
    write(folder / "system/fvSolution", solution)
    write(folder / "system/controlDict", f"""
        application pimpleFoam; startFrom startTime; startTime 0; stopAt endTime;
        writeControl timeStep; writeFormat binary; runTimeModifiable false; {control}""")


def write_cut(folder: Path, points: np.ndarray) -> None:
    """Two ranks part the longest side. Debian's build has no graph partitioner."""
    parts = np.where(np.arange(3) == np.ptp(points, axis=0).argmax(), 2, 1)
    write(folder / "system/decomposeParDict",
          f"numberOfSubdomains 2; method hierarchical; coeffs {{ n {vector(parts)}; }}")


def vector(value: np.ndarray) -> str:
    return "({} {} {})".format(*value)


def vectors(values: np.ndarray) -> str:
    return "({})".format(" ".join(map(vector, values)))


def read_field(file: Path, n_components: int, patch: str = "") -> np.ndarray:
    """The values in the cells, or on a patch."""
    data = file.read_bytes()
    start = rf"\b{patch}\s*\{{[^}}]*?value" if patch else "internalField"
    head = re.search(start.encode() + rb"\s+nonuniform List<\w+>\s*(\d+)\s*\(", data)
    if head is None:
        raise SystemExit(f"{file} holds no field")
    return np.frombuffer(data, float, int(head[1]) * n_components, head.end()).reshape(
        -1, n_components)


def patch_faces(folder: Path, patch: str) -> tuple[np.ndarray, np.ndarray]:
    """Their centres and areas."""
    reader = vtkOpenFOAMReader()
    reader.SetFileName(str(folder / "system/controlDict"))
    reader.UpdateInformation()
    reader.DisableAllPatchArrays()
    reader.DisableAllCellArrays()
    reader.SetPatchArrayStatus(f"patch/{patch}", 1)
    reader.Update()
    faces = reader.GetOutput().GetBlock(0).GetBlock(0)
    centres, sizes = vtkCellCenters(), vtkCellSizeFilter()
    for measure in (centres, sizes):
        measure.SetInputData(faces)
        measure.Update()
    return (vtk_to_numpy(centres.GetOutput().GetPoints().GetData()).astype(float),
            np.array(vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Area"))))
