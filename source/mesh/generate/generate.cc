#include "generate.h"

#include "fill.h"
#include "layers.h"
#include "mesh/surface/caps.h"
#include "mesh/surface/mend.h"
#include "mesh/surface/prepare.h"

#include <hb_ns/mesh/check.h>

#include <limits>

namespace hb_ns
{
  namespace
  {
    unsigned int
    n_layers_in(const Section &section, const unsigned int otherwise)
    {
      return section.has("Boundary layers") ? section.integer("Boundary layers", 0, 10)
                                            : otherwise;
    }
  } // namespace

  Mesh
  mesh_shape(const Section &section, const Units &units, Log &log)
  {
    const unsigned int n_layers = n_layers_in(section, 0);
    Mesh mesh = check_mesh(generate_shape(section, units), log);
    if (n_layers > 0)
      {
        Surface surface(mesh);
        recognise_caps(surface);
        mesh = check_mesh(with_layers(mesh, surface.cap_names(), n_layers), log);
      }
    MeshingLimits(section).check(mesh.cells.size(), mesh.source);
    return mesh;
  }

  Mesh
  mesh_surface(const Mesh &raw,
               const std::vector<std::string> &wanted_faces,
               const Section &section,
               const Units &units,
               Log &log)
  {
    CellSize size{std::numeric_limits<double>::max(), surface_cells_per_radius};
    if (section.has("Cell size"))
      size.largest =
        section.quantity("Cell size", dimensions::length, units, Range::positive);
    if (section.has("Cells per radius"))
      size.per_radius = section.number("Cells per radius", Range::positive);
    const unsigned int n_layers = n_layers_in(section, surface_layers);
    const double extension = section.number("Extension length", Range::non_negative);
    if (extension > 1000)
      section.reject("Extension length", "Give it in radii, such as 5.");
    const MeshingLimits limits(section);

    Surface surface = prepare_surface(raw, wanted_faces, log);
    if (section.has("Cell size") && !section.has("Cells per radius"))
      log.print(
        "  Cell size is an upper bound: cells follow the vessel's radius, and walls "
        "get layers. See Mesh/Cells per radius and Boundary layers.");
    if (extension > 0)
      {
        extend_caps(surface, extension);
        require_no_crossing(surface,
                            "An extension runs into it; lower Extension length.");
      }
    Mesh mesh = fill_surface(surface, size, n_layers, limits, log);
    limits.check(mesh.cells.size(), mesh.source);
    return mesh;
  }
} // namespace hb_ns
