#include "cycle_record.h"

#include "base/large_array.h"
#include "equations/state.h"

namespace hb_ns::marching
{
  namespace
  {
    constexpr unsigned int most_waiting_steps = 25;
  }

  CycleRecord::CycleRecord(const FlowModel &model, const Discretization &space)
    : fixed(fixed_vertices(space))
    , model(model)

    , has_outlet(!space.outlets.empty())
  {
  }

  void
  CycleRecord::begin(const unsigned int n_steps)
  {
    sums = {n_steps,
            {},
            {},
            std::vector<double>(n_steps),
            std::vector<double>(2 * model.roles.size() * n_steps)};
    resize_large(sums.flow, std::size_t{4} * model.mesh.n_owned() * sums.width());
    resize_large(sums.reactions, 3 * fixed.size() * sums.width());
  }

  void
  CycleRecord::add(const unsigned int step, const TimeStepper &stepper)
  {
    const std::vector<double> &state = stepper.state();
    AssertIndexRange(step, sums.n_steps);
    const double level = stepper.space.pressure_level[0];
    const double offset = has_outlet ? 0 : pressure_offsets(stepper.space, state)[0];
    sums.levels[step] = level + offset;

    const std::size_t first = waiting_flow.size();
    waiting_flow.insert(waiting_flow.end(), state.begin(),
                        state.begin() + stepper.space.outlet_index(0));
    for (std::size_t i = pressure_component; first + i < waiting_flow.size(); i += 4)
      waiting_flow[first + i] = state[i] - level;
    waiting_reactions.insert(waiting_reactions.end(), stepper.reactions.begin(),
                             stepper.reactions.end());

    const FieldView field(stepper.space, state.data());
    const double own_offset = mpi::is_root(model.mesh.communicator()) ? offset : 0;
    for (unsigned int face = 0; face < model.roles.size(); ++face)
      {
        const FaceGauge &gauge = model.gauges[face];
        waiting_faces.push_back(model.is_rigid(face) ? 0 : gauge.flow(field, 0));
        waiting_faces.push_back(
          model.is_rigid(face) ? 0 : gauge.pressure(field, 0) + own_offset);
      }

    waiting_steps.push_back(step);
    if (waiting_steps.size() == most_waiting_steps)
      flush();
  }

  void
  CycleRecord::flush()
  {
    const std::size_t n_waiting = waiting_steps.size();
    if (n_waiting == 0)
      return;
    const std::size_t width = sums.width();
    const std::size_t n_face_values = waiting_faces.size() / n_waiting;
    mpi::sum(model.mesh.communicator(), waiting_faces);
    std::vector<float> phases(n_waiting * width);
    for (std::size_t i = 0; i < n_waiting; ++i)
      {
        std::copy_n(&waiting_faces[i * n_face_values], n_face_values,
                    &sums.faces[waiting_steps[i] * n_face_values]);
        for (std::size_t k = 0; k < sums.n_harmonics(); ++k)
          {
            const Complex phase = std::polar(
              1. / sums.n_steps, -2 * pi * k * waiting_steps[i] / sums.n_steps);
            phases[i * width + 2 * k] = phase.real();
            phases[i * width + 2 * k + 1] = phase.imag();
          }
      }

    const auto add_series = [&](std::vector<float> &waiting, std::vector<float> &series) {
      const std::size_t n_series = waiting.size() / n_waiting;
      add_product({waiting.data(), n_series, n_waiting, 1, n_series}, phases.data(),
                  width, series.data());
      waiting.clear();
    };
    add_series(waiting_flow, sums.flow);
    add_series(waiting_reactions, sums.reactions);
    waiting_faces.clear();
    waiting_steps.clear();
  }

  void
  CycleRecord::centre_inlet_pressures()
  {
    const std::vector<FaceRole> &roles = model.roles;
    const auto pressure = [&](const std::size_t face,
                              const std::size_t step) -> double & {
      return sums.faces[2 * (step * roles.size() + face) + 1];
    };
    const std::size_t outlet =
      std::find(roles.begin(), roles.end(), FaceRole::outlet) - roles.begin();
    const auto level = [&](const std::size_t step) {
      return has_outlet ? pressure(outlet, step) : 0;
    };

    const double step_angle = 2 * pi / sums.n_steps;
    for (std::size_t face = 0; face < roles.size(); ++face)
      if (roles[face] == FaceRole::velocity || roles[face] == FaceRole::section)
        {
          std::vector<double> drops(sums.n_steps);
          for (std::size_t step = 0; step < drops.size(); ++step)
            drops[step] = pressure(face, step) - level(step);
          std::vector<Complex> harmonics = harmonics_of(drops);
          for (std::size_t k = 0; k < harmonics.size(); ++k)
            harmonics[k] *= TimeStepper::central_over_backward(k * step_angle);
          drops = values_of(harmonics, drops.size());
          for (std::size_t step = 0; step < drops.size(); ++step)
            pressure(face, step) = level(step) + drops[step];
        }
  }

  CycleSeries
  CycleRecord::end()
  {
    flush();
    centre_inlet_pressures();
    return std::exchange(sums, {});
  }

  void
  CycleRecord::transfer(Archive &archive)
  {
    flush();
    sums.transfer(archive, "running", model.mesh, fixed);
  }
} // namespace hb_ns::marching
