#include "base/parameters/expression.h"
#include "base/text/text.h"
#include "boundary/condition_reader.h"
#include "mesh/geometry.h"
#include "mesh/read/point_arrays.h"
#include "mesh/surface/search.h"
#include "moving_wall.h"
#include "spread_values.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// An entry that may vary over the wall.
    struct WallProperty
    {
      std::string entry;
      double WallMaterial::*member;
      Dimension dimension;
      Range range;
      /// Its names in the files of svSolver and svMultiPhysics.
      std::vector<std::string> arrays;
    };

    std::vector<WallProperty>
    wall_properties()
    {
      return {{"Elastic modulus",
               &WallMaterial::modulus,
               dimensions::pressure,
               Range::positive,
               {"YoungsModulus", "Elasticity_modulus"}},
              {"Thickness",
               &WallMaterial::thickness,
               dimensions::length,
               Range::positive,
               {"Thickness"}},
              {"Support stiffness",
               &WallMaterial::support_stiffness,
               {1, -2, -2},
               Range::non_negative,
               {"SpringConstant"}},
              {"Support damping",
               &WallMaterial::support_damping,
               {1, -2, -1},
               Range::non_negative,
               {"DampingConstant"}}};
    }

    class WallReader
    {
    public:
      WallReader(ConditionReader &input,
                 const Mesh &mesh,
                 const Patch &wall,
                 const std::vector<double> &radii)
        : input(input)
        , section(input.section())
        , units(input.units())
        , mesh(mesh)
        , wall(wall)
        , radii(radii)
      {
        if (section.has("Properties file"))
          match_file();
      }

      /// By the wall's vertices.
      std::vector<double>
      read(const WallProperty &property)
      {

        const auto array = std::find_first_of(
          file.arrays.begin(), file.arrays.end(), property.arrays.begin(),
          property.arrays.end(), [](const auto &named, const std::string &name) {
            return same_name(named.first, name);
          });
        const bool has_array = array != file.arrays.end();
        if (has_array && property.range != Range::positive &&
            section.is_stored_in_format_1(property.entry) &&
            section.text(property.entry) == "0")
          {
            input.log().warn(
              section.describe(property.entry) +
              " is the default that a former release stored, so the Properties file's "
              "array holds, as it did then. For none, write 0.0.");
            input.migrate(property.entry, "");
          }
        const bool is_from_file = has_array && !section.has(property.entry);
        if (!has_array && !section.has(property.entry) &&
            property.range != Range::positive)
          return std::vector<double>(radii.size());
        if (!has_array && !section.has(property.entry) && !nearest.empty())
          section.reject("Properties file",
                         fmt::format("It has no point array {}. Add one, or set '{}'.",
                                     join(property.arrays, " or "), property.entry));

        std::vector<double> values =
          is_from_file ? from_file(array->first, array->second) : from_entry(property);
        for (std::size_t v = 0; v < values.size(); ++v)
          if (!std::isfinite(values[v]) || values[v] < 0 ||
              (values[v] == 0 && property.range == Range::positive))
            section.reject(
              is_from_file ? "Properties file" : property.entry,
              fmt::format(
                "The {} is {:g} at {}. Make it {} everywhere on the wall.",
                lower_case(property.entry), values[v], format_point(wall.points[v]),
                property.range == Range::positive ? "positive" : "zero or positive"));
        return values;
      }

    private:
      /// By the nearest point, so that the file serves other meshes of the vessel too.
      void
      match_file()
      {
        file = read_point_arrays(section.existing_path("Properties file"));
        if (file.points.empty())
          section.reject("Properties file", "It has no points. Write it again.");
        const double scale = section.number("Point scale", Range::positive);
        for (Point &point : file.points)
          point = scale * point;
        const PointTree tree(file.points);
        for (std::size_t v = 0; v < wall.points.size(); ++v)
          {
            nearest.push_back(tree.nearest(wall.points[v], 1)[0]);
            if (norm(file.points[nearest[v]] - wall.points[v]) > radii[v])
              section.reject(
                "Properties file",
                fmt::format("It has no point near {} {}, which is on the wall. Give this "
                            "vessel's file, or set Point scale if it has other units.",
                            format_point(wall.points[v]),
                            units.label(dimensions::length)));
          }
      }

      std::vector<double>
      from_file(const std::string &name, const std::vector<double> &array) const
      {
        if (array.size() != file.points.size())
          section.reject(
            "Properties file",
            fmt::format(
              "Its array {} has several components. Give one value for each point.",
              name));
        std::vector<double> values(nearest.size());
        for (std::size_t v = 0; v < values.size(); ++v)
          values[v] = array[nearest[v]];
        return values;
      }

      std::vector<double>
      from_entry(const WallProperty &property) const
      {
        std::string text = section.text(property.entry);
        if (contains(text, ":") && !contains(text, "?"))
          return from_faces(property);

        const bool is_share =
          property.dimension == dimensions::length && ends_with(text, "%");
        if (is_share)
          text.pop_back();
        const Expression formula =
          Expression::on_wall(section, property.entry, text,
                              is_share ? dimensions::none : property.dimension, units);
        std::vector<double> values(radii.size());
        for (std::size_t v = 0; v < values.size(); ++v)
          values[v] = formula.value_on_wall(wall.points[v], radii[v]) *
                      (is_share ? radii[v] / 100 : 1);
        return values;
      }

      /// As in "inlet: 2 mm; outlet: 1 mm". Where two faces meet, the later holds.
      std::vector<double>
      from_faces(const WallProperty &property) const
      {
        std::vector<std::optional<double>> given(mesh.vertices.size());
        for (const std::string &item : section.list(property.entry, ';'))
          {
            const std::size_t colon = item.rfind(':');
            if (colon == std::string::npos)
              section.reject(
                property.entry,
                fmt::format("'{}' names no face. Write each item as in 'inlet: 0.2'.",
                            excerpt(item)));
            const double value =
              section.quantity_in(property.entry, trim(item.substr(colon + 1)),
                                  property.dimension, units, property.range);
            const std::vector<unsigned int> faces =
              faces_called(mesh, trim(item.substr(0, colon)));
            if (faces.empty())
              section.reject(property.entry,
                             fmt::format("The mesh has no face '{}'. Correct the name.",
                                         trim(item.substr(0, colon))));
            for (const unsigned int face : faces)
              for (const Triangle &triangle : mesh.faces[face].triangles)
                for (const unsigned int vertex : triangle)
                  given[vertex] = value;
          }
        const std::vector<double> everywhere = spread_values(mesh, given);
        std::vector<double> values(wall.vertices.size());
        // Obtuse cells can take a value just below the lowest that was given.
        for (std::size_t v = 0; v < values.size(); ++v)
          values[v] = std::max(everywhere[wall.vertices[v]], 0.);
        return values;
      }

      ConditionReader &input;
      const Section &section;
      const Units &units;
      const Mesh &mesh;
      const Patch &wall;
      const std::vector<double> &radii;
      PointArrays file;
      /// The file's point for each vertex of the wall.
      std::vector<unsigned int> nearest;
    };

    /// The bounds are wide enough for veins and for stented arteries.
    void
    warn_of_wrong_units(const std::vector<WallMaterial> &materials,
                        const double fluid_density,
                        ConditionInput &input)
    {
      const auto median = [&](const auto &quantity) {
        std::vector<double> values(materials.size());
        std::transform(materials.begin(), materials.end(), values.begin(), quantity);
        std::nth_element(values.begin(), values.begin() + values.size() / 2,
                         values.end());
        return values[values.size() / 2];
      };
      const Units &units = input.units();
      const auto warn = [&](const std::string &entry, const std::string &finding,
                            const Dimension &dimension) {
        input.log().warn(fmt::format("{}: {}. Check its unit: a bare number is in {}.",
                                     input.section().describe(input.section().has(entry)
                                                                ? entry
                                                                : "Properties file"),
                                     finding, units.label(dimension)));
      };

      if (const double modulus =
            median([](const WallMaterial &at) { return at.modulus; }) /
            units.size_of("MPa");
          modulus < 0.0999 || modulus > 50)
        warn(
          "Elastic modulus",
          fmt::format("the modulus is {:.3g} MPa, and that of an artery is 0.2 to 5 MPa",
                      modulus),
          dimensions::pressure);
      if (const double share =
            median([](const WallMaterial &at) { return at.thickness / at.radius; });
          share < 0.015 || share > 0.5)
        warn("Thickness",
             fmt::format("the wall is {:.3g} % as thick as the vessel's radius, and an "
                         "artery's is 5 to 25 %",
                         100 * share),
             dimensions::length);
      if (const double ratio = materials[0].density / fluid_density;
          ratio > 0 && (ratio < 0.01 || ratio > 100) &&
          fluid_density > 0.1 * units.size_of("g/mL"))
        warn("Wall density",
             fmt::format("the wall is {:.3g} times as dense as the fluid", ratio),
             dimensions::density);
    }

    class ElasticWall : public MovingWall
    {
    public:
      static Entries
      entries()
      {
        return {
          {"Elastic modulus", "", "Young's modulus E."},
          {"Thickness", "", "With %, a share of the local radius."},
          {"Poisson ratio", "0.5", "From 0 to 0.5."},
          {"Wall density", "1 g/mL", "The wall's mass density."},
          {"Support stiffness", "",
           "The pressure of the tissue around the wall, per displacement. By default "
           "that of the Properties file, or 0."},
          {"Support damping", "", "The same per velocity."},
          {"Shear factor", "0.833333333333",
           "kappa, on the stiffness in transverse shear."},
          {"Modulus scale", "1", "A factor on the modulus, wherever that comes from."},
          {"Properties file", "",
           "A .vtp or .vtu file whose point arrays give what is not set here: Thickness, "
           "YoungsModulus or Elasticity_modulus, SpringConstant, DampingConstant.",
           Entry::Kind::path},
          {"Point scale", "1",
           "A factor on the coordinates in that file, but not on its arrays."}};
      }

      explicit ElasticWall(const ConditionInput &)
      {
      }

      std::vector<WallMaterial>
      materials(ConditionReader &input,
                const Mesh &mesh,
                const Patch &wall,
                const std::vector<double> &radii,
                const double fluid_density) const override
      {
        const Section &section = input.section();
        WallMaterial uniform{};
        uniform.poisson_ratio = section.number("Poisson ratio", Range::non_negative);
        if (uniform.poisson_ratio > 0.5)
          section.reject("Poisson ratio",
                         "No isotropic material has more than 0.5. Lower it.");
        uniform.shear_factor = section.number("Shear factor", Range::positive);
        uniform.density = section.quantity("Wall density", dimensions::density,
                                           input.units(), Range::non_negative);

        std::vector<WallMaterial> materials(radii.size(), uniform);
        WallReader reader(input, mesh, wall, radii);
        for (const WallProperty &property : wall_properties())
          {
            const std::vector<double> values = reader.read(property);
            for (std::size_t v = 0; v < values.size(); ++v)
              materials[v].*property.member = values[v];
          }
        const double scale = section.number("Modulus scale", Range::positive);
        for (std::size_t v = 0; v < radii.size(); ++v)
          {
            materials[v].modulus *= scale;
            materials[v].radius = radii[v];
          }
        warn_of_wrong_units(materials, fluid_density, input);
        return materials;
      }
    };

    const bool registered_elastic_wall = Conditions::add<ElasticWall>(
      "elastic wall",
      "A thin, linearly elastic wall that moves with the fluid. It is clamped where it "
      "meets a cap or a rigid wall. Modulus, thickness and support are each a number, an "
      "expression in x, y, z and the local radius r, or values on faces, as in 'inlet: 2 "
      "mm; outlet: 1 mm', which are spread between them.");
  } // namespace

} // namespace hb_ns
