#include <hb_ns/boundary/outlet_model.h>

namespace hb_ns
{
  namespace
  {
    class Windkessel : public Circuit
    {
    public:
      static Entries
      entries()
      {
        return distal_pressure_entries().after(
          {{"Proximal resistance", "", "Rp, between the face and the capacitance."},
           {"Capacitance", "", "C, the compliance of the vessels downstream."},
           {"Distal resistance", "",
            "Rd, between the capacitance and the distal pressure."}});
      }

      explicit Windkessel(ConditionInput &input)
        : Circuit(input)
      {
        const double proximal = input.resistance("Proximal resistance");
        const double distal = input.resistance("Distal resistance");
        const double time_constant = distal * input.capacitance("Capacitance");
        set_law({1, time_constant}, {proximal + distal, proximal * time_constant});
        add_pressure({1}, input.waveform(distal_pressure_entries()));
      }
    };

    const bool registered_rcr = Conditions::add<Windkessel>(
      "rcr", "The three-element Windkessel: P = Rp Q + (Rd Q + Pd) / (1 + s Rd C).");
  } // namespace
} // namespace hb_ns
