#pragma once

#include <hb_ns/base/registry.h>

#include <memory>

namespace hb_ns
{
  /// A plugin that gives the viscosity at a shear rate sqrt(2 D : D).
  class ViscosityModel
  {
  public:
    struct Value
    {
      double viscosity;
      /// The derivative with respect to the shear rate.
      double slope;
    };

    virtual ~ViscosityModel() = default;

    /// Must be finite and positive at every rate, zero too.
    virtual Value
    at(double shear_rate) const = 0;

    /// The value for Reynolds numbers, inflow profiles and the first guess: that at high
    /// shear.
    virtual double
    nominal() const = 0;

    virtual bool
    is_constant() const
    {
      return false;
    }
  };

  using ViscosityModels = Registry<ViscosityModel, const Section &, const Units &>;

  struct Fluid
  {
    double density;
    std::shared_ptr<const ViscosityModel> viscosity;
  };

  /// Declares and reads the Fluid subsection.
  Fluid
  read_fluid(Section &section, const Units &units);

  /// The entries of that subsection which every viscosity model has.
  Entries
  fluid_entries();
} // namespace hb_ns
