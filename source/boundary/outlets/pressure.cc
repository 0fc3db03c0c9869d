#include <hb_ns/boundary/outlet_model.h>

namespace hb_ns
{
  namespace
  {
    class Pressure : public Circuit
    {
    public:
      static WaveformEntries
      pressure()
      {
        return {"Pressure",           "Waveform",      "Table",
                dimensions::pressure, "The pressure.", ""};
      }

      static Entries
      entries()
      {
        return pressure().after({});
      }

      explicit Pressure(ConditionInput &input)
        : Circuit(input)
      {
        add_pressure({1}, input.waveform(pressure()));
      }
    };

    const bool registered_pressure = Conditions::add<Pressure>(
      "pressure", "A given pressure, as a normal traction. Fluid may leave or enter.");
  } // namespace
} // namespace hb_ns
