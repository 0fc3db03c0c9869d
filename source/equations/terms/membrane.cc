#include "membrane.h"

#include "mesh/geometry.h"

#include <hb_ns/base/mpi.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    Matrix3<double>
    outer_product(const Point &a, const Point &b)
    {
      return {{a[0] * b, a[1] * b, a[2] * b}};
    }

    constexpr Matrix3<double> identity{
      {Point{{1, 0, 0}}, Point{{0, 1, 0}}, Point{{0, 0, 1}}}};

    /// K_ab per area: plane stress, and shear across the wall. The g are shape gradients.
    Matrix3<double>
    membrane_stiffness(const WallMaterial &material,
                       const Point &g_a,
                       const Point &g_b,
                       const Point &normal)
    {
      const double nu = material.poisson_ratio;
      const double lame = nu * material.stretching_stiffness();
      const double shear = (1 - nu) / 2 * material.stretching_stiffness();
      return lame * outer_product(g_a, g_b) + shear * outer_product(g_b, g_a) +
             (shear * dot(g_a, g_b)) *
               (identity + (material.shear_factor - 1) * outer_product(normal, normal));
    }
  } // namespace

  Membrane::Membrane(const DistributedMesh &mesh,
                     const std::vector<FaceRole> &roles,
                     const BoundaryConditions *const conditions,
                     const double fluid_density)
  {
    MPI_Comm communicator = mesh.communicator();
    if (mpi::is_root(communicator))
      {
        for (unsigned int face = 0; face < roles.size(); ++face)
          is_elastic.push_back(conditions->is_elastic(face) ? 1 : 0);
        compliance = conditions->compliance().volume_per_pressure;
      }
    mpi::broadcast(communicator, is_elastic);
    mpi::broadcast(communicator, compliance);
    find_nodes(mesh, roles);

    for (unsigned int face = 0; face < roles.size(); ++face)
      if (is_elastic[face] != 0)
        {
          std::vector<unsigned int> numbers;
          std::vector<WallMaterial> materials;
          if (mpi::is_root(communicator))
            {
              numbers = conditions->patch(face).vertices;
              materials = conditions->wall_materials(face);
            }
          mpi::broadcast(communicator, numbers);
          mpi::broadcast(communicator, materials);
          const auto material_at = [&](const unsigned int vertex) {
            return materials[std::lower_bound(numbers.begin(), numbers.end(),
                                              mesh.mesh_numbers[vertex]) -
                             numbers.begin()];
          };
          for (const FaceTriangle &triangle : mesh.triangles)
            if (const auto &[a, b, c] = triangle.vertices; triangle.face == face)
              add_triangle(mesh, triangle,
                           {material_at(a), material_at(b), material_at(c)},
                           fluid_density);
        }
  }

  void
  Membrane::find_nodes(const DistributedMesh &mesh, const std::vector<FaceRole> &roles)
  {
    std::vector<std::vector<unsigned int>> neighbours(mesh.vertices.size());
    std::vector<bool> is_clamped(mesh.vertices.size());
    for (const auto &[vertices, opposite_vertex, face] : mesh.triangles)
      for (const unsigned int vertex : vertices)
        if (is_elastic[face] != 0)
          neighbours[vertex].insert(neighbours[vertex].end(), vertices.begin(),
                                    vertices.end());
        else if (roles[face] != FaceRole::section)
          is_clamped[vertex] = true;

    is_moving.resize(mesh.vertices.size());
    node_of_vertex.resize(mesh.n_owned());
    for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
      if (!neighbours[vertex].empty() && !is_clamped[vertex])
        {
          is_moving[vertex] = 1;
          node_of_vertex[vertex] = nodes.size();
          nodes.push_back({vertex, {}, 0, 0, 0, 0});
          pattern.add_node(neighbours[vertex]);
        }
    mesh.halo.update(is_moving.data());
    stiffness.resize(pattern.neighbours.size());
  }

  void
  Membrane::add_triangle(const DistributedMesh &mesh,
                         const FaceTriangle &triangle,
                         const Materials &materials,
                         const double fluid_density)
  {
    const Triangle &vertices = triangle.vertices;
    const double area = norm(mesh.area_vector(triangle));
    const Point normal = (1 / area) * mesh.area_vector(triangle);
    const std::array<Point, 3> gradients =
      triangle_gradients({mesh.vertices[vertices[0]], mesh.vertices[vertices[1]],
                          mesh.vertices[vertices[2]]});

    const double share = area / 3;
    for (unsigned int a = 0; a < 3; ++a)
      if (vertices[a] < mesh.n_owned() && is_moving[vertices[a]] != 0)
        {
          const unsigned int row = node_of_vertex[vertices[a]];
          const WallMaterial &own = materials[a];
          Node &node = nodes[row];
          node.normal += share * normal;
          node.mass += share * own.density * own.thickness;
          node.damping += share * own.support_damping;
          node.spring += share * own.hoop_stiffness();
          node.added_mass += share * fluid_density * own.radius;
          stiffness[pattern.position(row, vertices[a])] +=
            (share * own.support_stiffness) * identity;
          for (unsigned int b = 0; b < 3; ++b)
            for (const WallMaterial &material : materials)
              stiffness[pattern.position(row, vertices[b])] +=
                share * membrane_stiffness(material, gradients[a], gradients[b], normal);
        }
  }
} // namespace hb_ns
