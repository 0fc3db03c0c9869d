#include <hb_ns/base/simd/vectorized.h>
#include <hb_ns/solvers/marching/cycle_record.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    constexpr unsigned int most_waiting_steps = 16;
  }

  CycleRecord::CycleRecord(const FlowModel &model,
                           const unsigned int n_steps,
                           const unsigned int n_harmonics)
    : model(model)
    , n_steps(n_steps)
    , n_harmonics(n_harmonics)
    , face_areas(model.roles.size())
    , waiting_states(most_waiting_steps)
    , sums(std::size_t{4} * model.mesh.n_owned() * n_harmonics)
    , closed_sums(sums.size())
    , samples(2 * model.roles.size() * n_steps)
    , closed_samples(samples.size())
  {
    for (const FaceTriangle &triangle : model.mesh.triangles)
      for (const unsigned int vertex : triangle.vertices)
        if (vertex < model.mesh.n_owned() && model.roles[triangle.face] != FaceRole::wall)
          {
            const Point normal = (1. / 3) * model.mesh.area_vector(triangle);
            face_nodes.push_back({normal, norm(normal), vertex, triangle.face});
            face_areas[triangle.face] += norm(normal);
          }
    mpi::sum(model.mesh.communicator(), face_areas);
  }

  void
  CycleRecord::add(const unsigned int step,
                   const std::vector<double> &state,
                   const double level)
  {
    std::vector<double> &values = waiting_states[waiting_steps.size()];
    values.assign(state.begin(), state.begin() + std::size_t{4} * model.mesh.n_owned());
    for (std::size_t i = pressure_component; i < values.size(); i += 4)
      values[i] += level;

    for (const auto &[normal, area, vertex, face] : face_nodes)
      {
        const double *const at_vertex = &values[std::size_t{4} * vertex];
        double *const sample = &samples[2 * (std::size_t{face} * n_steps + step)];
        sample[0] += dot(normal, Point{{at_vertex[0], at_vertex[1], at_vertex[2]}});
        sample[1] += area * at_vertex[pressure_component];
      }

    waiting_steps.push_back(step);
    if (waiting_steps.size() == most_waiting_steps)
      flush();
  }

  void
  CycleRecord::flush()
  {
    std::vector<Complex> phases;
    for (const unsigned int step : waiting_steps)
      for (unsigned int k = 0; k < n_harmonics; ++k)
        phases.push_back(std::polar(1. / n_steps, -2 * pi * k * step / n_steps));

    vectorized([&] {
      for (std::size_t series = 0; series < sums.size() / n_harmonics; ++series)
        for (std::size_t i = 0; i < waiting_steps.size(); ++i)
          if (const double value = waiting_states[i][series]; value != 0)
            for (std::size_t k = 0; k < n_harmonics; ++k)
              sums[series * n_harmonics + k] += value * phases[i * n_harmonics + k];
    });
    waiting_steps.clear();
  }

  void
  CycleRecord::set_previous(const PeriodicField &flow)
  {
    closed_sums =
      model.mesh.scatter(with_harmonics(flow, n_harmonics).coefficients, 4 * n_harmonics);
  }

  double
  CycleRecord::close()
  {
    flush();
    std::vector<double> squares(2);
    for (std::size_t vertex = 0; vertex < model.mesh.n_owned(); ++vertex)
      for (std::size_t i = 4 * vertex * n_harmonics; i < (4 * vertex + 3) * n_harmonics;
           ++i)
        {
          const double weight =
            (i % n_harmonics == 0 ? 1 : 2) * model.mesh.vertex_volumes[vertex];
          squares[0] += weight * std::norm(sums[i] - closed_sums[i]);
          squares[1] += weight * std::norm(sums[i]);
        }
    mpi::sum(model.mesh.communicator(), squares);

    closed_sums.swap(sums);
    closed_samples.swap(samples);
    std::fill(sums.begin(), sums.end(), 0);
    std::fill(samples.begin(), samples.end(), 0);
    return squares[1] > 0 ? std::sqrt(squares[0] / squares[1]) : 0;
  }

  PeriodicField
  CycleRecord::gather_flow() const
  {
    return {model.period, 4, n_harmonics,
            model.mesh.gather(closed_sums, 4 * n_harmonics)};
  }

  std::vector<FaceSamples>
  CycleRecord::face_samples() const
  {
    std::vector<double> whole = closed_samples;
    mpi::sum(model.mesh.communicator(), whole);
    std::vector<FaceSamples> faces(model.roles.size());
    for (std::size_t face = 0; face < faces.size(); ++face)
      for (unsigned int step = 0; step < n_steps && model.roles[face] != FaceRole::wall;
           ++step)
        {
          faces[face].flow.push_back(whole[2 * (face * n_steps + step)]);
          faces[face].pressure.push_back(whole[2 * (face * n_steps + step) + 1] /
                                         face_areas[face]);
        }
    return faces;
  }
} // namespace hb_ns
