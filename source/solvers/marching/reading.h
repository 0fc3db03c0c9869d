#pragma once

#include "base/parallel/rows.h"
#include "cycle_series.h"
#include "quantities/wall_shear.h"

namespace hb_ns::marching
{
  /// What is compared between cycles, whatever their steps.
  struct Reading
  {
    void
    transfer(Archive &archive, const std::string &name, const DistributedMesh &mesh);

    /// By owned vertex, component and phase.
    std::vector<float> velocity;
    /// On the first rank, by the vertices of the Reader's wall.
    std::vector<double> tawss;
    /// By face, flow and pressure, and phase; 0 for a wall.
    std::vector<double> faces;
  };

  /// Takes readings and compares them. Every function is collective.
  class Reader
  {
  public:
    /// `fixed` are the vertices of the reactions.
    Reader(const FlowModel &model, const std::vector<unsigned int> &fixed);

    Reading
    read(const CycleSeries &cycle) const;

    Errors
    difference(const Reading &reading, const Reading &reference) const;

    /// On the first rank.
    std::optional<ShearGauge> shear;

  private:
    std::vector<double>
    mean_shear(const CycleSeries &cycle) const;

    std::vector<FaceSamples>
    face_samples(const Reading &reading) const;

    const FlowModel &model;
    const std::vector<unsigned int> &fixed;
    /// The Mesh's numbers of all ranks' fixed vertices.
    std::vector<unsigned int> fixed_numbers;
  };
} // namespace hb_ns::marching
