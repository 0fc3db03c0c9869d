"""Meshes for OpenFOAM: ours converted, or its own of a surface."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference as out
from vtkmodules.vtkCommonDataModel import vtkStaticCellLocator
from vtkmodules.vtkFiltersCore import vtkFeatureEdges, vtkStripper
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader, vtkXMLUnstructuredGridReader

from foam_programs import call, vector, vectors, write, write_cut, write_system
from runs import read_vtk

# Those of its tutorials. The layers shrink the mesh, and go wherever the relaxed limits let them.
SNAPPY = """
castellatedMesh true; snap true; addLayers true; mergeTolerance 1e-6;
snapControls { nSmoothPatch 3; tolerance 2; nSolveIter 30; nRelaxIter 5; nFeatureSnapIter 10;
  implicitFeatureSnap true; explicitFeatureSnap false; multiRegionFeatureSnap true; }
addLayersControls { relativeSizes true; layers { wall { nSurfaceLayers 3; } }
  expansionRatio 1.4; finalLayerThickness 0.6; minThickness 0.05; nGrow 0;
  featureAngle 130; slipFeatureAngle 30; nRelaxIter 3; nSmoothSurfaceNormals 1; nSmoothNormals 3;
  nSmoothThickness 10; maxFaceThicknessRatio 0.5; maxThicknessToMedialRatio 0.6;
  minMedialAxisAngle 90; nBufferCellsNoExtrude 0; nLayerIter 20; nRelaxedIter 0; }
meshQualityControls { maxNonOrtho 65; maxBoundarySkewness 20; maxInternalSkewness 4;
  maxConcave 80; minVol 1e-30; minTetQuality -1e30; minArea -1; minTwist 0.02;
  minDeterminant 0.001; minFaceWeight 0.02; minVolRatio 0.01; minTriangleTwist -1;
  nSmoothScale 4; errorReduction 0.75; relaxed { maxNonOrtho 75; } }
"""


def convert_mesh(mesh_complete: Path, folder: Path) -> None:
    if (folder / "constant/V").exists():
        return

    def numbers_of(data: Any) -> np.ndarray:
        return np.array(vtk_to_numpy(data.GetPointData().GetArray("GlobalNodeID")))

    volume = read_vtk(vtkXMLUnstructuredGridReader(), mesh_complete / "mesh-complete.mesh.vtu")
    numbers = numbers_of(volume)
    faces = sorted((mesh_complete / "mesh-surfaces").glob("*.vtp"))
    elements = []
    for tag, file in enumerate(faces, 1):
        face = read_vtk(vtkXMLPolyDataReader(), file)
        corners = numbers_of(face)[vtk_to_numpy(face.GetPolys().GetConnectivityArray())]
        elements += [f"2 2 {tag} {tag} {a} {b} {c}" for a, b, c in corners.reshape(-1, 3)]
    corners = numbers[vtk_to_numpy(volume.GetCells().GetConnectivityArray())].reshape(-1, 4)
    elements += [f"4 2 {len(faces) + 1} 1 {a} {b} {c} {d}" for a, b, c, d in corners]
    points = vtk_to_numpy(volume.GetPoints().GetData())
    blocks = {
        "PhysicalNames": [f'2 {tag} "{file.stem}"' for tag, file in enumerate(faces, 1)],
        "Nodes": [f"{number} {x} {y} {z}" for number, (x, y, z) in zip(numbers, points)],
        "Elements": [f"{number} {line}" for number, line in enumerate(elements, 1)]}
    write_system(folder)
    write_cut(folder, points)
    (folder / "mesh.msh").write_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
        "\n".join([f"${name}", str(len(lines)), *lines, f"$End{name}\n"])
        for name, lines in blocks.items()))
    call(folder, "gmshToFoam", "mesh.msh")
    call(folder, "renumberMesh", "-overwrite")
    call(folder, "postProcess", "-constant", "-func", "writeCellVolumes")


def area_vector(triangles: np.ndarray) -> np.ndarray:
    a, b, c = triangles.transpose(1, 0, 2)
    return np.array(np.cross(b - a, c - a).sum(axis=0) / 2)


class Vessel:
    """An open surface in cm, with caps that are named as ours are, by falling area."""

    def __init__(self, file: Path, scale: float):
        self.surface = surface = read_vtk(vtkXMLPolyDataReader(), file)
        self.scale = scale
        edges, rims = vtkFeatureEdges(), vtkStripper()
        edges.SetInputData(surface)
        edges.FeatureEdgesOff()
        rims.SetInputConnection(edges.GetOutputPort())
        rims.JoinContiguousSegmentsOn()
        rims.Update()
        caps = []
        for number in range(rims.GetOutput().GetNumberOfCells()):
            rim = scale * vtk_to_numpy(rims.GetOutput().GetCell(number).GetPoints().GetData())
            caps.append(np.array([[rim[1:].mean(axis=0), a, b] for a, b in zip(rim, rim[1:])]))
        caps.sort(key=lambda cap: -float(np.linalg.norm(area_vector(cap))))

        self.points = scale * vtk_to_numpy(surface.GetPoints().GetData()).astype(float)
        corners = vtk_to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3)
        self.faces = {"wall": self.points[corners],
                      **{f"cap_{number}": cap for number, cap in enumerate(caps, 1)}}

        centre, area = caps[0][0, 0], area_vector(caps[0])
        radius = np.sqrt(np.linalg.norm(area) / np.pi)
        near = self.points[np.linalg.norm(self.points - centre, axis=1) < 2 * radius]
        self.inwards = np.sign((near - centre).mean(axis=0) @ area) * area / np.linalg.norm(area)
        # Off the axis, where the blocks have their edges.
        self.inside = centre + radius * (0.5 * self.inwards + 0.013)

    def narrower_than(self, radius: float) -> np.ndarray:
        """The wall's triangles from which the way across is under twice `radius`."""
        locator = vtkStaticCellLocator()
        locator.SetDataSet(self.surface)
        locator.BuildLocator()
        wall = self.faces["wall"]
        centres = wall.mean(axis=1)
        normals = np.cross(wall[:, 1] - wall[:, 0], wall[:, 2] - wall[:, 0])
        normals /= np.linalg.norm(normals, axis=1)[:, None]
        nearest = np.linalg.norm(centres - self.inside, axis=1).argmin()
        normals *= np.sign(normals[nearest] @ (self.inside - centres[nearest]))
        return np.array([
            triangle for triangle, centre, normal in zip(wall, centres, radius * normals)
            if locator.IntersectWithLine((centre + 0.1 * normal) / self.scale,
                                         (centre + 2 * normal) / self.scale, 0.0, out(0.0),
                                         [0.0] * 3, [0.0] * 3, out(0))])


