#include <hb_ns/solvers/harmonic/truncation.h>
#include <hb_ns/spectral/truncation_estimate.h>

#include <numeric>

namespace hb_ns
{
  std::vector<double>
  velocity_spectrum(const Problem &problem, const std::vector<double> &state)
  {
    const TimeGrid &time = problem.time;
    std::vector<Complex> coefficients(time.n_harmonics());
    std::vector<double> sums(time.n_harmonics() + 1);
    for (unsigned int vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
      {
        const double volume = problem.mesh.vertex_volumes[vertex];
        sums.back() += volume;
        for (unsigned int d = 0; d < 3; ++d)
          {
            time.to_harmonics(&state[problem.index(vertex, d)], coefficients.data());
            for (unsigned int k = 0; k < coefficients.size(); ++k)
              sums[k] += (k == 0 ? 1 : 2) * volume * std::norm(coefficients[k]);
          }
      }
    mpi::sum(problem.communicator(), sums);
    std::vector<double> spectrum(sums.begin(), sums.end() - 1);
    for (double &energy : spectrum)
      energy /= sums.back();
    return spectrum;
  }

  double
  velocity_truncation(const FlowModel &model,
                      const std::vector<double> &spectrum,
                      unsigned int n_points)
  {
    auto s = spectrum;
    const double t = std::accumulate(s.begin(), s.end(), 0.);
    for (double &e : s)
      e = t > 0 ? e / t : 0;
    return estimate_truncation_error(s, model.truncation_error(n_points));
  }

  Errors
  estimate_errors(const FlowModel &model,
                  const Problem &problem,
                  const std::vector<double> &,
                  const std::vector<double> &spectrum)
  {
    return {velocity_truncation(model, spectrum, problem.time.n_points()), 0, 0, 0};
  }
} // namespace hb_ns
