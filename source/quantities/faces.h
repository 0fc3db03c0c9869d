#pragma once

#include "boundary/boundary_conditions.h"
#include "spectral/partial_field.h"

#include <hb_ns/quantities/face_samples.h>

/// @file What follows from the flows and pressures of the faces. Vectors are by face.

namespace hb_ns
{
  inline double
  mean(const Waveform &waveform)
  {
    return waveform.coefficient(0).real();
  }

  /// A waveform's values at equally spaced instants, close enough for extremes and
  /// magnitudes.
  std::vector<double>
  fine_samples(const Waveform &waveform, double period);

  /// Whether fluid enters and leaves the domain through such a face.
  inline bool
  is_cap(const FaceRole role)
  {
    return role == FaceRole::velocity || role == FaceRole::outlet;
  }

  /// The harmonics of a face's flow and pressure.
  CapSignals
  face_signals(const Patch &face, const PartialField &flow);

  /// The same for each of the conditions' caps().
  std::vector<CapSignals>
  cap_signals(const BoundaryConditions &conditions, const PartialField &flow);

  struct FaceWaveforms
  {
    Waveform flow;
    Waveform pressure;
  };

  /// What a run reports of each face: the `steps` of a march if it has them, which hold
  /// more than its harmonics.
  std::vector<FaceWaveforms>
  face_waveforms(const Mesh &mesh,
                 const PartialField &flow,
                 const std::vector<FaceSamples> &steps);

  /// The time means of a face's outward flow and of its size.
  struct MeanFlow
  {
    double net;
    double size;
  };

  MeanFlow
  mean_flow(const std::vector<double> &samples);

  std::vector<MeanFlow>
  mean_flows(const std::vector<FaceWaveforms> &faces);

  /// The cap with the largest mean inflow. Without a mean flow it is the first, with
  /// prescribed inflows before outlets. A closed cavity has none.
  std::optional<unsigned int>
  main_inlet(const std::vector<FaceRole> &roles, const std::vector<MeanFlow> &flows);

  struct FlowSplit
  {
    /// Without a mean flow, as in breathing, what is split is the flow to and fro.
    bool is_tidal;
    /// By face: the mean outflow over that of all inflows. Empty for a fluid at rest.
    std::vector<double> shares;
  };

  FlowSplit
  flow_split(const std::vector<FaceRole> &roles, const std::vector<MeanFlow> &flows);
} // namespace hb_ns
