#include "shapes.h"

#include "base/limits.h"
#include "base/parameters/quantity_text.h"
#include "base/text/text.h"
#include "gmsh_model.h"
#include "mesh/isolated.h"

#include <fmt/core.h>
#include <gmsh.h>

#include <algorithm>
#include <map>

namespace hb_ns
{
  namespace
  {
    /**
     * Gives lengths, rounded, in the power of ten nearest to the shape's first one. The
     * solid modeller's tolerances are absolute, and so a shape gets the same cells in
     * every unit.
     */
    class ShapeInput
    {
    public:
      ShapeInput(const Section &section, const Units &units, const ShapePart part)
        : section(section)
        , source(section.describe("Shape"))
        , units(units)
        , limits(section)
        , part(part)
      {
      }

      double
      length_in(const std::string &entry, const std::string &text, const Range range)
      {
        const double value =
          section.quantity_in(entry, text, dimensions::length, units, range);
        if (scale == 0)
          scale = std::pow(10, std::round(std::log10(value)));
        const double ratio = std::abs(value / scale);
        if (ratio > 1e6 || (range == Range::positive && ratio < 1e-6))
          section.reject(
            entry, "It differs from the shape's other lengths by over a million times.");
        return std::round(value / scale * 1e12) / 1e12;
      }

      double
      length(const std::string &entry)
      {
        return length_in(entry, section.text(entry), Range::positive);
      }

      void
      require_plain_units(const std::string &entry,
                          const std::vector<std::string> &coordinates) const
      {
        if (const std::string problem = objection_to_mixed_units(coordinates);
            !problem.empty())
          section.reject(entry, problem);
      }

      CellSize
      cell_size()
      {
        // Flat triangles of this size raise a pipe's pressure drop by a quarter of a per
        // cent.
        if (part == ShapePart::surface)
          return {1e6, 10};
        const bool has_size = section.has("Cell size");
        return {has_size ? length("Cell size") : 1e6,
                section.has("Cells per radius")
                  ? section.number("Cells per radius", Range::positive)
                  : default_cells_per_radius(section)};
      }

      const Section &section;
      const std::string source;
      const Units &units;
      const MeshingLimits limits;
      const ShapePart part;
      double scale = 0;
    };

    /// Meshes the current solid. `face_of` chooses among `names` by a surface's centre.
    Mesh
    mesh_solid(const ShapeInput &input,
               const double n_cells,
               const std::function<void()> &build,
               const std::vector<std::string> &names,
               const std::function<unsigned int(const Point &)> &face_of,
               const std::function<double(const Point &)> &size)
    {
      const auto mesh = [&] {
        build();
        gmsh::model::occ::synchronize();
        std::vector<SurfaceGroup> groups;
        groups.reserve(names.size());
        for (const std::string &name : names)
          groups.push_back({name, int(groups.size() + 1), {}});
        gmsh::vectorpair surfaces;
        gmsh::model::getEntities(surfaces, 2);
        for (const auto &[dimension, surface] : surfaces)
          {
            Point centre = {};
            gmsh::model::occ::getCenterOfMass(dimension, surface, centre[0], centre[1],
                                              centre[2]);
            groups[face_of(centre)].surfaces.push_back(surface);
          }
        generate_elements(size, input.part);
        return extract_mesh(groups, input.source);
      };
      const std::string failure = input.source + ": it cannot be meshed";
      const std::string remedy = "Lower Cell size.";
      return isolated([&] { return with_gmsh(failure, remedy, mesh); },
                      input.part == ShapePart::surface
                        ? input.limits.seconds_for(n_cells)
                        : input.limits.seconds_for(n_cells, input.source),
                      failure, remedy);
    }

    bool
    is_at(const double coordinate, const double plane)
    {
      return std::abs(coordinate - plane) < 1e-6;
    }

    Mesh
    pipe_shape(ShapeInput &input)
    {
      const double radius = input.length("Radius");
      const Segment pipe{
        {Point{}, Point{{0, 0, input.length("Length")}}}, {radius, radius}, "outlet"};
      return generate_tree({pipe}, input.cell_size(), input.part, input.limits,
                           input.source);
    }