def write_stl(file: Path, faces: dict[str, np.ndarray]) -> None:
    def facet(triangle: np.ndarray) -> str:
        corners = "".join(f"vertex {x} {y} {z}\n" for x, y, z in triangle)
        return f"facet normal 0 0 0\nouter loop\n{corners}endloop\nendfacet\n"

    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text("".join(f"solid {name}\n{''.join(map(facet, triangles))}endsolid {name}\n"
                            for name, triangles in faces.items()))


@dataclass(frozen=True)
class Snappy:
    """Cubes of `size` cm, halved where the radius is under `narrow` cm, and wall layers."""

    size: float
    narrow: float

    def __str__(self) -> str:
        return "-".join(map(str, ["snappy", *vars(self).values()]))

    def make(self, vessel: Vessel, folder: Path) -> float:
        """Returns the seconds of the meshers alone, on two ranks."""
        write_system(folder)
        write_cut(folder, vessel.points)
        write_stl(folder / "constant/triSurface/vessel.stl", vessel.faces)
        write_stl(folder / "constant/triSurface/narrow.stl",
                  {"narrow": vessel.narrower_than(self.narrow)})
        # A coarse start spares it the cubes outside the vessel.
        level = 2
        block = self.size * 2**level
        low = vessel.points.min(axis=0) - self.size
        counts = np.ceil((vessel.points.max(axis=0) + self.size - low) / block).astype(int)
        unit_cube = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
        write(folder / "system/blockMeshDict", f"""
            vertices {vectors(low + block * counts * np.array(unit_cube))}; edges (); boundary ();
            blocks (hex (0 1 2 3 4 5 6 7) {vector(counts)} simpleGrading (1 1 1));""")
        regions = " ".join(f"{name} {{ name {name}; }}" for name in vessel.faces)
        write(folder / "system/snappyHexMeshDict", f"""
            geometry {{ vessel.stl {{ type triSurfaceMesh; name vessel;
                                      regions {{ {regions} }} }}
                        narrow.stl {{ type triSurfaceMesh; name narrow; }} }}
            castellatedMeshControls {{ maxLocalCells 100000000; maxGlobalCells 100000000;
              minRefinementCells 10; maxLoadUnbalance 0.1; nCellsBetweenLevels 1; features ();
              resolveFeatureAngle 30; allowFreeStandingZoneFaces true;
              locationInMesh {vector(vessel.inside)};
              refinementSurfaces {{ vessel {{ level ({level} {level}); }} }}
              refinementRegions {{ vessel {{ mode inside; levels ((1 {level})); }}
                narrow {{ mode distance; levels (({self.narrow} {level + 1})); }} }} }}
            {SNAPPY}""")
        seconds = call(folder, "blockMesh")
        call(folder, "decomposePar", "-force")
        seconds += call(folder, "snappyHexMesh", "-overwrite", ranks=2)
        call(folder, "reconstructParMesh", "-constant")
        call(folder, "renumberMesh", "-overwrite")
        return seconds


def n_cells(folder: Path) -> int:
    return int(re.findall(rb"nCells:(\d+)", (folder / "constant/polyMesh/owner").read_bytes())[0])
