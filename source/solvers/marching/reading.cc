#include "reading.h"

#include "solvers/errors.h"

namespace hb_ns::marching
{
  namespace
  {
    constexpr std::size_t n_velocity_phases = row_multiple;
    /// The faces' curves have spikes.
    constexpr std::size_t n_face_phases = 800;

    /// The matrix that takes a series to its values.
    std::vector<float>
    synthesis(const CycleSeries &cycle, const std::size_t n_phases)
    {
      std::vector<float> matrix(2 * cycle.n_harmonics() * n_phases);
      for (std::size_t k = 0; k < cycle.n_harmonics(); ++k)
        for (std::size_t n = 0; n < n_phases; ++n)
          {
            const Complex phase = std::polar(k == 0 ? 1. : 2., 2 * pi * k * n / n_phases);
            matrix[2 * k * n_phases + n] = phase.real();
            matrix[(2 * k + 1) * n_phases + n] = -phase.imag();
          }
      return matrix;
    }

    /// Of a vector whose components are `n_phases` apart.
    Point
    vector_at(const float *const values, const std::size_t n_phases)
    {
      return {{values[0], values[n_phases], values[2 * n_phases]}};
    }

    double
    ratio(const double difference, const double size)
    {
      return difference == 0 ? 0 : difference / size;
    }
  } // namespace

  void
  Reading::transfer(Archive &archive,
                    const std::string &name,
                    const DistributedMesh &mesh)
  {
    archive.spread(name + "_velocity", velocity, mesh.owned_numbers());
    // Checkpoints from before version 1.2 have a TAWSS that was smoothed in another way.
    if (!archive.is_reading() || archive.has(name + "_shear"))
      archive.shared(name + "_shear", tawss);
    archive.shared(name + "_faces", faces);
  }

  Reader::Reader(const FlowModel &model, const std::vector<unsigned int> &fixed)
    : model(model)
    , fixed(fixed)
    , fixed_numbers(fixed)
  {
    for (unsigned int &number : fixed_numbers)
      number = model.mesh.mesh_numbers[number];
    fixed_numbers = mpi::concatenate(model.mesh.communicator(), fixed_numbers);
    const ViscosityModel &viscosity = *model.physics.fluid.viscosity;
    if (mpi::is_root(model.mesh.communicator()))
      shear.emplace(model.whole_mesh, model.roles,
                    model.wall && viscosity.is_constant() ? viscosity.nominal() : 0);
  }

  std::vector<double>
  Reader::mean_shear(const CycleSeries &cycle) const
  {
    std::vector<unsigned int> all_rows(shear ? fixed_numbers.size() : 0);
    std::iota(all_rows.begin(), all_rows.end(), 0);
    const RowExchange to_first_rank(model.mesh.communicator(), fixed.size(), all_rows);
    const std::size_t n_series = shear ? 3 * shear->wall.vertices.size() : 0;
    PeriodicField stress{model.period, 3, cycle.n_harmonics(),
                         std::vector<Complex>(n_series * cycle.n_harmonics())};

    // A few harmonics at a time, to spare the first rank's memory. The pressure's level
    // cancels in the stress.
    constexpr unsigned int most_at_once = 8;
    for (unsigned int first = 0; first < stress.n_harmonics; first += most_at_once)
      {
        const unsigned int count = std::min(most_at_once, stress.n_harmonics - first);
        const auto gather = [&](const std::vector<float> &series,
                                const unsigned int n_components, const auto &row_of) {
          std::vector<Complex> own;
          own.reserve(fixed.size() * n_components * count);
          for (std::size_t i = 0; i < fixed.size(); ++i)
            for (unsigned int c = 0; c < n_components; ++c)
              for (std::size_t k = first,
                               start = (n_components * row_of(i) + c) * cycle.width();
                   k < first + count; ++k)
                own.emplace_back(series[start + 2 * k], series[start + 2 * k + 1]);
          return PartialField({model.period, n_components, count,
                               to_first_rank.fetch(own, n_components * count)},
                              fixed_numbers);
        };
        const PartialField flow = gather(
          cycle.flow, 4, [&](const std::size_t i) { return std::size_t{fixed[i]}; });
        const PartialField reaction =
          gather(cycle.reactions, 3, [](const std::size_t i) { return i; });
        if (!shear)
          continue;
        const PeriodicField part =
          shear->stress(shear->forces(flow, reaction), ShearGauge::usual_passes);
        for (std::size_t i = 0; i < n_series; ++i)
          std::copy_n(&part.coefficients[i * count], count,
                      &stress.coefficients[i * stress.n_harmonics + first]);
      }
    return mean_magnitudes(stress);
  }