    /// Turns the outline of a pipe, whose inner segments are the narrowing, about z.
    void
    revolve_outline(const std::vector<Segment> &segments)
    {
      namespace occ = gmsh::model::occ;
      std::vector<int> wall;
      wall.reserve(segments.size());
      for (const Segment &segment : segments)
        wall.push_back(occ::addPoint(segment.radii[0], 0, segment.ends[0][2]));
      const double length = segments.back().ends[1][2];
      const int rim = occ::addPoint(segments.back().radii[1], 0, length);
      const int outlet = occ::addPoint(0, 0, length);
      const int inlet = occ::addPoint(0, 0, 0);
      const int outline = occ::addPlaneSurface({occ::addCurveLoop(
        {occ::addLine(inlet, wall[0]), occ::addLine(wall[0], wall[1]),
         occ::addSpline({wall.begin() + 1, wall.end()}), occ::addLine(wall.back(), rim),
         occ::addLine(rim, outlet), occ::addLine(outlet, inlet)})});
      gmsh::vectorpair solids;
      occ::revolve({{2, outline}}, 0, 0, 0, 0, 0, 1, 2 * pi, solids);
      occ::remove({{2, outline}}, true);
    }

    Mesh
    stenosis_shape(ShapeInput &input)
    {
      const Section &section = input.section;
      const double radius = input.length("Radius");
      const double length = input.length("Length");
      const double narrow_length = input.length("Stenosis length");
      const double start =
        (section.has("Stenosis position") ? input.length("Stenosis position")
                                          : length / 2) -
        narrow_length / 2;
      const double severity = section.number("Stenosis severity", Range::non_negative);
      if (severity > 0.99)
        section.reject("Stenosis severity", "Give a fraction up to 0.99, or add %.");
      if (start <= 0 || start + narrow_length >= length)
        section.reject("Stenosis length",
                       "The narrowing must lie inside the pipe. Raise Length.");

      constexpr unsigned int n_pieces = 32;
      std::vector<Segment> segments{{{Point{}, Point{{0, 0, start}}}, {radius, radius}}};
      for (unsigned int i = 1; i <= n_pieces + 1; ++i)
        {
          const double fraction = std::min(1., 1. * i / n_pieces);
          const double z = i > n_pieces ? length : start + fraction * narrow_length;
          const double r =
            radius * (1 - severity * (1 - std::cos(2 * pi * fraction)) / 2);
          segments.push_back(
            {{segments.back().ends[1], Point{{0, 0, z}}}, {segments.back().radii[1], r}});
        }
      const CellSize size = input.cell_size();
      return mesh_solid(
        input, size.n_cells(segments), [&] { revolve_outline(segments); },
        {"inlet", "outlet", "wall"},
        [&](const Point &centre) {
          return is_at(centre[2], 0) ? 0 : is_at(centre[2], length) ? 1 : 2;
        },
        [&](const Point &point) { return size.at(point, segments); });
    }

    Segment
    read_segment(ShapeInput &input, const std::string &text)
    {
      const auto reject = [&] {
        input.section.reject(
          "Segments",
          fmt::format("'{}' is no segment. Write 'x y z, x y z, radius' with two "
                      "different ends, then maybe ', radius at the end' and ', name'.",
                      excerpt(text)));
      };
      std::vector<std::string> items = split(text, ',');
      Segment segment{};
      if (items.size() > 3 && items.back().find_first_of("0123456789.+-") != 0)
        {
          segment.name = unquote(items.back());
          items.pop_back();
        }
      if (items.size() < 3 || items.size() > 4)
        reject();
      segment.radii = {input.length_in("Segments", items[2], Range::positive),
                       input.length_in("Segments", items.back(), Range::positive)};
      for (unsigned int e = 0; e < 2; ++e)
        {
          const std::vector<std::string> words = split_words(items[e]);
          if (words.size() != 3)
            reject();
          input.require_plain_units("Segments", words);
          for (unsigned int d = 0; d < 3; ++d)
            segment.ends[e][d] = input.length_in("Segments", words[d], Range::any);
        }
      if (norm(segment.axis()) < 1e-6)
        reject();
      return segment;
    }

