#pragma once

#include <hb_ns/discretization/functional.h>
#include <hb_ns/mesh/mesh.h>
#include <hb_ns/spectral/periodic_field.h>
#include <hb_ns/spectral/waveform.h>

#include <optional>

namespace hb_ns
{
  /// The flow out through a face.
  Functional
  face_flow(const Mesh &mesh, unsigned int face);

  /// The pressure's mean over a face.
  Functional
  face_pressure(const Mesh &mesh, unsigned int face);

  /// Each harmonic's share of the mean kinetic energy; all zero for a fluid at rest.
  std::vector<double>
  energy_spectrum(const Mesh &mesh, const PeriodicField &flow);
} // namespace hb_ns
