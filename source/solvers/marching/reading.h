#pragma once

#include "cycle_series.h"

namespace hb_ns::marching
{
  /// What is compared between cycles, whatever their steps.
  struct Reading
  {
    void
    transfer(Archive &archive, const std::string &name, const DistributedMesh &mesh);

    /// By owned vertex, component and phase.
    std::vector<float> velocity;
    /// By owned vertex; 0 off the walls.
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

  private:
    void
    add_neighbours(std::vector<double> &values) const;

    /// The mean size of the reaction along the wall, per area.
    std::vector<double>
    mean_shear(const CycleSeries &cycle) const;

    std::vector<FaceSamples>
    face_samples(const Reading &reading) const;

    const FlowModel &model;
    const std::vector<unsigned int> &fixed;
    std::vector<Triangle> wall_triangles;
    /// By owned vertex. The area is 0 at a rim, where the reaction also holds a cap.
    std::vector<Point> wall_normals;
    std::vector<double> wall_areas;
  };
} // namespace hb_ns::marching