    Mesh
    tree_shape(ShapeInput &input)
    {
      std::vector<Segment> segments;
      for (const std::string &text : input.section.list("Segments", ';'))
        segments.push_back(read_segment(input, text));
      if (segments.empty() || segments.size() > limits::max_segments)
        input.section.reject("Segments", fmt::format("A tree needs 1 to {} segments.",
                                                     limits::max_segments));
      return generate_tree(segments, input.cell_size(), input.part, input.limits,
                           input.source);
    }

    double
    cells_in_box(const Point &sides, const double size)
    {
      return gmsh_cells_per_cube * sides[0] * sides[1] * sides[2] / std::pow(size, 3);
    }

    Mesh
    box_shape(ShapeInput &input)
    {
      const Point sides{
        {input.length("Length"), input.length("Width"), input.length("Height")}};
      const double size = input.length("Cell size");
      const auto face_of = [&](const Point &centre) {
        unsigned int face = 0;
        while (face < 5 && !is_at(centre[face / 2], face % 2 * sides[face / 2]))
          ++face;
        return face;
      };
      return mesh_solid(
        input, cells_in_box(sides, size),
        [&] { gmsh::model::occ::addBox(0, 0, 0, sides[0], sides[1], sides[2]); },
        {"x_min", "x_max", "y_min", "y_max", "z_min", "z_max"}, face_of,
        [&](const Point &) { return size; });
    }

    Mesh
    channel_shape(ShapeInput &input)
    {
      const double radius = input.length("Radius");
      const Point sides{
        {input.length("Length"), input.length("Width"), input.length("Height")}};
      const std::string entry = "Cylinder position";
      const std::vector<std::string> position = input.section.list(entry);
      input.require_plain_units(entry, position);
      Point foot = {};
      for (unsigned int d = 0; d < 2; ++d)
        {
          foot[d] =
            position.size() == 2 ? input.length_in(entry, position[d], Range::any) : 0;
          if (foot[d] <= radius || foot[d] + radius >= sides[d])
            input.section.reject(
              entry, "Give 'x, y' so that the cylinder stands inside the channel.");
        }
      const std::vector<Segment> cylinder{
        {{foot, foot + Point{{0, 0, sides[2]}}}, {radius, radius}}};
      const CellSize size{input.length("Cell size"), input.cell_size().per_radius};

      const auto build = [&] {
        namespace occ = gmsh::model::occ;
        gmsh::vectorpair solids;
        std::vector<gmsh::vectorpair> origins;
        const int box = occ::addBox(0, 0, 0, sides[0], sides[1], sides[2]);
        occ::cut({{3, box}},
                 {{3, occ::addCylinder(foot[0], foot[1], 0, 0, 0, sides[2], radius)}},
                 solids, origins);
      };
      const auto face_of = [&](const Point &centre) {
        if (norm(centre - foot - 0.5 * cylinder[0].axis()) < 1e-6)
          return 3;
        return is_at(centre[0], 0) ? 0 : is_at(centre[0], sides[0]) ? 1 : 2;
      };
      return mesh_solid(
        input, std::max(size.n_cells(cylinder), cells_in_box(sides, size.largest)), build,
        {"inlet", "outlet", "wall", "cylinder"}, face_of,
        [&](const Point &point) { return size.at(point, cylinder); });
    }
  } // namespace

  Mesh
  generate_shape(const Section &section, const Units &units, const ShapePart part)
  {
    const std::map<std::string, Mesh (*)(ShapeInput &)> shapes = {
      {"pipe", pipe_shape},
      {"stenosis", stenosis_shape},
      {"tree", tree_shape},
      {"box", box_shape},
      {"cylinder in channel", channel_shape}};
    std::vector<std::string> names;
    names.reserve(shapes.size());
    for (const auto &shape : shapes)
      names.push_back(shape.first);

    ShapeInput input(section, units, part);
    Mesh mesh = shapes.at(section.choice("Shape", names))(input);
    for (Point &vertex : mesh.vertices)
      vertex = input.scale * vertex;
    mesh.source = "the generated " + section.choice("Shape", names);
    return mesh;
  }
} // namespace hb_ns
