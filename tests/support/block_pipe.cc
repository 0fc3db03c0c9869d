#include "base/text/text.h"

#include <support/block_pipe.h>

#include <algorithm>

namespace hb_ns::tests
{
  namespace
  {
    /// Adds the cell, and those of its triangles that lie on a face.
    void
    add_cell(Mesh &mesh, Tetrahedron cell, const double radius, const double length)
    {
      if (mesh.volume(cell) < 0)
        std::swap(cell[0], cell[1]);
      const auto [a, b, c, d] = cell;
      for (const Triangle &triangle :
           {Triangle{a, c, b}, {a, b, d}, {b, c, d}, {a, d, c}})
        for (unsigned int face = 0; face < 3; ++face)
          if (std::all_of(triangle.begin(), triangle.end(), [&](const unsigned int v) {
                const Point &p = mesh.vertices[v];
                const Point distances{
                  {p[2], length - p[2], radius - std::hypot(p[0], p[1])}};
                return distances[face] < 1e-9 * radius;
              }))
            {
              mesh.faces[face].triangles.push_back(triangle);
              mesh.faces[face].cells.push_back(mesh.cells.size());
            }
      mesh.cells.push_back(cell);
    }
  } // namespace

  Mesh
  block_pipe(const double radius,
             const double length,
             const unsigned int cells_per_radius,
             const unsigned int n_layers)
  {
    Mesh mesh;
    mesh.source = "the block pipe";
    mesh.faces = {{"inlet", 1, false, {}, {}},
                  {"outlet", 2, false, {}, {}},
                  {"wall", 3, false, {}, {}}};

    // Concentric squares become circles.
    const int n = cells_per_radius;
    const int width = 2 * n + 1;
    for (unsigned int k = 0; k <= n_layers; ++k)
      for (int j = -n; j <= n; ++j)
        for (int i = -n; i <= n; ++i)
          {
            const bool sideways = std::abs(i) > std::abs(j);
            const double r = radius * (sideways ? i : j) / n;
            const double angle = r == 0     ? 0
                                 : sideways ? pi / 4 * j / i
                                            : pi / 2 - pi / 4 * i / j;
            mesh.input_numbers.push_back(mesh.vertices.size());
            mesh.vertices.push_back(
              {{r * std::cos(angle), r * std::sin(angle), length * k / n_layers}});
          }

    // Six cells around each block's diagonal, which points away from the axis.
    for (int k = 0; k < static_cast<int>(n_layers); ++k)
      for (int j = 0; j < 2 * n; ++j)
        for (int i = 0; i < 2 * n; ++i)
          {
            std::array<int, 3> steps = {i < n ? -1 : 1, j < n ? -width : width,
                                        width * width};
            std::sort(steps.begin(), steps.end());
            const unsigned int start = (k * width + j + (j < n)) * width + i + (i < n);
            do
              add_cell(mesh,
                       {start, start + steps[0], start + steps[0] + steps[1],
                        start + steps[0] + steps[1] + steps[2]},
                       radius, length);
            while (std::next_permutation(steps.begin(), steps.end()));
          }
    return mesh;
  }

  std::string
  subsection(const std::string &name, const std::string &settings)
  {
    return "subsection " + name + "\nset " + replace_all(settings, "|", "\nset ") +
           "\nend\n";
  }

  const BoundaryConditions &
  BoundaryCase::read(const std::string &subsections)
  {
    const std::string wall =
      contains(subsections, "subsection wall") ? "" : subsection("wall", "Type = wall");
    parameters = parse_parameters(
      "subsection Boundaries\n" + subsections + wall + "end\n", folder.path("case.prm"));
    log = Log();
    conditions = std::make_unique<BoundaryConditions>(parameters.subsection("Boundaries"),
                                                      mesh, setting, log);
    return *conditions;
  }
} // namespace hb_ns::tests
