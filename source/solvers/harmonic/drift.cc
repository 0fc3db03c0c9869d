#include "drift.h"

#include "equations/state.h"
#include "solvers/errors.h"

#include <limits>

namespace hb_ns
{
  namespace
  {
    /// One step can be short by chance.
    constexpr unsigned int n_summed_steps = 2;
  } // namespace

  Drift::Drift(const FlowModel &model, const Problem &problem)
    : model(model)
    , problem(problem)
  {
    const DistributedMesh &mesh = problem.mesh;
    for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
      {
        double distance = std::numeric_limits<double>::infinity();
        for (const unsigned int other : mesh.graph[vertex])
          if (problem.is_prescribed[other] != 0)
            distance =
              std::min(distance, norm(mesh.vertices[other] - mesh.vertices[vertex]));
        if (distance > 0 && std::isfinite(distance))
          gauges.push_back({vertex, mesh.vertex_volumes[vertex] / (distance * distance)});
      }
  }

  Drift::Reading
  Drift::read(const std::vector<double> &state) const
  {
    Reading reading{face_samples(model, problem, state), {}};
    const FieldView field(problem, state.data());
    for (const auto &[vertex, weight] : gauges)
      {

        double &shear = reading.shear.emplace_back();
        for (unsigned int n = 0; n < problem.n_points; ++n)
          shear += weight * norm(field.velocity(vertex, n));
      }
    return reading;
  }

  void
  Drift::record(const std::vector<double> &state)
  {
    const std::optional<Reading> before = std::exchange(last, read(state));
    if (!before)
      return;

    // The shear's change and its size.
    std::vector<double> sums(2);
    for (std::size_t i = 0; i < gauges.size(); ++i)
      {
        sums[0] += std::abs(last->shear[i] - before->shear[i]);
        sums[1] += last->shear[i];
      }
    mpi::sum(problem.communicator(), sums);

    const double least_drop = negligible_pressure(model, mean_speed(problem, state));
    const FaceCurves now(model.roles, last->faces, least_drop);
    const FaceCurves then(model.roles, before->faces, least_drop, now.reference);
    changes.push_back({0, worst_difference(then.flows, now.flows),
                       worst_difference(then.drops, now.drops),
                       sums[0] == 0 ? 0 : sums[0] / sums[1]});
    if (changes.size() > n_summed_steps)
      changes.pop_front();
  }

  void
  Drift::forget()
  {
    last.reset();
    changes.clear();
  }

  std::optional<Errors>
  Drift::recent() const
  {
    if (changes.size() < n_summed_steps)
      return std::nullopt;
    Errors sum;
    for (const Errors &change : changes)
      sum = combine(std::plus<>(), sum, change);
    return sum;
  }
} // namespace hb_ns
