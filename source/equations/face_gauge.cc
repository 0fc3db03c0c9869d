#include "face_gauge.h"

namespace hb_ns
{
  FaceGauge::FaceGauge(const FlowModel &model)
    : n_faces(model.roles.size())
  {
    std::vector<double> areas(n_faces);
    for (const FaceTriangle &triangle : model.mesh.triangles)
      for (const unsigned int vertex : triangle.vertices)
        if (vertex < model.mesh.n_owned() && !model.is_rigid(triangle.face))
          {
            const Point normal = (1. / 3) * model.mesh.area_vector(triangle);
            nodes.push_back({normal, norm(normal), vertex, triangle.face});
            areas[triangle.face] += norm(normal);
          }
    mpi::sum(model.mesh.communicator(), areas);
    for (Node &node : nodes)
      node.area_share /= areas[node.face];
  }

  std::vector<double>
  FaceGauge::measure(const std::vector<double> &state, const unsigned int n_points) const
  {
    std::vector<double> values(2 * n_faces * n_points);
    for (const auto &[normal, area_share, vertex, face] : nodes)
      for (std::size_t n = 0; n < n_points; ++n)
        {
          const auto at = [&, first =
                                std::size_t{4} * vertex](const unsigned int component) {
            return state[(first + component) * n_points + n];
          };
          double *const pair = &values[2 * (face * n_points + n)];
          pair[0] += dot(normal, Point{{at(0), at(1), at(2)}});
          pair[1] += area_share * at(3);
        }
    return values;
  }
} // namespace hb_ns
