#include "face_gauge.h"

#include <hb_ns/base/mpi.h>

#include <map>

namespace hb_ns
{
  FaceGauge::FaceGauge(const Patch &face)
  {
    for (std::size_t v = 0; v < face.vertices.size(); ++v)
      nodes.push_back(
        {face.vertices[v], face.vertex_normals[v], face.vertex_areas[v] / face.area});
  }

  Functional
  FaceGauge::flow_weights() const
  {
    Functional weights;
    for (const Node &node : nodes)
      for (unsigned int d = 0; d < 3; ++d)
        weights.terms.push_back({node.vertex, d, node.normal[d]});
    return weights;
  }

  Functional
  FaceGauge::pressure_weights() const
  {
    Functional weights;
    for (const Node &node : nodes)
      weights.terms.push_back({node.vertex, pressure_component, node.area_share});
    return weights;
  }

  std::vector<FaceGauge>
  distributed_gauges(const DistributedMesh &mesh, const std::size_t n_faces)
  {
    std::vector<std::map<unsigned int, std::pair<Point, double>>> integrals(n_faces);
    std::vector<double> areas(n_faces);
    for (const FaceTriangle &triangle : mesh.triangles)
      for (const unsigned int vertex : triangle.vertices)
        if (vertex < mesh.n_owned())
          {
            const Point third = (1. / 3) * mesh.area_vector(triangle);
            auto &[normal, area] = integrals[triangle.face][vertex];
            normal += third;
            area += norm(third);
            areas[triangle.face] += norm(third);
          }
    mpi::sum(mesh.communicator(), areas);

    std::vector<FaceGauge> gauges(n_faces);
    for (std::size_t face = 0; face < n_faces; ++face)
      for (const auto &[vertex, own] : integrals[face])
        gauges[face].nodes.push_back({vertex, own.first, own.second / areas[face]});
    return gauges;
  }
} // namespace hb_ns
