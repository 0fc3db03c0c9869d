#include "cap_profile.h"

#include <hb_ns/boundary/velocity_condition.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    WaveformEntries
    flow_entries()
    {
      return {
        "Flow", "Waveform", "Table", dimensions::flow, "The flow rate, positive inwards.",
        ""};
    }

    /// 1 if the data count inflow as positive, else -1.
    double
    inward_sign(const Waveform &flow, ConditionInput &input)
    {
      const Section &section = input.section();
      const std::string direction =
        section.choice("Positive direction", {"auto", "in", "out"});
      if (direction != "auto" || section.has("Flow"))
        return direction == "out" ? -1 : 1;

      const double mean = flow.coefficient(0).real();
      if (std::abs(mean) < 0.05 * flow.range() / 2)
        section.reject(
          "The waveform's mean is under 5 % of its amplitude, so its sign does "
          "not tell which way is in. Set 'Positive direction' to in or out.");
      return mean < 0 ? -1 : 1;
    }

    class Inflow : public VelocityCondition
    {
    public:
      static Entries
      entries()
      {
        return flow_entries().after(
          {{"Profile", "parabolic",
            "parabolic, plug or womersley, on a cap of any shape."},
           {"Scale", "1", "A factor on the flow."},
           {"Positive direction", "auto",
            "Which way positive values flow: in, out, or auto, with which a file's mean "
            "flow enters."}});
      }

      explicit Inflow(ConditionInput &input)
        : flow(input.waveform(flow_entries()))
        , shape(input.section().choice("Profile", {"parabolic", "plug", "womersley"}))
        , frequency(2 * pi / input.period())
        , sign(inward_sign(flow, input))
        , factor(sign * input.section().number("Scale") * input.share())
      {
      }

      void
      place(const Patch &patch,
            const std::vector<Neighbour> &neighbours,
            const double kinematic_viscosity,
            ConditionInput &input) override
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
          input.section().reject(
            fmt::format("Every vertex of the face '{}' lies on its rim, "
                        "so nothing can flow in. Refine the mesh there.",
                        patch.name));
      }

      std::vector<Vector3<Complex>>
      harmonic(const unsigned int k) const override
      {
        std::vector<Vector3<Complex>> velocity;
        for (const Complex &speed : profile(k))
          velocity.push_back((factor * flow.coefficient(k) * speed) * inward);
        return velocity;
      }

      std::vector<Point>
      at(const double time) const override
      {
        // Harmonics beyond the first `n_own` share one profile, which keeps the flux
        // exact.
        const unsigned int n_own = shape == "womersley" && flow.range() > 0 ? 64 : 0;
        std::vector<double> speeds(fixed.size());
        const auto add = [&](const unsigned int k, const Complex &part) {
          const std::vector<Complex> &unit_speeds = profile(k);
          for (unsigned int v = 0; v < speeds.size(); ++v)
            speeds[v] += (part * unit_speeds[v]).real();
        };
        double rest = flow.value(time);
        for (unsigned int k = 0; k < n_own; ++k)
          {
            const Complex part =
              flow.coefficient(k) * std::polar(k == 0 ? 1. : 2., k * frequency * time);
            add(k, part);
            rest -= part.real();
          }
        add(n_own, rest);

        std::vector<Point> velocity(speeds.size());
        for (unsigned int v = 0; v < speeds.size(); ++v)
          velocity[v] = (factor * speeds[v]) * inward;
        return velocity;
      }

      bool
      has_priority() const override
      {
        return true;
      }

      std::string
      describe(unsigned int, Log &) const override
      {
        return fmt::format("{} profile; {} values flow in", shape,
                           sign < 0 ? "negative" : "positive");
      }

    private:
      /// The inward speeds that carry a discrete flux of 1 in a harmonic.
      const std::vector<Complex> &
      profile(const unsigned int harmonic) const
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

      Waveform flow;
      std::string shape;
      double frequency;
      double sign;
      double factor;

      const Patch *cap = nullptr;
      double viscosity = 0;
      Point inward{};
      std::vector<bool> fixed;
      mutable std::map<unsigned int, std::vector<Complex>> profiles;
    };

    const bool registered_inflow = Conditions::add<Inflow>(
      "inflow",
      "A flow rate through a cap, along its mean normal. The discrete flux equals the "
      "waveform to round-off.");
  } // namespace
} // namespace hb_ns