  Reading
  Reader::read(const CycleSeries &cycle) const
  {
    const std::size_t n_owned = model.mesh.n_owned();
    Reading reading{
      std::vector<float>(3 * n_owned * n_velocity_phases), mean_shear(cycle), {}};
    const std::vector<float> matrix = synthesis(cycle, n_velocity_phases);
    for (std::size_t vertex = 0; vertex < n_owned; ++vertex)
      add_product({&cycle.flow[4 * vertex * cycle.width()], 3,
                   std::size_t{2} * cycle.n_harmonics(), cycle.width(), 1},
                  matrix.data(), n_velocity_phases,
                  &reading.velocity[3 * vertex * n_velocity_phases]);

    // Straight between the steps, as in faces.csv.
    const std::size_t n_curves = 2 * model.roles.size();
    for (std::size_t curve = 0; curve < n_curves; ++curve)
      for (std::size_t n = 0; n < n_face_phases; ++n)
        {
          const double place = (n + 0.3) * cycle.n_steps / n_face_phases;
          const std::size_t step = place;
          const double before = cycle.faces[step * n_curves + curve];
          const double after = cycle.faces[(step + 1) % cycle.n_steps * n_curves + curve];
          reading.faces.push_back(before + (place - step) * (after - before));
        }
    return reading;
  }

  std::vector<FaceSamples>
  Reader::face_samples(const Reading &reading) const
  {
    std::vector<FaceSamples> samples;
    for (std::size_t face = 0; face < model.roles.size(); ++face)
      {
        const double *const flow = &reading.faces[2 * face * n_face_phases];
        samples.push_back({{flow, flow + n_face_phases},
                           {flow + n_face_phases, flow + 2 * n_face_phases}});
      }
    return samples;
  }

  Errors
  Reader::difference(const Reading &reading, const Reading &reference) const
  {
    enum Integral
    {
      velocity_difference,
      speed,
      volume,
      shear_difference,
      shear_size,
      shear_is_missing,
      n_integrals
    };

    std::vector<double> sums(n_integrals);
    for (std::size_t vertex = 0; vertex < model.mesh.n_owned(); ++vertex)
      {
        const double weight = model.mesh.vertex_volumes[vertex] / n_velocity_phases;
        for (std::size_t n = 0; n < n_velocity_phases; ++n)
          {
            const std::size_t i = 3 * vertex * n_velocity_phases + n;
            const Point wanted = vector_at(&reference.velocity[i], n_velocity_phases);
            sums[velocity_difference] +=
              weight * norm(vector_at(&reading.velocity[i], n_velocity_phases) - wanted);
            sums[speed] += weight * norm(wanted);
          }
        sums[volume] += model.mesh.vertex_volumes[vertex];
      }
    if (shear && reading.tawss.size() != reference.tawss.size())
      sums[shear_is_missing] = 1;
    else if (shear)
      for (std::size_t v = 0; v < reference.tawss.size(); ++v)
        {
          sums[shear_difference] +=
            shear->wall.vertex_areas[v] * std::abs(reading.tawss[v] - reference.tawss[v]);
          sums[shear_size] += shear->wall.vertex_areas[v] * reference.tawss[v];
        }
    mpi::sum(model.mesh.communicator(), sums);

    const double least_drop = negligible_pressure(model, sums[speed] / sums[volume]);
    const FaceCurves wanted(model.roles, face_samples(reference), least_drop);
    const FaceCurves found(model.roles, face_samples(reading), least_drop,
                           wanted.reference);
    // The velocity's difference is the larger, and so can stand in.
    const double velocity = ratio(sums[velocity_difference], sums[speed]);
    return {velocity, worst_difference(found.flows, wanted.flows),
            worst_difference(found.drops, wanted.drops),
            sums[shear_is_missing] > 0 ? velocity
                                       : ratio(sums[shear_difference], sums[shear_size])};
  }
} // namespace hb_ns::marching
