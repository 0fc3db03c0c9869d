#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/base/parameters.h>
#include <hb_ns/mesh/mesh.h>

/// @file Mesh files store no unit, so the only sign of it is the size.
namespace hb_ns
{
  /// The system whose unit of length is the subsection's Length unit.
  Units
  units_of_mesh(const Section &section, const Units &units);

  /// From the coordinates of the subsection's file or shape to `units`, with its Scale.
  double
  length_factor(const Section &section, const Units &units);

  /// Whether a model in cm is within what human vessels are.
  bool
  has_size_of_vessels(const Mesh &mesh);

  /// For a mesh in `units` whose file was read in `mesh_units`.
  void
  warn_of_size(const Mesh &mesh, const Units &units, const Units &mesh_units, Log &log);

  /// Whether a model of human vessels may start at it.
  bool
  is_size_of_widest_end(double diameter_in_mm);

  struct UnitGuess
  {
    /// mm, cm or m.
    std::string unit;
    /// A sentence if another unit fits too, or none does.
    std::string doubt;
    /// A power of ten, if no unit fits.
    double scale = 1;
  };

  /// From the diameter of the widest end. Programs that make volume meshes mostly
  /// work in cm, and those that segment in mm.
  UnitGuess
  guess_length_unit(const Mesh &mesh, double diameter, bool is_usually_in_cm);
} // namespace hb_ns
