#include "star_model.h"

#include "spectral/time_grid.h"

#include <Eigen/Core>

#include <algorithm>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    /// What R, S and L multiply in one harmonic of an arm's drop.
    using Drivers = Vector3<Complex>;

    std::vector<Drivers>
    drivers_of(const CapSignals &cap, const double period)
    {
      std::vector<double> values = values_of(cap.flow, 4 * cap.flow.size() + 1);
      for (double &flow : values)
        flow *= std::abs(flow);
      const std::vector<Complex> squares = harmonics_of(values);
      std::vector<Drivers> drivers(cap.flow.size());
      for (std::size_t k = 0; k < drivers.size(); ++k)
        drivers[k] = {
          {cap.flow[k], squares[k], Complex(0, 2 * pi * k / period) * cap.flow[k]}};
      return drivers;
    }

    /// The pressure at the centre, as one cap and its arm have it.
    std::vector<Complex>
    pressure_behind(const CapSignals &cap, const StarModel::Arm &arm, const double period)
    {
      const std::vector<Drivers> drivers = drivers_of(cap, period);
      std::vector<Complex> pressure = cap.pressure;
      for (std::size_t k = 0; k < pressure.size(); ++k)
        pressure[k] +=
          dot(Point{{arm.resistance, arm.stenosis, arm.inductance}}, drivers[k]);
      return pressure;
    }

    /// The mean square of the caps' disagreement about the centre.
    double
    disagreement(const StarModel &model,
                 const std::vector<CapSignals> &caps,
                 const double period)
    {
      const std::vector<Complex> centre = model.centre_pressure(caps, period);
      double sum = 0;
      for (std::size_t i = 0; i < caps.size(); ++i)
        {
          const std::vector<Complex> own =
            pressure_behind(caps[i], model.arms[i], period);
          for (std::size_t k = 0; k < own.size(); ++k)
            sum += (k == 0 ? 1 : 2) * std::norm(own[k] - centre[k]);
        }
      return sum;
    }

    /// Minimises x . (A x / 2 - b) over x >= 0, one coordinate at a time.
    void
    minimize_nonnegative(const Eigen::MatrixXd &matrix,
                         const Eigen::VectorXd &right_side,
                         Eigen::VectorXd &x)
    {
      constexpr unsigned int n_sweeps = 3000;
      for (unsigned int sweep = 0; sweep < n_sweeps; ++sweep)
        for (Eigen::Index i = 0; i < x.size(); ++i)
          if (matrix(i, i) > 0)
            x[i] =
              std::max(0., x[i] + (right_side[i] - matrix.col(i).dot(x)) / matrix(i, i));
    }
  } // namespace

  StarModel
  StarModel::of_tubes(const std::vector<double> &areas,
                      const double volume,
                      const double density,
                      const double viscosity)
  {
    const double length = volume / std::accumulate(areas.begin(), areas.end(), 0.);
    StarModel model;
    for (const double area : areas)
      model.arms.push_back(
        {8 * pi * viscosity * length / (area * area), 0, density * length / area});
    return model;
  }

  std::vector<Complex>
  StarModel::centre_pressure(const std::vector<CapSignals> &caps,
                             const double period) const
  {
    std::vector<Complex> mean(caps.at(0).pressure.size());
    for (std::size_t i = 0; i < caps.size(); ++i)
      {
        const std::vector<Complex> own = pressure_behind(caps[i], arms[i], period);
        for (std::size_t k = 0; k < mean.size(); ++k)
          mean[k] += own[k] / static_cast<double>(caps.size());
      }
    return mean;
  }

  StarModel
  StarModel::fitted_to(const std::vector<CapSignals> &caps, const double period) const
  {
    // The mean decides how the flow splits, though inertia makes the harmonics' drops far
    // larger.
    constexpr double weight_of_mean = 20;
    constexpr double weight_of_guess = 1e-3;

    const std::size_t n_caps = caps.size();
    StarModel fitted = *this;
    std::fill(fitted.arms.begin(), fitted.arms.end(), Arm{0, 0, 0});
    const std::vector<Complex> mean_pressure = fitted.centre_pressure(caps, period);
    const double to_explain = disagreement(fitted, caps, period);

    std::vector<std::vector<Drivers>> drivers(n_caps);
    Eigen::VectorXd values(3 * n_caps);
    for (std::size_t i = 0; i < n_caps; ++i)
      {
        drivers[i] = drivers_of(caps[i], period);
        values.segment<3>(3 * i) << arms[i].resistance, arms[i].stenosis,
          arms[i].inductance;
      }

    // The normal equations, with the centre's pressure eliminated.
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(values.size(), values.size());
    Eigen::VectorXd right_side = Eigen::VectorXd::Zero(values.size());
    for (std::size_t k = 0; k < mean_pressure.size(); ++k)
      for (std::size_t row = 0; row < 3 * n_caps; ++row)
        {
          const Complex tested =
            (k == 0 ? weight_of_mean : 2) * std::conj(drivers[row / 3][k][row % 3]);
          right_side[row] +=
            (tested * (mean_pressure[k] - caps[row / 3].pressure[k])).real();
          for (std::size_t column = 0; column < 3 * n_caps; ++column)
            matrix(row, column) += ((row / 3 == column / 3 ? 1 : 0) - 1. / n_caps) *
                                   (tested * drivers[column / 3][k][column % 3]).real();
        }
    // One run cannot tell well which arm has what share of a drop. So the guess keeps its
    // proportions,
    // with one factor on all resistances and one on all inductances.
    Eigen::MatrixXd kinds = Eigen::MatrixXd::Zero(values.size(), 3);
    for (Eigen::Index row = 0; row < values.size(); ++row)
      kinds(row, row % 3) = values[row];
    Eigen::VectorXd factors = Eigen::VectorXd::Ones(3);
    minimize_nonnegative(kinds.transpose() * matrix * kinds,
                         kinds.transpose() * right_side, factors);
    values = kinds * factors;

    right_side += weight_of_guess * matrix.diagonal().cwiseProduct(values);
    matrix.diagonal() *= 1 + weight_of_guess;
    minimize_nonnegative(matrix, right_side, values);

    for (std::size_t i = 0; i < n_caps; ++i)
      {
        fitted.arms[i] = {values[3 * i], values[3 * i + 1], values[3 * i + 2]};
        const std::vector<double> flows =
          values_of(caps[i].flow, 4 * caps[i].flow.size() + 1);
        for (const double flow : flows)
          fitted.arms[i].mean_size_of_flow += std::abs(flow) / flows.size();
      }
    fitted.fit_error =
      to_explain > 0 ? std::sqrt(disagreement(fitted, caps, period) / to_explain) : 0;
    return fitted;
  }

  WindkesselValues
  WindkesselValues::like(const Outlet &outlet, const double period)
  {
    const double total = std::max(outlet.impedance(0).real(), 0.);
    const double proximal = std::clamp(outlet.impedance(100'000).real(), 0., total);
    const Complex of_capacitor = outlet.impedance(1) - proximal;
    if (total - proximal <= 1e-9 * total || of_capacitor == 0.)
      return {total, 0, 0};
    return {proximal, std::max((1. / of_capacitor).imag(), 0.) * period / (2 * pi),
            total - proximal};
  }
} // namespace hb_ns
