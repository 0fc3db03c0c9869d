#pragma once

#include <hb_ns/base/vector3.h>

#include <functional>
#include <map>
#include <optional>
#include <string>

namespace hb_ns
{
  /**
   * Something that the flow carries: the periodic solution c of
   * dc/dt + u . grad c - div(D grad c) = f. Walls are tight. What comes back in through
   * an outlet has the mean value of what left by it.
   */
  struct CarriedScalar
  {
    /// A cell at one instant.
    struct Place
    {
      Point centre;
      double time;
      /// mu sqrt(2 D : D).
      double shear_stress;
    };

    /// That of its array in the volume files. The summary has
    /// `faces.<outlet>.mean_<name>`.
    std::string name;
    /// f; zero if it is empty. Every rank calls it.
    std::function<double(const Place &)> source = {};
    /// The value of what enters, by the inlet's name; zero for those left out.
    std::map<std::string, double> inlet_values = {};
    /// D; by default Transport/Diffusivity.
    std::optional<double> diffusivity = {};
  };
} // namespace hb_ns
