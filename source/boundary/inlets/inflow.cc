#include "profiled_inflow.h"
#include "velocity_condition.h"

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

    class Inflow : public ProfiledInflow
    {
    public:
      static Entries
      entries()
      {
        return flow_entries().after(
          {profile_entry(),
           {"Scale", "1", "A factor on the flow."},
           {"Positive direction", "auto",
            "Which way positive values flow: in, out, or auto, with which a file's mean "
            "flow enters."}});
      }

      explicit Inflow(ConditionInput &input)
        : ProfiledInflow(input)
        , data(input.waveform(flow_entries()))
        , sign(inward_sign(data, input))
      {
        factor = sign * input.section().number("Scale") * input.share();
      }

      std::string
      describe(unsigned int, Log &) const override
      {
        return fmt::format("{} profile; {} values flow in", shape,
                           sign < 0 ? "negative" : "positive");
      }

    private:
      const Waveform &
      flow() const override
      {
        return data;
      }

      Waveform data;
      double sign;
    };

    const bool registered_inflow = Conditions::add<Inflow>(
      "inflow",
      "A flow rate through a cap, along its mean normal. The discrete flux equals the "
      "waveform to round-off.");
  } // namespace
} // namespace hb_ns
