#include <hb_ns/boundary/outlet_model.h>

namespace hb_ns
{
  namespace
  {
    class Coronary : public Circuit
    {
    public:
      static WaveformEntries
      squeeze()
      {
        return {"Intramyocardial pressure",
                "Waveform",
                "Table",
                dimensions::pressure,
                "Pim, with which the heart muscle squeezes its vessels.",
                ""};
      }

      static Entries
      entries()
      {
        return distal_pressure_entries().after(squeeze().after(
          {{"Arterial resistance", "", "Ra, next to the face."},
           {"Arterial capacitance", "", "Ca, after Ra, to ground."},
           {"Microvascular resistance", "", "Ram, between the two capacitances."},
           {"Intramyocardial capacitance", "",
            "Cim, after Ram, to the intramyocardial pressure."},
           {"Venous resistance", "", "Rv, from Cim to the distal pressure."}}));
      }

      explicit Coronary(ConditionInput &input)
        : Circuit(input)
      {
        const double ra = input.resistance("Arterial resistance");
        const double ca = input.capacitance("Arterial capacitance");
        const double ram = input.resistance("Microvascular resistance");
        const double cim = input.capacitance("Intramyocardial capacitance");
        const double rv = input.resistance("Venous resistance");
        set_law({1, ram * ca + rv * (ca + cim), ca * cim * ram * rv},
                {ra + ram + rv, ra * ca * (ram + rv) + cim * rv * (ra + ram),
                 ca * cim * ra * ram * rv});
        add_pressure({0, cim * rv}, input.waveform(squeeze()));
        add_pressure({1}, input.waveform(distal_pressure_entries()));
      }
    };

    const bool registered_coronary = Conditions::add<Coronary>(
      "coronary",
      "A coronary bed: Ra, then Ca to ground, Ram, then Cim to the intramyocardial "
      "pressure, then Rv to the distal pressure.");
  } // namespace
} // namespace hb_ns
