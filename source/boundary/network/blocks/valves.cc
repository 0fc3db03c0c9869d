#include "boundary/network/block.h"

namespace hb_ns::network
{
  namespace
  {
    template <bool is_smooth>
    class Valve : public Block
    {
    public:
      static Entries
      entries()
      {
        Entries all = {{"Rmin", "", "When open."}, {"Rmax", "", "When shut."}};
        if (is_smooth)
          all.push_back({"Steepness", "", "b in tanh b (P2 - P1)."});
        return all;
      }

      explicit Valve(BlockInput &input)
        : in(input.inlet())
        , out(input.outlet())
        , open(input.number("Rmin", Range::positive))
        , shut(input.number("Rmax", Range::positive))
        , steepness(is_smooth ? input.number("Steepness") : 0)
      {
        input.record("Q_" + input.name(), in.flow);
      }

      void
      add_equations(Equations &y) const override
      {
        const Term drop = y[in.pressure] - y[out.pressure];
        const double tanh = is_smooth        ? std::tanh(steepness * drop.value)
                            : drop.value > 0 ? 1
                                             : -1;
        const Term closure =
          drop.mapped((1 - tanh) / 2, -steepness * (1 - tanh * tanh) / 2);
        y.add(y[in.flow] - drop / (open + (shut - open) * closure));
        y.add(y[out.flow] - y[in.flow]);
      }

    private:
      Wire in;
      Wire out;
      double open;
      double shut;
      double steepness;
    };

    const bool registered_valves =
      Blocks::add<Valve<true>>("ValveTanh",
                               "A resistance that goes smoothly from Rmin to Rmax as the "
                               "pressure drop turns.") &&
      Blocks::add<Valve<false>>("PiecewiseValve",
                                "Rmin while the pressure falls along it, else Rmax.");
  } // namespace
} // namespace hb_ns::network
