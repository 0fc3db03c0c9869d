#pragma once

#include <hb_ns/results/result.h>

namespace hb_ns
{
  struct PointArray
  {
    std::string name;
    /// By point, then component.
    std::vector<float> values;
  };

  /**
   * Makes compressed .vtu files of one grid. VTK's writer would compress the grid again
   * for every frame, and was measured at 3.6 times as slow over ten frames.
   */
  class VtuEncoder
  {
  public:
    /// For triangles or tetrahedra.
    template <std::size_t n_corners>
    VtuEncoder(const std::vector<Point> &points,
               const std::vector<std::array<unsigned int, n_corners>> &cells);

    std::string
    encode(const std::vector<PointArray> &arrays) const;

    /// Adds NAME.pvd, and its frames over one period in the folder `frames`.
    void
    add_frames(const std::string &name,
               unsigned int n_frames,
               const std::function<std::vector<PointArray>(double time)> &arrays_at,
               ResultOutput &output) const;

  private:
    std::size_t n_points;
    std::size_t n_cells;
    std::string grid;
  };

  /// The entry `Frames per period`.
  unsigned int
  frames_per_period(const Section &output);

  /// Velocity and Pressure, from values by vertex and then component.
  std::vector<PointArray>
  flow_arrays(const std::vector<double> &values, const std::string &suffix = "");
} // namespace hb_ns
