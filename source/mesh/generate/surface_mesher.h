#pragma once

#include "cap_sizes.h"
#include "first_mesh.h"
#include "mesh/remesh/remesh.h"
#include "mesh/surface/bumps.h"
#include "shapes.h"
#include "size_pattern.h"

namespace hb_ns
{
  /// How fine a mesh of a surface is.
  struct Fineness
  {
    CellSize size;
    /// Empty lets their number follow the size.
    std::optional<unsigned int> given_layers;

    unsigned int
    n_layers() const;

    Fineness
    at(const double cells_per_radius) const
    {
      return {{size.largest, cells_per_radius}, given_layers};
    }
  };

  /// Makes any number of meshes inside one prepared surface.
  class SurfaceMesher
  {
  public:
    SurfaceMesher(Surface surface, const MeshingLimits &limits);

    SurfaceMesher(const SurfaceMesher &) = delete;

    SurfaceMesher &
    operator=(const SurfaceMesher &) = delete;

    /// The sizes that follow from the surface alone.
    const SizePattern &
    own_pattern(Log &log);

    /// Those for a flow on a mesh of this vessel.
    SizePattern
    pattern_for(const Mesh &mesh, const VelocityModes &modes, Log &log);

    double
    foresee_cells(const SizePattern &pattern, const Fineness &fineness, Log &log);

    /// A checked mesh with layers, whose wall keeps the surface's volume.
    Mesh
    mesh(const SizePattern &pattern, const Fineness &fineness, Log &log);

    /// The checked mesh of these vertices and cells, with the surface's faces.
    Mesh
    with_faces(Mesh mesh, Log &log) const;

    const Surface surface;

  private:
    const FirstMesh &
    first(Log &log);

    SizeField
    field_of(const SampledSizes &samples, const CellSize &size) const;

    /// Without the surface's faces. The layers get a share of their usual depth.
    Mesh
    make_cells(const SizePattern &pattern,
               const Fineness &fineness,
               double depth_share) const;

    const MeshingLimits limits;
    const TriangleTree tree;
    const CapSizes cap_sizes;
    /// These take seconds, and a stored mesh needs none of them.
    std::optional<FirstMesh> start;
    std::optional<SizePattern> pattern_of_surface;
    std::optional<WallBumps> bumps;
  };
} // namespace hb_ns
