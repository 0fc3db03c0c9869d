#include "boundary/network/block.h"

namespace hb_ns::network
{
  namespace
  {
    class Junction : public Block
    {
    public:
      static Entries
      entries()
      {
        return {};
      }

      explicit Junction(BlockInput &input)
        : inlets(input.inlets)
        , outlets(input.outlets)
      {
        if (inlets.empty() || outlets.empty())
          input.reject(
            "it is a loose end. Connect a block to its inlet and one to its outlet.");
      }

      void
      add_equations(Equations &y) const override
      {
        Term outflow;
        for (std::size_t i = 0; i < inlets.size(); ++i)
          {
            outflow += -1. * y[inlets[i].flow];
            if (i > 0)
              y.add(y[inlets[i].pressure] - y[inlets[0].pressure]);
          }
        for (std::size_t i = 0; i < outlets.size(); ++i)
          {
            outflow += y[outlets[i].flow];
            add_branch(i, y[outlets[i].flow],
                       y[outlets[i].pressure] - y[inlets[0].pressure], y);
          }
        y.add(outflow);
      }

    private:
      virtual void
      add_branch(std::size_t /*outlet*/,
                 const Term & /*flow*/,
                 const Term &rise,
                 Equations &y) const
      {
        y.add(rise);
      }

      std::vector<Wire> inlets;
      std::vector<Wire> outlets;
    };

    class VesselJunction : public Junction
    {
    public:
      static Entries
      entries()
      {
        return {{"R_poiseuille", "", "R, for each outlet."},
                {"L", "0", "Likewise."},
                {"stenosis_coefficient", "0", "S, likewise."},
                {"C", "0", "Only zero."}};
      }

      explicit VesselJunction(BlockInput &input)
        : Junction(input)
        , resistances(input.numbers("R_poiseuille"))
        , inductances(input.numbers("L"))
        , stenoses(input.numbers("stenosis_coefficient"))
      {
        input.inlet();
        if (input.number("C") != 0)
          input.reject("a junction has no capacitance. Move its C to a vessel.");
      }

    private:
      void
      add_branch(const std::size_t outlet,
                 const Term &flow,
                 const Term &rise,
                 Equations &y) const override
      {
        y.add(inductances[outlet] * flow,
              rise + friction(resistances[outlet], stenoses[outlet], flow));
      }

      std::vector<double> resistances;
      std::vector<double> inductances;
      std::vector<double> stenoses;
    };

    const bool registered_junctions =
      Blocks::add<Junction>("NORMAL_JUNCTION", "One pressure, and the flows balance.") &&
      Blocks::add<VesselJunction>("BloodVesselJunction",
                                  "R + S abs(Q) and L from the inlet to each outlet.");
  } // namespace
} // namespace hb_ns::network
