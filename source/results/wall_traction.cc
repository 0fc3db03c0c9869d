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
     * With a constant viscosity the residual has only mu grad u. The transposed
     * gradient's traction is zero on a wall at rest, and on one that moves it follows
     * from the wall's own velocity and div u = 0.
     */
    void
    add_transposed_stress(const PartialField &flow,
                          const Patch &wall,
                          const double viscosity,
                          PeriodicField &forces)
    {
      for (const Triangle &triangle : wall.triangles)
        {
          const Point area = wall.area_vector(triangle);
          const std::array<Point, 3> gradients = wall.shape_gradients(triangle);
          for (unsigned int k = 0; k < forces.n_harmonics; ++k)
            for (unsigned int b = 0; b < 3; ++b)
              {
                const unsigned int vertex = wall.vertices[triangle[b]];
                const Vector3<Complex> u{
                  {flow(vertex, 0, k), flow(vertex, 1, k), flow(vertex, 2, k)}};
                const Vector3<Complex> force =
                  dot(area, u) * gradients[b] - dot(gradients[b], u) * area;
                for (const unsigned int a : triangle)
                  for (unsigned int d = 0; d < 3; ++d)
                    forces(a, d, k) -= viscosity / 3 * force[d];
              }
        }
    }

    /// Shares out each vertex's values among the corners of its triangles.
    template <typename Number>
    void
    spread(std::vector<Number> &values, const Patch &wall)
    {
      const std::size_t n_each = values.size() / wall.vertices.size();
      std::vector<Number> received(values.size());
      for (const Triangle &triangle : wall.triangles)
        {
          const double area = norm(wall.area_vector(triangle));
          const std::array<double, 3> shares = {area / 9 / wall.vertex_areas[triangle[0]],
                                                area / 9 / wall.vertex_areas[triangle[1]],
                                                area / 9 /
                                                  wall.vertex_areas[triangle[2]]};
          for (std::size_t i = 0; i < n_each; ++i)
            {
              Number part = 0;
              for (unsigned int corner = 0; corner < 3; ++corner)
                part += shares[corner] * values[triangle[corner] * n_each + i];
              for (const unsigned int vertex : triangle)
                received[vertex * n_each + i] += part;
            }
        }
      values = std::move(received);
    }

    /**
     * How much each vertex's force counts. At the rim it also holds the stress on the
     * cap, so that serves only where nothing better is near. In the cells on a cap the
     * stabilisation flattens the pressure; a sharp cut there would add noise of its own.
     */
    std::vector<double>
    trust(const Patch &wall, const std::vector<bool> &rim)
    {
      std::vector<double> weights(rim.size(), 1);
      for (const Triangle &triangle : wall.triangles)
        if (rim[triangle[0]] || rim[triangle[1]] || rim[triangle[2]])
          for (const unsigned int vertex : triangle)
            weights[vertex] = rim[vertex] ? 1e-6 : 0.25;
      return weights;
    }
  } // namespace

  PeriodicField
  viscous_wall_forces(const ResultInput &input,
                      const FaceFields &fields,
                      const Patch &wall)
  {
    PeriodicField forces = fields.reaction.at(wall.vertices);
    for (Complex &force : forces.coefficients)
      force = -force;
    if (!input.elastic_faces.empty() && input.fluid.viscosity->is_constant())
      add_transposed_stress(fields.flow, wall, input.fluid.viscosity->nominal(), forces);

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
                  return fields.flow(vertex, pressure_component, k);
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
  wall_shear_stress(const ResultInput &input,
                    const FaceFields &fields,
                    const Patch &wall,
                    const unsigned int n_passes)
  {
    PeriodicField stress = viscous_wall_forces(input, fields, wall);
    keep_tangential_part(stress, wall);
    const std::size_t n_each = 3 * stress.n_harmonics;
    const std::vector<bool> rim = wall.rim();
    std::vector<double> areas = trust(wall, rim);
    for (std::size_t i = 0; i < stress.coefficients.size(); ++i)
      stress.coefficients[i] *= areas[i / n_each];
    for (std::size_t v = 0; v < areas.size(); ++v)
      areas[v] *= wall.vertex_areas[v];

    // A vertex's force varies with the shapes of its cells, which cancels among
    // neighbours. Near the rim half of these are missing, so there it takes more passes.
    std::vector<double> nearness_to_rim(rim.begin(), rim.end());
    spread(nearness_to_rim, wall);
    spread(nearness_to_rim, wall);
    std::vector<Complex> forces = stress.coefficients;
    for (const bool near_rim : {false, true})
      {
        for (unsigned int pass = 0; pass < (near_rim ? 2 : 1) * n_passes; ++pass)
          {
            spread(forces, wall);
            spread(areas, wall);
          }
        for (std::size_t i = 0; i < forces.size(); ++i)
          if ((nearness_to_rim[i / n_each] > 0) == near_rim)
            stress.coefficients[i] = forces[i] / areas[i / n_each];
      }
    keep_tangential_part(stress, wall);
    return stress;
  }
} // namespace hb_ns
