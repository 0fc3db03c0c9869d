#include "wall_traction.h"

#include "faces.h"

#include <hb_ns/results/sampling.h>

namespace hb_ns
{
  namespace
  {
    void
    keep_tangential_part(PeriodicField &field, const Patch &wall)
    {
      for (unsigned int v = 0; v < wall.vertices.size(); ++v)
        {
          const Point &normal = wall.vertex_normals[v];
          if (norm(normal) == 0)
            continue;
          for (unsigned int k = 0; k < field.n_harmonics; ++k)
            {
              const Vector3<Complex> value{
                {field(v, 0, k), field(v, 1, k), field(v, 2, k)}};
              const Complex across = dot(value, normal) / dot(normal, normal);
              for (unsigned int d = 0; d < 3; ++d)
                field(v, d, k) -= across * normal[d];
            }
        }
    }

    /**
     * Divides the forces around each vertex by the areas around it. A single vertex's
     * force varies with the shape of its cells, and these variations cancel among
     * neighbours. Vertices that are not `trusted` only receive.
     */
    PeriodicField
    force_per_area(const PeriodicField &forces,
                   const Patch &wall,
                   const std::vector<bool> &trusted)
    {
      PeriodicField stress = forces;
      std::fill(stress.coefficients.begin(), stress.coefficients.end(), 0);
      std::vector<double> areas(wall.vertices.size());
      const unsigned int n_values = 3 * forces.n_harmonics;
      for (const Triangle &triangle : wall.triangles)
        for (const unsigned int to : triangle)
          for (const unsigned int from : triangle)
            {
              // A trace of the others serves where no neighbour is trusted.
              const double weight = trusted[from] ? 1 : 1e-9;
              areas[to] += weight * wall.vertex_areas[from];
              for (unsigned int i = 0; i < n_values; ++i)
                stress.coefficients[to * n_values + i] +=
                  weight * forces.coefficients[from * n_values + i];
            }
      for (std::size_t i = 0; i < stress.coefficients.size(); ++i)
        stress.coefficients[i] /= areas[i / n_values];
      return stress;
    }
  } // namespace

  PeriodicField
  viscous_wall_forces(const ResultInput &input,
                      const Solution &solution,
                      const Patch &wall)
  {
    PeriodicField forces = restricted(solution.reaction, wall.vertices);
    for (Complex &force : forces.coefficients)
      force = -force;

    // The residual holds the pressure on all faces with a prescribed velocity, so at an
    // inlet's rim also that on the inlet.
    constexpr unsigned int off_wall = -1;
    std::vector<unsigned int> place(input.mesh.vertices.size(), off_wall);
    for (unsigned int v = 0; v < wall.vertices.size(); ++v)
      place[wall.vertices[v]] = v;
    for (unsigned int face = 0; face < input.roles.size(); ++face)
      if (input.roles[face] == FaceRole::wall || input.roles[face] == FaceRole::velocity)
        for (const Triangle &triangle : input.mesh.faces[face].triangles)
          {
            const Point normal = input.mesh.area_vector(triangle);
            for (unsigned int k = 0; k < forces.n_harmonics; ++k)
              {
                const auto pressure = [&](const unsigned int vertex) {
                  return solution.flow(vertex, pressure_component, k);
                };
                const Complex sum =
                  pressure(triangle[0]) + pressure(triangle[1]) + pressure(triangle[2]);
                for (const unsigned int vertex : triangle)
                  for (unsigned int d = 0; d < 3 && place[vertex] != off_wall; ++d)
                    forces(place[vertex], d, k) -=
                      (sum + pressure(vertex)) * (normal[d] / 12);
              }
          }
    return forces;
  }

  PeriodicField
  wall_shear_stress(const ResultInput &input, const Solution &solution, const Patch &wall)
  {
    PeriodicField forces = viscous_wall_forces(input, solution, wall);
    keep_tangential_part(forces, wall);

    // At the rim the residual also holds the stress on the caps.
    std::vector<bool> trusted = wall.rim();
    trusted.flip();
    PeriodicField stress = force_per_area(forces, wall, trusted);
    keep_tangential_part(stress, wall);
    return stress;
  }
} // namespace hb_ns
