#include "settling.h"

#include "solvers/errors.h"

#include <algorithm>
#include <numeric>

namespace hb_ns::marching
{
  namespace
  {
    /// Cycles whose velocities differ by less count as the same.
    constexpr double periodic_change = 0.01;
    /// A change that keeps this much of the one before has stopped falling.
    constexpr double stalled_ratio = 0.7;
    /// Above this, successive changes point the same way: a drift, not a scatter.
    constexpr double drifting_persistence = 0.3;
    constexpr double most_persistence = 0.98;

    std::vector<float>
    velocity_of(const DistributedMesh &mesh, const std::vector<double> &state)
    {
      std::vector<float> velocity;
      for (std::size_t vertex = 0; vertex < mesh.n_owned(); ++vertex)
        velocity.insert(velocity.end(), &state[4 * vertex], &state[4 * vertex + 3]);
      return velocity;
    }

    /// The mean of a . b over the volume, and over the phases if there are several.
    double
    mean_product(const DistributedMesh &mesh,
                 const std::vector<float> &a,
                 const std::vector<float> &b)
    {
      const std::size_t width = a.size() / std::max(mesh.n_owned(), 1U);
      std::vector<double> sums(2);
      for (std::size_t vertex = 0; vertex < mesh.n_owned(); ++vertex)
        {
          const float *const first = &a[vertex * width];
          sums[0] += mesh.vertex_volumes[vertex] *
                     std::inner_product(first, first + width, &b[vertex * width], 0.);
          sums[1] += mesh.vertex_volumes[vertex] * width / 3;
        }
      mpi::sum(mesh.communicator(), sums);
      return sums[0] / sums[1];
    }
  } // namespace

  Settling::Settling(const FlowModel &model,
                     const std::vector<unsigned int> &fixed,
                     const std::vector<double> &start)
    : reader(model, fixed)
    , model(model)
    , fixed(fixed)
    , end_velocity(velocity_of(model.mesh, start))
    , end_change(end_velocity.size())
  {
  }

  double
  Settling::shift_to(const std::vector<double> &end)
  {
    end_change = std::exchange(end_velocity, velocity_of(model.mesh, end));
    std::transform(end_velocity.begin(), end_velocity.end(), end_change.begin(),
                   end_change.begin(), std::minus<>());
    // The flow may be at rest at the end of a cycle, so the scale is that of all phases.
    const double squared = mean_product(model.mesh, end_change, end_change);
    return squared == 0 ? 0 : std::sqrt(squared) / speed;
  }

  void
  Settling::compare_shifts(const std::vector<float> &earlier_shift)
  {
    const double before = mean_product(model.mesh, earlier_shift, earlier_shift);
    if (before == 0)
      return;
    contraction = std::sqrt(mean_product(model.mesh, end_change, end_change) / before);
    // The first change at a step size is mostly what dies at once, so it cannot show that
    // nothing slow is left.
    const double along = std::clamp(
      mean_product(model.mesh, end_change, earlier_shift) / before, 0., most_persistence);
    persistence = n_cycles == 2 ? std::max(persistence, along) : along;
  }

  double
  Settling::what_remains(const double last_change) const
  {
    // What does not drift either dies away, or scatters about its mean. Far more change
    // than the velocity's is no part of its drift.
    const double passing =
      n_ends < 3 ? 1 : std::clamp(2 * contraction, 0.1, std::sqrt(0.5));
    return std::max(passing * last_change, persistence / (1 - persistence) *
                                             std::min(last_change, 2 * change.velocity));
  }

