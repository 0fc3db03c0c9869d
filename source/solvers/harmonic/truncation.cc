#include "truncation.h"

#include "equations/cell_integral.h"
#include "equations/state.h"
#include "spectral/truncation_estimate.h"

#include <algorithm>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    using Spectra = std::vector<std::vector<double>>;

    /// Beyond these, the data have nothing that a run could show.
    constexpr unsigned int n_data_harmonics = 200;

    /// The share of stabilization_lag() in each error. The methods' velocities differ by
    /// half of it in smooth flow and twice in a jet; the rest are from doc/errors.md too.
    constexpr Errors lag_effects{1, 0.05, 0.75, 0.2};

    /// Aliasing reaches the mean flow too, and so TAWSS by this share of the velocity's
    /// error.
    constexpr double aliased_tawss_share = 0.1;
    /// Beyond this error that share falls: a broad spectrum is that of small eddies in a
    /// jet, away from the wall.
    constexpr double coarse_aliasing = 0.03;
    /// What convection makes is fine-grained, and most of its energy cancels over a face.
    constexpr double generated_share_at_faces = 0.25;
    /// Less still reaches the wall, and that while the flow is fast.
    constexpr double generated_share_at_walls = 0.04;

    /// The boundary waveforms, on the first rank.
    class Drivers
    {
    public:
      Drivers(const FlowModel &model, const unsigned int n_points)
        : unexplained(model.truncation_error(n_points))
      {
        if (model.conditions == nullptr)
          return;
        double of_waveforms = 0;
        for (const BoundaryWaveform &waveform : model.conditions->waveforms())
          {
            of_waveforms = std::max(of_waveforms, waveform.truncation_error(n_points));
            Driver &driver = drivers.emplace_back(
              Driver{{}, !(waveform.dimension == dimensions::pressure)});
            for (unsigned int k = 0; k < n_data_harmonics; ++k)
              driver.harmonics.push_back(waveform.data.coefficient(k));
          }
        // A response to the waveforms shows only once a good part of them is resolved.
        if (unexplained <= of_waveforms && unexplained < 0.2 && n_points > 1)
          unexplained = 0;
      }

      /// The worst for any driver. A pressure `drop` gives its harmonics too.
      MissingEnergy
      missing(const std::vector<double> &spectrum,
              const unsigned int n_kept,
              const std::vector<Complex> &drop = {}) const
      {
        MissingEnergy worst = missing_energy(spectrum, {}, n_kept);
        for (const auto &[harmonics, is_flow] : drivers)
          {
            // A drop is R Q + L dQ/dt, so it magnifies a flow's high harmonics.
            double resistance = drop.empty() || !is_flow ? 1 : 0;
            double inertance = 0;
            std::array<double, 2> squares{};
            for (unsigned int k = 1; k < drop.size() && is_flow; ++k)
              {
                resistance += (drop[k] * std::conj(harmonics[k])).real();
                inertance += k * (drop[k] * std::conj(harmonics[k])).imag();
                squares = {squares[0] + std::norm(harmonics[k]),
                           squares[1] + k * k * std::norm(harmonics[k])};
              }
            const double slope = squares[0] > 0 ? inertance * squares[0] / squares[1] : 0;
            std::vector<double> data(n_data_harmonics);
            for (unsigned int k = 0; k < data.size(); ++k)
              data[k] = std::norm(Complex(resistance, k * slope) * harmonics[k]);

            const MissingEnergy own = missing_energy(spectrum, data, n_kept);
            worst = {std::max(worst.driven, own.driven),
                     std::min(worst.generated, own.generated)};
          }
        return worst;
      }

      MissingEnergy
      missing_in_all(const Spectra &spectra, const unsigned int n_kept) const
      {
        MissingEnergy sum;
        for (const std::vector<double> &region : spectra)
          {
            const MissingEnergy own = missing(region, n_kept);
            sum = {sum.driven + own.driven, sum.generated + own.generated};
          }
        return sum;
      }

      /// The share that is missed of other data, such as sources and velocity files.
      double unexplained;

    private:
      struct Driver
      {
        std::vector<Complex> harmonics;
        bool is_flow;
      };

      std::vector<Driver> drivers;
    };

    double
    relative_size(const MissingEnergy &missing, const double scale)
    {
      return scale > 0 ? std::sqrt(missing.driven + missing.generated) / scale : 0;
    }

    double
    root_mean_square(const Spectra &spectra)
    {
      double sum = 0;
      for (const std::vector<double> &region : spectra)
        sum = std::accumulate(region.begin(), region.end(), sum);
      return std::sqrt(sum);
    }

    double
    worst_curve(const std::vector<FaceCurves::Curve> &curves,
                const Drivers &drivers,
                const unsigned int n_kept,
                const bool are_drops)
    {
      double worst = drivers.unexplained;
      for (const auto &[values, scale] : curves)
        {
          const std::vector<Complex> harmonics = harmonics_of(values);
          std::vector<double> spectrum(harmonics.size());
          for (unsigned int k = 0; k < harmonics.size(); ++k)
            spectrum[k] = (k == 0 ? 1 : 2) * std::norm(harmonics[k]);
          MissingEnergy missing = drivers.missing(
            spectrum, n_kept, are_drops ? harmonics : std::vector<Complex>());
          missing.generated *= generated_share_at_faces;
          worst = std::max(worst, relative_size(missing, scale));
        }
      return worst;
    }

    /// The root mean square of the speed at each instant.
    std::vector<double>
    instant_speeds(const Problem &problem, const std::vector<double> &state)
    {
      const unsigned int n_points = problem.time.n_points();
      std::vector<double> speeds(n_points);
      for (unsigned int vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
        for (unsigned int d = 0; d < 3; ++d)
          for (unsigned int n = 0; n < n_points; ++n)
            speeds[n] += problem.mesh.vertex_volumes[vertex] *
                         std::pow(state[problem.index(vertex, d) + n], 2);
      mpi::sum(problem.communicator(), speeds);
      for (double &speed : speeds)
        speed = std::sqrt(speed);
      return speeds;
    }

    /// A ripple that averages out changes TAWSS only where the flow itself is slow. It is
    /// larger at a wall than in the core.
    double
    rectified_ripple(const std::vector<double> &speeds, const double velocity_error)
    {
      const double mean =
        std::accumulate(speeds.begin(), speeds.end(), 0.) / speeds.size();
      double gain = 0;
      for (const double speed : speeds)
        gain += (std::hypot(speed, 1.5 * velocity_error * mean) - speed) / speeds.size();
      return mean > 0 ? gain / mean : 0;
    }

    /**
     * The mean of tau |du/dt| over that of |u|, from a sample of the cells. In terms of
     * this size the two methods stabilise differently, and no number of time points
     * changes that.
     */
    double
    stabilization_lag(const Problem &problem, const std::vector<double> &state)
    {
      constexpr std::size_t most_cells = 3000;
      const DistributedMesh &mesh = problem.mesh;
      const unsigned int n_points = problem.time.n_points();
      const std::size_t stride =
        mpi::sum(problem.communicator(), mesh.cells.size()) / most_cells + 1;
      std::vector<double> sums(2);
      for (std::size_t i = 0; i < mesh.cells.size(); i += stride)
        if (const Tetrahedron &vertices = mesh.cells[i];
            *std::max_element(vertices.begin(), vertices.end()) < mesh.n_owned())
          {
            std::vector<double> u(3 * n_points);
            std::vector<double> rate(u.size());
            for (const unsigned int vertex : vertices)
              for (std::size_t j = 0; j < u.size(); ++j)
                u[j] += state[problem.index(vertex) + j] / 4;
            for (std::size_t d = 0; d < 3; ++d)
              problem.time.differentiate(&u[d * n_points], &rate[d * n_points]);

            const CellGeometry<double> cell = cell_geometry(mesh.corners(vertices));
            for (std::size_t n = 0; n < n_points; ++n)
              {
                const auto at = [&](const std::vector<double> &values) {
                  return Point{
                    {values[n], values[n_points + n], values[2 * n_points + n]}};
                };
                const double tau = stabilization_time(at(u), problem.constants.viscosity,
                                                      cell.metric, problem.constants);
                sums[0] += cell.volume * tau * norm(at(rate));
                sums[1] += cell.volume * norm(at(u));
              }
          }
      mpi::sum(problem.communicator(), sums);
      return sums[1] > 0 ? sums[0] / sums[1] : 0;
    }

    Spectra
    velocity_spectra(const Problem &problem, const std::vector<double> &state)
    {
      // From one region to the next, the last harmonic's share of the energy halves.
      constexpr unsigned int n_regions = 16;
      const unsigned int n_harmonics = problem.time.n_harmonics();
      std::vector<Complex> coefficients(n_harmonics);
      std::vector<double> energies(n_harmonics);
      std::vector<double> sums(n_regions * n_harmonics + 1);
      for (unsigned int vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
        {
          std::fill(energies.begin(), energies.end(), 0);
          for (unsigned int d = 0; d < 3; ++d)
            {
              problem.time.to_harmonics(&state[problem.index(vertex, d)],
                                        coefficients.data());
              for (unsigned int k = 0; k < n_harmonics; ++k)
                energies[k] += (k == 0 ? 1 : 2) * std::norm(coefficients[k]);
            }
          const double halvings = std::log2(
            std::accumulate(energies.begin() + 1, energies.end(), 0.) / energies.back());
          const unsigned int region =
            halvings >= 0 && halvings < n_regions ? halvings : n_regions - 1;
          const double volume = problem.mesh.vertex_volumes[vertex];
          sums.back() += volume;
          for (unsigned int k = 0; k < n_harmonics; ++k)
            sums[region * n_harmonics + k] += volume * energies[k];
        }
      mpi::sum(problem.communicator(), sums);

      Spectra spectra(n_regions, energies);
      for (unsigned int i = 0; i + 1 < sums.size(); ++i)
        spectra[i / n_harmonics][i % n_harmonics] = sums[i] / sums.back();
      return spectra;
    }
  } // namespace

  Truncation::Truncation(const FlowModel &model,
                         const Problem &problem,
                         const std::vector<double> &state)
    : own_points(problem.n_points)
    , model(model)
    , spectra(velocity_spectra(problem, state))
    , speed(root_mean_square(spectra))
    , speeds(instant_speeds(problem, state))
    , faces(model.roles,
            face_samples(model, problem, state),
            negligible_pressure(model, speed))
    , lag(stabilization_lag(problem, state))
  {
  }

  Errors
  Truncation::errors_with(const unsigned int n_points) const
  {
    const Drivers drivers(model, n_points);
    const unsigned int n_kept = (n_points + 1) / 2;
    const MissingEnergy missing = drivers.missing_in_all(spectra, n_kept);
    const double aliased = relative_size({0, missing.generated}, speed);
    const double ripple = relative_size(
      {missing.driven, generated_share_at_walls * missing.generated}, speed);

    Errors errors;
    errors.velocity = std::max(drivers.unexplained, relative_size(missing, speed));
    errors.flow = worst_curve(faces.flows, drivers, n_kept, false);
    errors.pressure_drop = worst_curve(faces.drops, drivers, n_kept, true);
    errors.tawss =
      rectified_ripple(speeds, std::max(drivers.unexplained, ripple)) +
      aliased_tawss_share * std::min(aliased, std::sqrt(aliased * coarse_aliasing));
    mpi::broadcast(model.mesh.communicator(), errors);
    return errors;
  }

  Errors
  Truncation::all_errors() const
  {
    Errors errors =
      combine([&](const double missed,
                  const double effect) { return std::hypot(missed, effect * lag); },
              errors_with(own_points), lag_effects);
    // The term H w turns the viscous stress's phase, which changes its size in second
    // order.
    errors.tawss += 2 * lag * lag;
    return errors;
  }
} // namespace hb_ns
