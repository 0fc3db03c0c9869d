"""Solves a case of hb_ns with OpenFOAM's pimpleFoam."""

import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import numpy as np

from foam_programs import call, patch_faces, read_field, vectors, write, write_system
from runs import Run

# Those of all cases.
DENSITY, VISCOSITY = 1.06, 0.04

# It diverges without "consistent", or on tetrahedra with one outer iteration.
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
    is_limited: bool = True
    # Those of the last cycle that are stored.
    n_phases: int = 5

    def __str__(self) -> str:
        return "-".join(map(str, vars(self).values()))


def parabola(mesh: Path, inlet: str, inwards: np.ndarray) -> np.ndarray:
    """The velocities of a unit flow: the developed one in the ellipse that fits the cap."""
    centres, areas = patch_faces(mesh, inlet)
    offsets = centres - np.average(centres, axis=0, weights=areas)
    moments = np.cov(offsets.T, aweights=areas, bias=True)
    distances = ((offsets @ np.linalg.pinv(moments, rcond=1e-3)) * offsets).sum(axis=1)
    speeds = np.maximum(1 - distances / 4, 0)
    return np.outer(speeds / (speeds @ areas), inwards)


def write_conditions(folder: Path, ours: Run, cycles: float, profile: Optional[np.ndarray]) -> None:
    """Inflows as in our run: plugs, or `profile` times the flow.

    It has no lumped outlets. RCR outlets get the pressures that we found, less the largest one's,
    and all resistances but the largest get our flows.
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
            of_velocity = (f"flowRateInletVelocity; volumetricFlowRate {flows};"
                           if profile is None else
                           f"scaledFixedValue; scale {flows}; refValue {{ type fixedValue; "
                           f"value nonuniform List<vector> {vectors(profile)}; }}")
        elif face["type"] == "resistance" and name != largest:
            flows = table(curves[f"Q_{name}"])
            of_velocity = f"flowRateOutletVelocity; volumetricFlowRate {flows};"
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


def set_up(mesh: Path, folder: Path, ours: Run, setting: Setting,
           profile: Optional[np.ndarray] = None) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    period, n_steps = ours["period"], setting.steps_per_cycle
    write_system(folder,
                 f"endTime {setting.cycles * period}; deltaT {period / n_steps};"
                 f"writeInterval {n_steps // setting.n_phases}; purgeWrite {setting.n_phases};",
                 f"correctors {setting.non_orthogonal_correctors};{SOLVERS}", setting.is_limited)
    write_conditions(folder, ours, setting.cycles, profile)
    for shared in ("constant/polyMesh", "system/decomposeParDict"):
        (folder / shared).symlink_to(mesh / shared)


def solve(folder: Path, ranks: int) -> Optional[float]:
    """The seconds of pimpleFoam alone, on one or two ranks. None if it diverges."""
    if ranks > 1:
        call(folder, "decomposePar")
    try:
        seconds = call(folder, "pimpleFoam", ranks=ranks)
    except subprocess.CalledProcessError:
        if "sigFpe::sigHandler" not in (folder / "pimpleFoam.log").read_text():
            raise
        return None
    if ranks > 1:
        call(folder, "reconstructPar", "-fields", "(U p)")
    for part in folder.glob("processor*"):
        shutil.rmtree(part)
    return seconds


def phases(folder: Path) -> list[Path]:
    """The stored instants of the last cycle."""
    return sorted(folder.glob("[0-9]*"), key=lambda path: float(path.name))[1:]


def velocity_error(mesh: Path, folder: Path, reference: Path) -> float:
    """E over the domain and the phases."""
    volumes = read_field(mesh / "constant/V", 1).ravel()
    found, wanted = (np.array([read_field(phase / "U", 3) for phase in phases(case)])
                     for case in (folder, reference))
    return float((np.linalg.norm(found - wanted, axis=2) @ volumes).sum()
                 / (np.linalg.norm(wanted, axis=2) @ volumes).sum())


def wall_shear(folder: Path) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The centres of the wall's faces, their areas and their TAWSS."""
    call(folder, "pimpleFoam", "-postProcess", "-func", "wallShearStress", "-noZero")
    stresses = [read_field(phase / "wallShearStress", 3, "wall") for phase in phases(folder)]
    return (*patch_faces(folder, "wall"), DENSITY * np.linalg.norm(stresses, axis=2).mean(axis=0))


def cap_pressures(folder: Path, caps: list[str]) -> dict[str, np.ndarray]:
    """Their means over the caps, and the times, under the names of faces.csv."""
    write(folder / "system/caps", "functions {" + "".join(
        f"{cap} {{ type surfaceFieldValue; libs (fieldFunctionObjects); regionType patch; "
        f"name {cap}; operation areaAverage; fields (p); writeFields false; }}"
        for cap in caps) + "}")
    call(folder, "postProcess", "-dict", "system/caps", "-field", "p", "-noZero")
    tables = {cap: np.loadtxt(next(folder.glob(f"postProcessing/{cap}/*/*.dat"))) for cap in caps}
    return {"time": tables[caps[0]][:, 0],
            **{f"P_{cap}": DENSITY * table[:, 1] for cap, table in tables.items()}}
