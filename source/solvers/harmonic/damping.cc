#include "damping.h"

#include "base/large_array.h"
#include "equations/state.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    constexpr double smallest_cfl_number = 0.01, largest_cfl_number = 1e6;
    constexpr double usual_strength = 2, greatest_strength = 1e5;
    constexpr double least_strength = 0.25;
    /// Bolder steps have to be taken back, and more timid ones are more.
    constexpr double aimed_nonlinearity = 0.5;

    /// Of the three series at `values`, at one instant.
    template <typename Number>
    double
    size_at(const Number *const values, const std::size_t n_points, const std::size_t n)
    {
      return norm(Point{{values[n], values[n_points + n], values[2 * n_points + n]}});
    }
  } // namespace

  Damping::Damping(const Problem &problem, const double cfl_number)
    : problem(problem)
    , cfl_number(cfl_number)
    , local_strength(std::clamp(
        usual_strength * usual_cfl_number / cfl_number, least_strength, usual_strength))
    , last_mean_cfl_number(cfl_number)
  {
  }

  std::vector<float>
  Damping::masses(const std::vector<double> &state, const std::vector<float> &rows)
  {
    const DistributedMesh &mesh = problem.mesh;
    const std::size_t n_points = problem.time.n_points();
    // With it, slow eddies settle as fast as the jet.
    const double least_speed =
      0.2 *
      (problem.inflow_speed > 0 ? problem.inflow_speed : mean_speed(problem, state));

    std::vector<float> masses;
    resize_large(masses, mesh.n_owned() * n_points);
    // At a CFL number of 1, and as they are.
    std::vector<double> sums(2);
    for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
      for (std::size_t n = 0; n < n_points && problem.is_prescribed[vertex] == 0; ++n)
        {
          const std::size_t first = problem.index(vertex);
          const double speed = least_speed + size_at(&state[first], n_points, n);
          if (speed == 0)
            continue;
          const double force =
            size_at(&rows[first], n_points, n) / problem.weights[vertex].momentum;
          const double passing_mass = problem.constants.density *
                                      mesh.vertex_volumes[vertex] * speed /
                                      mesh.mean_cell_size;
          const double mass = passing_mass / cfl_number + local_strength * force / speed;
          masses[vertex * n_points + n] = mass;
          sums[0] += passing_mass;
          sums[1] += mass;
        }
    mpi::sum(problem.communicator(), sums);
    last_mean_cfl_number = sums[1] > 0 ? sums[0] / sums[1] : cfl_number;
    return masses;
  }

  void
  Damping::adapt(const double nonlinearity)
  {
    const double excess = nonlinearity / aimed_nonlinearity;
    local_strength = std::max(
      least_strength, local_strength * std::clamp(std::pow(excess, 0.7), 0.5, 4.));
    cfl_number =
      std::min(cfl_number * std::clamp(1.5 / excess, 1., 10.), largest_cfl_number);
  }

  void
  Damping::tighten_locally()
  {
    local_strength = std::max(4 * local_strength, usual_strength);
  }

  void
  Damping::tighten_everywhere()
  {
    cfl_number = std::min(cfl_number / 4, 10 * usual_cfl_number);
  }

  bool
  Damping::is_exhausted() const
  {
    return cfl_number < smallest_cfl_number || local_strength > greatest_strength;
  }
} // namespace hb_ns
