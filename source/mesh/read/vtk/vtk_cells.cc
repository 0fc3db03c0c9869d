#include "vtk_cells.h"

#include "vtk_reader.h"

#include <fmt/core.h>
#include <vtkIdList.h>
#include <vtkUnstructuredGrid.h>

namespace hb_ns
{
  namespace
  {
    /// 0 for a cell without a volume, or of no fixed shape. The corners come first.
    unsigned int
    n_vtk_corners(const int type)
    {
      switch (type)
        {
          case VTK_TETRA:
          case VTK_QUADRATIC_TETRA:
          case VTK_LAGRANGE_TETRAHEDRON:
            return 4;
          case VTK_PYRAMID:
          case VTK_QUADRATIC_PYRAMID:
            return 5;
          case VTK_WEDGE:
          case VTK_QUADRATIC_WEDGE:
          case VTK_QUADRATIC_LINEAR_WEDGE:
          case VTK_BIQUADRATIC_QUADRATIC_WEDGE:
            return 6;
          case VTK_HEXAHEDRON:
          case VTK_QUADRATIC_HEXAHEDRON:
          case VTK_TRIQUADRATIC_HEXAHEDRON:
            return 8;
          default:
            return 0;
        }
    }

    std::vector<Corners>
    sides_of_polyhedron(vtkUnstructuredGrid &grid,
                        const long cell,
                        const std::string &file)
    {
      // The number of sides, then for each its number of points and those.
      const vtkNew<vtkIdList> stream;
      grid.GetFaceStream(cell, stream);
      std::vector<Corners> sides;
      for (const vtkIdType *at = stream->begin() + 1; at < stream->end(); at += 1 + *at)
        {
          if (*at < 3 || *at >= stream->end() - at)
            reject_damaged(file, fmt::format("cell {} has a broken side", cell));
          sides.emplace_back(at + 1, at + 1 + *at);
        }
      return sides;
    }
  } // namespace

  void
  get_cell_points(vtkPointSet &data,
                  const long cell,
                  const std::string &file,
                  Corners &points)
  {
    static thread_local const vtkNew<vtkIdList> ids;
    data.GetCellPoints(cell, ids);
    points.assign(ids->begin(), ids->end());
    if (points.empty())
      reject_damaged(file, fmt::format("cell {} has no points", cell));
    const vtkIdType n_points = data.GetNumberOfPoints();
    for (const vtkIdType point : *ids.Get())
      if (point < 0 || point >= n_points)
        reject_damaged(file,
                       fmt::format("cell {} has a point that does not exist", cell));
  }

  bool
  add_vtk_cell(vtkPointSet &data,
               const long cell,
               const Corners &vertices,
               const std::function<unsigned int()> &region,
               ElementMesh &elements)
  {
    const std::string &file = elements.mesh.source;
    const auto renumber = [&](Corners &corners) {
      if (!vertices.empty())
        for (unsigned int &corner : corners)
          corner = corner < vertices.size() ? vertices[corner] : -1;
    };
    const int type = data.GetCellType(cell);
    if (auto *grid =
          type == VTK_POLYHEDRON ? vtkUnstructuredGrid::SafeDownCast(&data) : nullptr)
      {
        std::vector<Corners> sides = sides_of_polyhedron(*grid, cell, file);
        std::for_each(sides.begin(), sides.end(), renumber);
        elements.add_polyhedron(sides, region());
        return true;
      }
    const unsigned int n_corners = n_vtk_corners(type);
    if (n_corners == 0)
      return false;
    static thread_local Corners corners;
    get_cell_points(data, cell, file, corners);
    if (corners.size() < n_corners)
      reject_damaged(file, fmt::format("cell {} has too few points", cell));
    elements.is_quadratic = elements.is_quadratic || corners.size() > n_corners;
    corners.resize(n_corners);
    renumber(corners);
    elements.add_cell(corners, region());
    return true;
  }
} // namespace hb_ns
