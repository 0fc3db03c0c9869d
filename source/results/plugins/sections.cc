#include "sections.h"

#include "faces.h"
#include "places.h"

#include <hb_ns/results/sampling.h>

#include <algorithm>
#include <set>

namespace hb_ns
{
  namespace
  {
    /// The part of a plane that lies in one vessel.
    class PlaneSection
    {
    public:
      PlaneSection(const ResultInput &input, const NamedPlace &place)
        : name(place.name)
        , mesh(input.mesh)
        , origin(place.vectors[0])
        , normal((1 / norm(place.vectors[1])) * place.vectors[1])
      {
        if (norm(place.vectors[1]) == 0)
          input.section.reject("Sections",
                               "The normal of '" + name + "' is zero. Give a direction.");
        std::vector<Tetrahedron> cut_cells;
        for (const Tetrahedron &cell : mesh.cells)
          if (const auto n_behind = sorted_by_side(cell).second;
              n_behind > 0 && n_behind < 4)
            cut_cells.push_back(cell);
        const std::optional<MeshPoint> start = locate(origin, mesh, cut_cells);
        if (!start)
          reject_outside(input, "Sections", place);
        for (const Tetrahedron &cell : connected_cells(cut_cells, start->corners[0]))
          add_cut(cell);
        for (Functional::Term &term : pressure.terms)
          term.weight /= area;
      }

      std::string name;
      double area = 0;
      Functional flow;
      Functional pressure;
      /// Three for each triangle.
      std::vector<MeshPoint> cut_corners;

    private:
      /// An edge that the plane cuts.
      using Edge = std::pair<unsigned int, unsigned int>;

      double
      height(const unsigned int vertex) const
      {
        return dot(mesh.vertices[vertex] - origin, normal);
      }

      /// The corners with those behind the plane first, and how many these are.
      std::pair<Tetrahedron, unsigned int>
      sorted_by_side(Tetrahedron cell) const
      {
        const auto end = std::partition(
          cell.begin(), cell.end(), [&](const unsigned int v) { return height(v) < 0; });
        return {cell, end - cell.begin()};
      }

      static std::vector<Tetrahedron>
      connected_cells(std::vector<Tetrahedron> cells, const unsigned int start)
      {
        std::set<unsigned int> reached = {start};
        const auto is_reached = [&](const Tetrahedron &cell) {
          return std::any_of(cell.begin(), cell.end(),
                             [&](const unsigned int v) { return reached.count(v); });
        };
        for (auto done = cells.begin();;)
          {
            const auto front = std::partition(done, cells.end(), is_reached);
            if (front == done)
              return {cells.begin(), done};
            for (; done != front; ++done)
              reached.insert(done->begin(), done->end());
          }
      }

      void
      add_cut(const Tetrahedron &cell)
      {
        const auto [corners, n_behind] = sorted_by_side(cell);
        const auto [a, b, c, d] = corners;
        if (n_behind == 1)
          add_triangle({{{a, b}, {a, c}, {a, d}}});
        else if (n_behind == 3)
          add_triangle({{{a, d}, {b, d}, {c, d}}});
        else
          {
            add_triangle({{{a, c}, {a, d}, {b, d}}});
            add_triangle({{{a, c}, {b, d}, {b, c}}});
          }
      }

      void
      add_triangle(const std::array<Edge, 3> &edges)
      {
        std::array<Point, 3> points{};
        std::vector<std::pair<unsigned int, double>> weights;
        for (unsigned int i = 0; i < 3; ++i)
          {
            const auto [from, to] = edges[i];
            const double share = height(from) / (height(from) - height(to));
            points[i] = (1 - share) * mesh.vertices[from] + share * mesh.vertices[to];
            cut_corners.push_back({{from, to, to, to}, {1 - share, share, 0, 0}});
            weights.insert(weights.end(), {{from, 1 - share}, {to, share}});
          }
        const double size = norm(cross(points[1] - points[0], points[2] - points[0])) / 2;
        area += size;
        for (const auto &[vertex, weight] : weights)
          {
            pressure.terms.push_back({vertex, pressure_component, weight * size / 3});
            for (unsigned int d = 0; d < 3; ++d)
              flow.terms.push_back({vertex, d, weight * size / 3 * normal[d]});
          }
      }

      const Mesh &mesh;
      Point origin;
      Point normal;
    };

    std::vector<PlaneSection>
    read_sections(const ResultInput &input)
    {
      std::vector<PlaneSection> sections;
      for (const NamedPlace &place : read_places(input.section, "Sections", 2,
                                                 "throat: 0, 0, 2, 0, 0, 1", input.units))
        sections.emplace_back(input, place);
      return sections;
    }

    class Sections : public Result
    {
    public:
      static Entries
      entries()
      {
        return {
          {"Sections", "",
           "Planes, separated by semicolons, each as 'name: x, y, z, nx, ny, nz' with a "
           "point and a normal. Each cuts only the vessel in which its point lies."}};
      }

      explicit Sections(const ResultInput &input)
        : sections(read_sections(input))
      {
      }

      void
      evaluate(ResultOutput &output) const override
      {
        std::vector<Curve> columns;
        for (const PlaneSection &section : sections)
          {
            const Waveform flow = output.fields().sample(section.flow);
            const Waveform pressure = output.fields().sample(section.pressure);
            columns.insert(columns.end(), {curve("Q_" + section.name, flow),
                                           curve("P_" + section.name, pressure)});
            output.add_scalar({"sections", section.name, "area"}, section.area, "cm^2");
            output.add_scalar({"sections", section.name, "mean_flow"}, mean(flow),
                              "mL/s");
            output.add_scalar({"sections", section.name, "mean_pressure"}, mean(pressure),
                              "mmHg");
            if (const auto inlet = ffr_reference(output))
              output.add_scalar({"sections", section.name, "ffr"},
                                mean(pressure) / *inlet, "");
          }
        if (!columns.empty())
          output.add_curves("sections.csv", columns);
      }

    private:
      std::vector<PlaneSection> sections;
    };

    const bool registered_sections = ResultPlugins::add<Sections>(
      "sections",
      "sections.csv: the flow through planes, and their mean pressure, over time.");
  } // namespace

  std::vector<MeshPoint>
  plane_section_corners(const ResultInput &input)
  {
    std::vector<MeshPoint> corners;
    for (const PlaneSection &section : read_sections(input))
      corners.insert(corners.end(), section.cut_corners.begin(),
                     section.cut_corners.end());
    return corners;
  }
} // namespace hb_ns
