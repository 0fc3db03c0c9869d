#include "generate.h"

#include "base/text/text.h"
#include "fill.h"
#include "layers.h"
#include "mesh/check/check.h"
#include "mesh/load.h"
#include "mesh/read/files.h"
#include "mesh/surface/caps.h"
#include "mesh/surface/mend.h"
#include "mesh/surface/prepare.h"

#include <fmt/core.h>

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

    bool
    holds_volume(const Section &section)
    {
      Log unheard;
      return !read_mesh(section.path("File"),
                        section.has("Face folder") ? section.path("Face folder") : "",
                        unheard, section.has("Region") ? section.text("Region") : "")
                .cells.empty();
    }

    /// The mean over the area.
    double
    typical_boundary_edge(const Mesh &mesh)
    {
      double sum = 0, area = 0;
      for (const Face &face : mesh.faces)
        for (const Triangle &triangle : face.triangles)
          {
            const double own_area = norm(mesh.area_vector(triangle));
            sum += own_area * std::sqrt(4 / std::sqrt(3.) * own_area);
            area += own_area;
          }
      return sum / area;
    }
  } // namespace

  Mesh
  mesh_shape(const Section &section, const Units &units, Log &log)
  {
    const unsigned int n_layers = n_layers_in(section, 0);
    Mesh mesh = check_mesh(generate_shape(section, units), log);
    if (n_layers > 0)
      mesh = check_mesh(with_layers(mesh, cap_names_of(mesh), n_layers), log);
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

  void
  make_finer(Section &section, const Units &units, const Mesh &mesh, const double ratio)
  {
    const auto set = [&](const std::string &entry, const double value) {
      section.set(entry, fmt::format("{:.6g}", value), "the refinement");
    };
    const Units mesh_units = units_of_mesh(section, units);
    const bool is_file = section.has("File");
    if (is_file && !section.boolean("Remesh") && holds_volume(section))
      {
        section.set("Remesh", "true", "the refinement");
        set("Cell size", typical_boundary_edge(mesh) / section.number("Scale") /
                           units.size_of(mesh_units.label(dimensions::length)));
      }

    const double per_radius = section.has("Cells per radius")
                                ? section.number("Cells per radius")
                              : is_file ? surface_cells_per_radius
                                        : default_cells_per_radius(section);
    if (is_file || !same_name(section.text("Shape"), "box"))
      set("Cells per radius", ratio * per_radius);
    if (section.has("Cell size"))
      set("Cell size",
          section.quantity("Cell size", dimensions::length, mesh_units) / ratio);
  }
} // namespace hb_ns
