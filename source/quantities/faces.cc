#include "faces.h"

#include "face_gauge.h"
#include "spectral/time_grid.h"

#include <deal.II/base/exceptions.h>

#include <numeric>

namespace hb_ns
{
  namespace
  {
    /// A smaller share of the flow to and fro is no mean flow.
    constexpr double least_net_share = 0.05;

    /// The closed curve through values at equally spaced instants.
    Waveform
    through_samples(std::vector<double> values, const double period)
    {
      values.push_back(values.front());
      std::vector<double> steps(values.size());
      std::iota(steps.begin(), steps.end(), 0);
      return {steps, values, period};
    }
  } // namespace

  std::vector<double>
  fine_samples(const Waveform &waveform, const double period)
  {
    std::vector<double> samples(1000);
    for (unsigned int i = 0; i < samples.size(); ++i)
      samples[i] = waveform.value(period * i / samples.size());
    return samples;
  }

  CapSignals
  face_signals(const Patch &face, const PartialField &flow)
  {
    const FaceGauge gauge(face);
    CapSignals signals;
    for (unsigned int k = 0; k < flow.n_harmonics; ++k)
      {
        signals.flow.push_back(gauge.flow(flow, k));
        signals.pressure.push_back(gauge.pressure(flow, k));
      }
    return signals;
  }

  std::vector<CapSignals>
  cap_signals(const BoundaryConditions &conditions, const PartialField &flow)
  {
    std::vector<CapSignals> signals;
    for (const unsigned int face : conditions.caps())
      signals.push_back(face_signals(conditions.patch(face), flow));
    return signals;
  }

  std::vector<FaceWaveforms>
  face_waveforms(const Mesh &mesh,
                 const PartialField &flow,
                 const std::vector<FaceSamples> &steps)
  {
    std::vector<FaceWaveforms> faces;
    for (unsigned int face = 0; face < mesh.faces.size(); ++face)
      if (face < steps.size() && !steps[face].flow.empty())
        faces.push_back({through_samples(steps[face].flow, flow.period),
                         through_samples(steps[face].pressure, flow.period)});
      else
        {
          const CapSignals signals = face_signals({mesh, mesh.faces[face]}, flow);
          faces.push_back({waveform_of(signals.flow, flow.period),
                           waveform_of(signals.pressure, flow.period)});
        }
    return faces;
  }

  MeanFlow
  mean_flow(const std::vector<double> &samples)
  {
    MeanFlow means{0, 0};
    for (const double flow : samples)
      means = {means.net + flow / samples.size(),
               means.size + std::abs(flow) / samples.size()};
    return means;
  }

  std::vector<MeanFlow>
  mean_flows(const std::vector<FaceWaveforms> &faces)
  {
    std::vector<MeanFlow> flows(faces.size());
    for (std::size_t face = 0; face < faces.size(); ++face)
      flows[face] = {mean(faces[face].flow), faces[face].flow.magnitude()};
    return flows;
  }

  std::optional<unsigned int>
  main_inlet(const std::vector<FaceRole> &roles, const std::vector<MeanFlow> &flows)
  {
    AssertDimension(flows.size(), roles.size());
    std::optional<unsigned int> inlet;
    for (const FaceRole role : {FaceRole::velocity, FaceRole::outlet})
      for (unsigned int face = 0; face < roles.size(); ++face)
        if (roles[face] == role)
          {
            // Equal inlets stay in their order, whatever the solver's tolerance leaves.
            const MeanFlow &best = flows[inlet.value_or(face)];
            const bool is_larger =
              flows[face].net < std::min(best.net, 0.) - 1e-3 * best.size;
            if (!inlet ||
                (is_larger && -flows[face].net > least_net_share * flows[face].size))
              inlet = face;
          }
    return inlet;
  }

  FlowSplit
  flow_split(const std::vector<FaceRole> &roles, const std::vector<MeanFlow> &flows)
  {
    AssertDimension(flows.size(), roles.size());
    double inflow = 0;
    double traffic = 0;
    for (unsigned int face = 0; face < roles.size(); ++face)
      if (is_cap(roles[face]))
        {
          inflow += std::max(0., -flows[face].net);
          traffic += flows[face].size / 2;
        }
    FlowSplit split{inflow <= least_net_share * traffic, {}};
    for (unsigned int face = 0; face < roles.size() && traffic > 0; ++face)
      split.shares.push_back(split.is_tidal ? flows[face].size / traffic
                                            : flows[face].net / inflow);
    return split;
  }
} // namespace hb_ns
