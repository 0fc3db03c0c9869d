#include "quantities/face_gauge.h"
#include "spectrum.h"

#include <hb_ns/results/sampling.h>

#include <deal.II/base/exceptions.h>

namespace hb_ns
{
  std::vector<double>
  energy_spectrum(const Mesh &mesh, const PeriodicField &flow)
  {
    AssertDimension(flow.n_vertices(), mesh.vertices.size());
    return shares_of(harmonic_energies(vertex_volumes(mesh), flow));
  }

  Functional
  face_flow(const Mesh &mesh, const unsigned int face)
  {
    return FaceGauge(Patch(mesh, mesh.faces.at(face))).flow_weights();
  }

  Functional
  face_pressure(const Mesh &mesh, const unsigned int face)
  {
    return FaceGauge(Patch(mesh, mesh.faces.at(face))).pressure_weights();
  }
} // namespace hb_ns
