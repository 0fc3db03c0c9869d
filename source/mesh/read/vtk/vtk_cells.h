#pragma once

#include "mesh/read/element_mesh.h"

#include <functional>

class vtkPointSet;

/// @file From VTK's cells to ours.
namespace hb_ns
{
  /// The numbers of a cell's points, which are checked.
  void
  get_cell_points(vtkPointSet &data, long cell, const std::string &file, Corners &points);

  /// Adds a cell with a volume; false for any other. `vertices` has the number in
  /// `elements` of each point of `data`, or is empty if those are the same.
  bool
  add_vtk_cell(vtkPointSet &data,
               long cell,
               const Corners &vertices,
               const std::function<unsigned int()> &region,
               ElementMesh &elements);
} // namespace hb_ns
