#include "cycle_series.h"

#include "base/simd/vectorized.h"
#include "solvers/methods.h"

namespace hb_ns
{
  unsigned int
  stored_time_points(const std::optional<unsigned int> steps_per_cycle)
  {
    // Beyond this, even a waveform with kinks has about a thousandth of its size left.
    constexpr unsigned int most_points = 95;
    return std::min(most_points, (steps_per_cycle.value_or(most_points) - 1) | 1);
  }
} // namespace hb_ns

namespace hb_ns::marching
{
  namespace
  {
    template <typename Number>
    void
    blend(std::vector<Number> &values,
          const std::vector<Number> &others,
          const Number share)
    {
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] += share * (others[i] - values[i]);
    }

    void
    copy_series(const float *const parts,
                const unsigned int n_harmonics,
                Complex *const coefficients)
    {
      for (std::size_t k = 0; k < n_harmonics; ++k)
        coefficients[k] = {parts[2 * k], parts[2 * k + 1]};
    }
  } // namespace

  void
  add_product(const StridedMatrix &left,
              const float *const right,
              const std::size_t width,
              float *const sums)
  {
    const auto multiply = [&](const auto zero) {
      using Floats = std::remove_const_t<decltype(zero)>;
      constexpr std::size_t n_packs = row_multiple / Floats::n_lanes;
      for (std::size_t row = 0; row < left.n_rows; ++row)
        for (std::size_t first = 0; first < width; first += row_multiple)
          {
            float *const target = sums + row * width + first;
            std::array<Floats, n_packs> packs{};
            for (std::size_t i = 0; i < left.n_columns; ++i)
              for (std::size_t j = 0; j < n_packs; ++j)
                packs[j] += left.entries[row * left.row_stride + i * left.column_stride] *
                            Floats::load(right + i * width + first + j * Floats::n_lanes);
            for (std::size_t j = 0; j < n_packs; ++j)
              (packs[j] + Floats::load(target + j * Floats::n_lanes))
                .store(target + j * Floats::n_lanes);
          }
    };
    vectorized([&] { multiply(Pack<float>{}); }, [&] { multiply(WidePack<float>{}); });
  }

  unsigned int
  CycleSeries::n_harmonics() const
  {
    return (stored_time_points(n_steps) + 1) / 2;
  }

  std::size_t
  CycleSeries::width() const
  {
    return (2 * n_harmonics() + row_multiple - 1) / row_multiple * row_multiple;
  }

  void
  CycleSeries::move_towards(const CycleSeries &other, const double share)
  {
    blend<float>(flow, other.flow, share);
    blend<float>(reactions, other.reactions, share);
    blend(levels, other.levels, share);
    blend(faces, other.faces, share);
  }

  std::vector<FaceSamples>
  CycleSeries::face_samples(const FlowModel &model) const
  {
    std::vector<FaceSamples> samples(model.roles.size());
    for (std::size_t face = 0; face < samples.size(); ++face)
      for (std::size_t step = 0; step < n_steps && !model.is_rigid(face); ++step)
        {
          const double *const pair = &faces[2 * (step * samples.size() + face)];
          samples[face].flow.push_back(pair[0]);
          samples[face].pressure.push_back(pair[1]);
        }
    return samples;
  }

  PeriodicField
  CycleSeries::flow_field(const FlowModel &model) const
  {
    const std::vector<Complex> level = harmonics_of(levels);
    const std::size_t n_series = std::size_t{4} * model.mesh.n_owned();
    PeriodicField field{model.period, 4, n_harmonics(),
                        std::vector<Complex>(n_series * n_harmonics())};
    for (std::size_t series = 0; series < n_series; ++series)
      copy_series(&flow[series * width()], field.n_harmonics,
                  &field(series / 4, series % 4, 0));
    for (std::size_t vertex = 0; vertex < model.mesh.n_owned(); ++vertex)
      for (unsigned int k = 0; k < field.n_harmonics; ++k)
        field(vertex, pressure_component, k) += level[k];

    return field;
  }

  void
  CycleSeries::set_fields(const FlowModel &model,
                          const std::vector<unsigned int> &fixed,
                          Solution &solution) const
  {
    const DistributedMesh &mesh = model.mesh;
    PeriodicField forces{
      model.period, 3, n_harmonics(),
      std::vector<Complex>(std::size_t{3} * mesh.n_owned() * n_harmonics())};
    for (std::size_t series = 0; series < 3 * fixed.size(); ++series)
      copy_series(&reactions[series * width()], forces.n_harmonics,
                  &forces(fixed[series / 3], series % 3, 0));

    const std::vector<Complex> level = harmonics_of(levels);
    for (unsigned int face = 0; face < model.roles.size(); ++face)
      if (model.roles[face] == FaceRole::wall || model.roles[face] == FaceRole::velocity)
        for (const auto &[vertex, normal, area_share] : model.gauges[face].nodes)
          for (unsigned int d = 0; d < 3; ++d)
            for (unsigned int k = 0; k < forces.n_harmonics; ++k)
              forces(vertex, d, k) -= normal[d] * level[k];

    solution.n_time_points = stored_time_points(n_steps);
    solution.reaction = std::move(forces);
    solution.flow = flow_field(model);
    solution.face_samples = face_samples(model);
  }

  void
  CycleSeries::transfer(Archive &archive,
                        const std::string &name,
                        const DistributedMesh &mesh,
                        const std::vector<unsigned int> &fixed)
  {
    std::vector<unsigned int> fixed_numbers = fixed;
    for (unsigned int &number : fixed_numbers)
      number = mesh.mesh_numbers[number];
    archive.numbers(name + "_steps", n_steps);
    archive.spread(name + "_flow", flow, mesh.owned_numbers());
    archive.spread(name + "_reactions", reactions, fixed_numbers);
    archive.shared(name + "_levels", levels);
    archive.shared(name + "_faces", faces);
  }
} // namespace hb_ns::marching
