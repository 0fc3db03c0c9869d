#pragma once

#include "base/parallel/failure.h"
#include "base/simd/dual.h"

#include <hb_ns/equations/fluid.h>

/// @file A viscosity model as a function of the squared shear rate, for each kind of
/// number.
namespace hb_ns
{
  /// Other ranks wait for this one's cell loop, so a plugin's exception must wait too.
  inline ViscosityModel::Value
  evaluate_model(const ViscosityModel &model, const double shear_rate)
  {
    try
      {
        if (!mpi::postponed_failure)
          return model.at(shear_rate);
      }
    catch (...)
      {
        mpi::postponed_failure = std::current_exception();
      }
    return {1, 0};
  }

  inline double
  viscosity_at(const ViscosityModel &model, const double shear_rate_squared)
  {
    return evaluate_model(model, std::sqrt(shear_rate_squared)).viscosity;
  }

  inline Dual<double>
  viscosity_at(const ViscosityModel &model, const Dual<double> &shear_rate_squared)
  {
    const double shear_rate = std::sqrt(shear_rate_squared.value);
    const auto [viscosity, slope] = evaluate_model(model, shear_rate);
    return {viscosity, shear_rate > 0
                         ? slope / (2 * shear_rate) * shear_rate_squared.derivative
                         : 0};
  }

  template <typename Scalar, unsigned int width>
  Pack<Scalar, width>
  viscosity_at(const ViscosityModel &model, const Pack<Scalar, width> &shear_rate_squared)
  {
    Pack<Scalar, width> viscosity{};
    for (unsigned int lane = 0; lane < width; ++lane)
      viscosity.lanes[lane] = viscosity_at(model, shear_rate_squared[lane]);
    return viscosity;
  }
} // namespace hb_ns