  void
  Settling::judge_wandering(const CycleSeries &cycle,
                            const Reading &before,
                            const Errors &new_change)
  {
    const double ratio = new_change.velocity / change.velocity;
    const bool goes_on = wanders() ? ratio > stalled_ratio * stalled_ratio
                                   : n_cycles > 2 && ratio > stalled_ratio &&
                                       persistence < drifting_persistence &&
                                       new_change.velocity > periodic_change;
    if (!goes_on)
      {
        n_averaged = 1;
        average = {};
        change = new_change;
        return;
      }
    if (!wanders())
      {
        average = std::move(last);
        mean_tawss = before.tawss;
      }
    average.move_towards(cycle, 1. / ++n_averaged);
    for (std::size_t vertex = 0; vertex < mean_tawss.size(); ++vertex)
      mean_tawss[vertex] +=
        (last_reading.tawss[vertex] - mean_tawss[vertex]) / n_averaged;
    change = combine(
      [share = 1. / (n_averaged - 1)](const double mean, const double latest) {
        return std::sqrt((1 - share) * mean * mean + share * latest * latest);
      },
      change, new_change);
  }

  void
  Settling::add(CycleSeries cycle,
                const std::vector<double> &end,
                const MarchedOutlets::Imbalance &outlets)
  {
    n_cycles = cycle.n_steps == last.n_steps ? n_cycles + 1 : 1;
    const Reading before = std::exchange(last_reading, reader.read(cycle));
    speed =
      std::sqrt(mean_product(model.mesh, last_reading.velocity, last_reading.velocity));
    const std::vector<float> earlier_shift = end_change;
    const double end_shift = shift_to(end);
    ++n_ends;
    if (n_cycles > 1)
      {
        compare_shifts(earlier_shift);
        judge_wandering(cycle, before, reader.difference(before, last_reading));
      }
    else
      {
        // One cycle shows only how far it is from closing on itself.
        n_averaged = 1;
        average = {};
        change = combine([&](double) { return std::min(end_shift, 1.); }, change);
      }
    last = std::move(cycle);

    if (wanders())
      {
        average_reading = reader.read(average);
        average_reading.tawss = mean_tawss;
        remaining = combine(
          [&](const double between) { return between / std::sqrt(2 * n_averaged); },
          change);
      }
    else
      remaining = combine(
        [&](const double size) { return std::max(what_remains(size), outlets.flow); },
        change);
    pressure_imbalance = outlets.pressure;
  }

  std::vector<double>
  Settling::shear_excess() const
  {
    if (!wanders())
      return {};
    const std::vector<double> of_average = reader.read(average).tawss;
    std::vector<double> excess(model.whole_mesh.vertices.size());
    for (std::size_t v = 0; v < of_average.size(); ++v)
      excess[reader.shear->wall.vertices[v]] = mean_tawss[v] - of_average[v];
    return excess;
  }

  bool
  Settling::is_decided() const
  {
    // The next change will be smaller than the last, as the cycles' ends have shown.
    return wanders() ||
           change.velocity * (n_cycles > 1 ? std::min(contraction, 1.) : 1) <=
             periodic_change;
  }

  bool
  Settling::is_settled(const double bound) const
  {
    // Before the third cycle nothing is known of slow transients, which change little in
    // one.
    return worst_reported(remaining) <= (n_ends < 3 ? bound / 10 : bound) &&
           pressure_imbalance <= bound / 4;
  }

  void
  Settling::transfer(Archive &archive)
  {
    const DistributedMesh &mesh = model.mesh;
    archive.numbers("settling", n_cycles, n_averaged, persistence, speed, n_ends,
                    contraction, pressure_imbalance);
    archive.errors("change", change);
    archive.errors("remaining", remaining);
    last.transfer(archive, "last", mesh, fixed);
    average.transfer(archive, "average", mesh, fixed);

    archive.spread("end_velocity", end_velocity, mesh.owned_numbers());
    archive.spread("end_change", end_change, mesh.owned_numbers());
    if (archive.is_reading() && last.n_steps > 0)
      last_reading = reader.read(last);
    // In a checkpoint from before version 1.2, the last beat stands for all.
    if (archive.is_reading() && !archive.has("mean_shear"))
      mean_tawss = last_reading.tawss;
    else
      archive.shared("mean_shear", mean_tawss);
    if (!reader.shear)
      mean_tawss.clear();
    if (archive.is_reading() && wanders())
      {
        average_reading = reader.read(average);
        average_reading.tawss = mean_tawss;
      }
  }
} // namespace hb_ns::marching
