#include "profiled_inflow.h"

#include "cap_profile.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  Entry
  ProfiledInflow::profile_entry()
  {
    return {"Profile", "parabolic",
            "parabolic, plug or womersley, on a cap of any shape."};
  }

  ProfiledInflow::ProfiledInflow(const ConditionInput &input)
    : shape(input.section().choice("Profile", {"parabolic", "plug", "womersley"}))
    , frequency(2 * pi / input.period())
  {
  }

  void
  ProfiledInflow::place(const Patch &patch,
                        const std::vector<Neighbour> &neighbours,
                        const double kinematic_viscosity,
                        ConditionInput &input)
  {
    cap = &patch;
    viscosity = kinematic_viscosity;
    const Point area_vector = patch.area_vector();
    if (const std::string pieces = patch.separate_pieces();
        !pieces.empty() && norm(area_vector) < 0.5 * patch.area)
      input.section().reject(pieces +
                             " They face different ways, so a flow through them "
                             "has no direction. Give each cap a label of its own.");
    if (norm(area_vector) < 0.5 * patch.area)
      input.section().reject(
        fmt::format("The face '{}' is far from flat, so a flow through it has no "
                    "direction. Choose a cap, or the type velocity.",
                    patch.name));
    inward = (-1 / norm(area_vector)) * area_vector;

    fixed = shape == "plug" ? std::vector<bool>(neighbours.size()) : patch.rim();
    for (unsigned int v = 0; v < fixed.size(); ++v)
      fixed[v] = fixed[v] || neighbours[v] != Neighbour::none;
    if (std::find(fixed.begin(), fixed.end(), false) == fixed.end())
      input.section().reject(fmt::format("Every vertex of the face '{}' lies on its rim, "
                                         "so nothing can flow in. Refine the mesh there.",
                                         patch.name));
  }

  std::vector<Vector3<Complex>>
  ProfiledInflow::harmonic(const unsigned int k) const
  {
    std::vector<Vector3<Complex>> velocity;
    for (const Complex &speed : profile(k))
      velocity.push_back((factor * flow().coefficient(k) * speed) * inward);
    return velocity;
  }

  std::vector<Point>
  ProfiledInflow::at(const double time) const
  {
    // Harmonics beyond the first `n_own` share one profile, which keeps the flux
    // exact.
    const unsigned int n_own = shape == "womersley" && flow().range() > 0 ? 64 : 0;
    std::vector<double> speeds(fixed.size());
    const auto add = [&](const unsigned int k, const Complex &part) {
      const std::vector<Complex> &unit_speeds = profile(k);
      for (unsigned int v = 0; v < speeds.size(); ++v)
        speeds[v] += (part * unit_speeds[v]).real();
    };
    double rest = flow().value(time);
    for (unsigned int k = 0; k < n_own; ++k)
      {
        const Complex part =
          flow().coefficient(k) * std::polar(k == 0 ? 1. : 2., k * frequency * time);
        add(k, part);
        rest -= part.real();
      }
    add(n_own, rest);

    std::vector<Point> velocity(speeds.size());
    for (unsigned int v = 0; v < speeds.size(); ++v)
      velocity[v] = (factor * speeds[v]) * inward;
    return velocity;
  }

  /// The inward speeds that carry a discrete flux of 1 in a harmonic.
  const std::vector<Complex> &
  ProfiledInflow::profile(const unsigned int harmonic) const
  {
    const unsigned int k = shape == "womersley" ? harmonic : 0;
    std::vector<Complex> &speeds = profiles[k];
    if (!speeds.empty())
      return speeds;

    if (shape == "plug")
      for (const bool is_fixed : fixed)
        speeds.emplace_back(is_fixed ? 0 : 1);
    else
      speeds = developed_profile(*cap, fixed, k * frequency / viscosity);
    Complex flux = 0;
    for (unsigned int v = 0; v < speeds.size(); ++v)
      flux -= speeds[v] * dot(inward, cap->vertex_normals[v]);
    for (Complex &speed : speeds)
      speed /= flux;
    return speeds;
  }

} // namespace hb_ns
