#include <hb_ns/boundary/outlet_model.h>

namespace hb_ns
{
  namespace
  {
    class Resistance : public Circuit
    {
    public:
      static Entries
      entries()
      {
        return distal_pressure_entries().after({{"Resistance", "", "R."}});
      }

      explicit Resistance(ConditionInput &input)
        : Circuit(input)
      {
        set_law({1}, {input.resistance("Resistance")});
        add_pressure({1}, input.waveform(distal_pressure_entries()));
      }
    };

    const bool registered_resistance =
      Conditions::add<Resistance>("resistance", "A resistance: P = R Q + Pd.");
  } // namespace
} // namespace hb_ns
