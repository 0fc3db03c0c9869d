#pragma once

#include "base/text/text_file.h"

#include <hb_ns/base/vector3.h>

#include <functional>
#include <string>
#include <vector>

class vtkAlgorithm;
class vtkDataArray;
class vtkPointSet;

/// @file What the users of VTK's readers share.
namespace hb_ns
{
  using ArrayNames = std::array<const char *, 6>;

  /// The cell arrays that number faces.
  inline constexpr ArrayNames label_names{"ModelFaceID", "CellEntityIds", "gmsh:physical",
                                          "medit:ref",   "nastran:ref",   "tetgen:ref"};

  /// The first of these cell arrays; null if the data have none.
  vtkDataArray *
  find_labels(vtkPointSet &data, const ArrayNames &names = label_names);

  /// Calls `prepare`, then updates the reader. VTK prints its errors and goes on; this
  /// turns them into one InputError.
  void
  run_vtk_reader(vtkAlgorithm &reader,
                 const std::string &file,
                 const std::function<void()> &prepare = {});

  std::vector<Point>
  points_of(vtkPointSet &data, const std::string &file);
} // namespace hb_ns
