#include "load.h"

#include "base/text/text.h"
#include "geometry.h"
#include "mesh/check/check.h"
#include "mesh/generate/generate.h"
#include "mesh/read/readers.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace hb_ns
{
  namespace
  {
    /// What models of human vessels stay within.
    constexpr double narrowest_cm = 0.04, widest_cm = 5, longest_cm = 70;

    void
    warn_of_unused_entries(const Section &section, const std::string &kind, Log &log)
    {
      const std::pair<const char *, const char *> users[] = {
        {"Face folder", "volume mesh"},
        {"Region", "volume mesh"},
        {"Cell size", "surface, pipe, stenosis, tree, box, cylinder in channel"},
        {"Boundary layers", "surface, pipe, stenosis, tree, box, cylinder in channel"},
        {"Cells per radius", "surface, pipe, stenosis, tree, cylinder in channel"},
        {"Radius", "pipe, stenosis, cylinder in channel"},
        {"Length", "pipe, stenosis, box, cylinder in channel"},
        {"Width", "box, cylinder in channel"},
        {"Height", "box, cylinder in channel"},
        {"Stenosis severity", "stenosis"},
        {"Stenosis length", "stenosis"},
        {"Stenosis position", "stenosis"},
        {"Segments", "tree"},
        {"Cylinder position", "cylinder in channel"}};
      const bool is_remeshed = kind == "surface" && holds_unless_fixed(section, "Remesh");
      for (const auto &[entry, kinds] : users)
        if (section.has(entry) && !contains(kinds, kind) &&
            !(is_remeshed && contains(kinds, "volume mesh")))
          log.warn(
            fmt::format("{} has no effect on a {}.", section.describe(entry), kind));
      if (kind != "surface" && !holds_unless_fixed(section, "Remesh") &&
          section.number("Extension length") != 0)
        log.warn(fmt::format("{} has no effect on a {}.",
                             section.describe("Extension length"), kind));
    }

    void
    describe_mesh(const Mesh &mesh, const Units &units, Log &log)
    {
      double volume = 0, sum = 0, worst = 2;
      std::size_t n_poor = 0;
      Tetrahedron worst_cell = {};
      for (const Tetrahedron &cell : mesh.cells)
        {
          const double quality = cell_quality(mesh, cell);
          volume += mesh.volume(cell);
          sum += quality;
          n_poor += quality < 0.1;
          if (quality < worst)
            {
              worst = quality;
              worst_cell = cell;
            }
        }
      const std::size_t n_cells = mesh.cells.size();
      const Point sides = extent(mesh.vertices);
      log.print(fmt::format("Mesh: {}: {} tetrahedra, {} vertices, {} faces", mesh.source,
                            n_cells, mesh.vertices.size(), mesh.faces.size()));
      log.print(fmt::format(
        "  {0:.4g} x {1:.4g} x {2:.4g} {3}, volume {4:.4g} mL, typical edge {5:.3g} {3}",
        sides[0], sides[1], sides[2], units.label(dimensions::length),
        volume / units.size_of("mL"), std::cbrt(6 * std::sqrt(2.) * volume / n_cells)));
      log.print(fmt::format(
        "  cell quality (1 is regular): mean {:.2f}, worst {:.2g}, {} below 0.1",
        sum / n_cells, worst, n_poor));
      if (worst < 1e-5)
        log.warn(fmt::format(
          "The cell at {} is nearly flat (quality {:.2g}) and may slow the solver.",
          format_place(mesh, worst_cell), worst));
    }

    /// Of the whole, and typically across a vessel: a tube has 4 volume / area =
    /// diameter.
    std::pair<double, double>
    length_and_width(const Mesh &mesh)
    {
      const Point sides = extent(mesh.vertices);
      double area = 0;
      for (const Face &face : mesh.faces)
        area += face.interior ? 0 : mesh.area(face);
      return {std::max({sides[0], sides[1], sides[2]}),
              4 * std::abs(enclosed_volume(mesh)) / area};
    }

    /// Mesh files store no unit, so the only sign of a wrong one is the size.
    void
    warn_of_size(const Mesh &mesh, const Units &units, const Units &mesh_units, Log &log)
    {
      const auto [length, width] = length_and_width(mesh);
      const double cm = units.size_of("cm");
      const bool is_small = width < narrowest_cm * cm;
      if (is_small || width > widest_cm * cm || length > longest_cm * cm)
        log.warn(fmt::format(
          "Read in {}, the model is {:.3g} cm long and its vessels are typically {:.3g} "
          "cm wide, which is unusually {}. If the mesh is in {}, set Mesh/Length unit.",
          mesh_units.label(dimensions::length), length / cm, width / cm,
          is_small ? "small" : "large",
          is_small                    ? "a larger unit"
          : mesh_units.name() == "si" ? "cm or mm"
                                      : "mm"));
    }
  } // namespace

  std::string
  likely_length_unit(const Mesh &mesh)
  {
    const auto [length, width] = length_and_width(mesh);
    if (width > widest_cm || length > longest_cm)
      return "mm";
    return width < narrowest_cm && 100 * length < longest_cm ? "m" : "cm";
  }

  std::string
  doubt_of_length_unit(const Mesh &mesh)
  {
    // Few models are of vessels under a millimetre wide.
    const auto [length, width] = length_and_width(mesh);
    if (likely_length_unit(mesh) != "cm" || width < 1)
      return "";
    return fmt::format(
      "The model is {:.3g} long and its vessels are typically {:.3g} wide. "
      "That fits mm as well as cm, which is the guess. Check Length unit.",
      length, width);
  }

  Units
  units_of_mesh(const Section &section, const Units &units)
  {
    if (!section.has("Length unit"))
      return units;
    const std::string unit = section.choice("Length unit", {"mm", "cm", "m"});
    return Units(unit == "mm" ? "mm-g-s" : unit == "cm" ? "cgs" : "si");
  }

  Entries
  mesh_entries()
  {
    return {
      {"File", "",
       "A SimVascular mesh-complete folder, another volume mesh, or a "
       "surface to mesh: .stl, .vtp, .vtk, .ply, .obj, or a folder with one STL file for "
       "each face.",
       Entry::Kind::path},
      {"Face folder", "",
       "The folder with a .vtp file for each face, if it is not mesh-surfaces beside the "
       "volume.",
       Entry::Kind::path},
      {"Region", "",
       "The fluid's volume in a mesh that has several: names or numbers, or all."},
      {"Length unit", "",
       "mm, cm or m: the unit of the mesh file and of the bare lengths in this "
       "subsection. By default that of Units."},
      {"Scale", "1", "A further factor on all coordinates."},
      {"Shape", "",
       "A mesh to generate in place of a File: pipe, stenosis, tree, box or cylinder in "
       "channel."},
      {"Cell size", "", "The largest edge length of the cells of a Shape or a surface."},
      {"Cells per radius", "",
       "Makes the cells smaller where the vessel is narrow, or on the cylinder. With "
       "this or Cell size, the mesh is not adapted. 3.25 for a surface; 4 for a Shape "
       "that has no Cell size either."},
      {"Boundary layers", "",
       "Thin layers of cells on the walls, up to 20: about twice Cells per radius for a "
       "surface, 0 for a Shape."},
      {"Extension length", "0",
       "Straight extensions at a surface's caps, in their radii."},
      {"Remesh", "false",
       "Takes only the boundary of a volume mesh or a Shape, as a surface. auto does so "
       "unless Cells per radius or Cell size is set."},
      {"Follow flow", "auto",
       "Whether a surface's cells take their shapes from a rough solve, and not from the "
       "wall alone. auto does so unless Cells per radius or Cell size is set."},
      {"Maximum cells", "",
       "No larger mesh is made. By default 20 million, 5 million for hb_ns refine, and "
       "for a mesh that is adapted to Target error 1.5 million, or 300,000 if the flow "
       "is likely to be marched."},
      {"Time limit", "",
       "The processor time for one attempt at meshing. By default 20 s, and 500 s for a "
       "million cells."},
      {"Target error", "0.05",
       "The total error of mesh and time in TAWSS; flows and pressure drops are held to "
       "0.4 of it. A surface is meshed to meet it, and any run that misses it warns."},
      {"Estimate error", "true",
       "false saves the time for the estimate of the mesh's error, and leaves it out of "
       "the results."},
      {"Radius", "", "Of a pipe or stenosis, or of the cylinder in a channel."},
      {"Length", "",
       "Of a pipe or stenosis along z, or of a box or channel along x, from 0."},
      {"Width", "", "Of a box or channel along y."},
      {"Height", "", "Of a box or channel along z."},
      {"Stenosis severity", "",
       "The share of the diameter that the narrowing takes: 0.5 or 50 %."},
      {"Stenosis length", "",
       "The length of the narrowing, which has the shape of a cosine."},
      {"Stenosis position", "", "The z of the narrowest place. By default the middle."},
      {"Segments", "",
       "The vessels of a tree, separated by semicolons. Each is 'x y z, x y z, radius', "
       "then optionally ', radius at the end' and ', name of its cap'."},
      {"Cylinder position", "", "'x, y' of the cylinder's axis, which runs along z."}};
  }

  MeshSource::MeshSource(const Section &section,
                         const Units &units,
                         Log &log,
                         const std::vector<std::string> &wanted_faces)
    : section(section)
    , units(units)
  {
    const Units mesh_units = units_of_mesh(section, units);
    factor = section.number("Scale", Range::positive) *
             units.size_of(mesh_units.label(dimensions::length));
    if (section.has("File") == section.has("Shape"))
      section.reject("Set either File or Shape, and leave the other empty.");
    // Checking comes before scaling, so that messages give the file's own coordinates.
    const bool is_remeshed = holds_unless_fixed(section, "Remesh");
    std::string kind;
    if (section.has("Shape"))
      {
        volume = is_remeshed ? generate_shape(section, mesh_units, ShapePart::surface)
                             : mesh_shape(section, mesh_units, log);
        kind = join(split_words(lower_case(section.text("Shape"))), " ");
      }
    else
      {
        volume = read_mesh(
          section.existing_path("File"),
          section.has("Face folder") ? section.existing_path("Face folder") : "", log,
          section.has("Region") ? section.text("Region") : "");
        is_generated = volume.cells.empty() || is_remeshed;
        kind = is_generated ? "surface" : "volume mesh";
      }
    warn_of_unused_entries(section, kind, log);
    if (section.has("File") && !volume.cells.empty())
      volume = check_mesh(std::move(volume), log);
    if (const double size = factor * norm(extent(volume.vertices));
        !volume.vertices.empty() && !(size > 1e-30 && size < 1e30) &&
        !(size == 0 && volume.cells.empty()))
      section.reject(
        "Scale",
        fmt::format("The mesh would be {:g} long. Check its coordinates.", size));
    if (volume.cells.empty() || is_remeshed)
      {
        fineness = fineness_in(section, mesh_units);
        surface = surface_mesher(std::exchange(volume, {}), wanted_faces, section, log);
      }
  }

  Mesh
  MeshSource::in_case_units(Mesh mesh) const
  {
    for (Point &vertex : mesh.vertices)
      vertex = factor * vertex;
    return mesh;
  }

  Mesh
  MeshSource::in_own_units(Mesh mesh) const
  {
    for (Point &vertex : mesh.vertices)
      vertex = (1 / factor) * vertex;
    return mesh;
  }

  Mesh
  MeshSource::mesh(Log &log)
  {
    return surface ? mesh(own_pattern(log), fineness.size.per_radius, log)
                   : in_case_units(std::move(volume));
  }

  Mesh
  MeshSource::mesh(const SizePattern &pattern, const double cells_per_radius, Log &log)
  {
    return in_case_units(surface->mesh(pattern, fineness.at(cells_per_radius), log));
  }

  const SizePattern &
  MeshSource::own_pattern(Log &log)
  {
    return surface->own_pattern(log);
  }

  SizePattern
  MeshSource::pattern_for(Mesh mesh, const VelocityModes &modes, Log &log)
  {
    return surface->pattern_for(in_own_units(std::move(mesh)), modes, log);
  }

  double
  MeshSource::foresee_cells(const SizePattern &pattern,
                            const double cells_per_radius,
                            Log &log)
  {
    return surface->foresee_cells(pattern, fineness.at(cells_per_radius), log);
  }

  std::shared_ptr<const WallBumps>
  MeshSource::bumps()
  {
    if (!wall_bumps)
      wall_bumps = std::make_shared<WallBumps>(surface->surface, factor);
    return wall_bumps;
  }

  Mesh
  MeshSource::with_faces(const Mesh &stored) const
  {
    Log unheard;
    Mesh mesh = surface->with_faces(in_own_units(stored), unheard);
    mesh.vertices = stored.vertices;
    mesh.input_numbers = stored.input_numbers;
    return mesh;
  }

  void
  MeshSource::describe(const Mesh &mesh, Log &log) const
  {
    describe_mesh(mesh, units, log);
    if (surface)
      log.print("  Low qualities are those of cells that are long or thin on purpose.");
    if (section.has("File"))
      warn_of_size(mesh, units, units_of_mesh(section, units), log);
  }

  Mesh
  load_mesh(const Section &section,
            const Units &units,
            Log &log,
            const std::vector<std::string> &wanted_faces)
  {
    MeshSource source(section, units, log, wanted_faces);
    Mesh mesh = source.mesh(log);
    source.describe(mesh, log);
    return mesh;
  }
} // namespace hb_ns
