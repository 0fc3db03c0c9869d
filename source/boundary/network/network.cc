#include "network.h"

#include <fmt/core.h>

namespace hb_ns::network
{
  namespace
  {
    Wire
    only_wire(const BlockInput &input,
              const std::vector<Wire> &wires,
              const std::string &end)
    {
      if (wires.empty())
        input.reject(fmt::format(
          "its {} is a loose end. Connect it to a block or a boundary condition.", end));
      if (wires.size() > 1)
        input.reject(
          fmt::format("{} blocks are connected to its {}. Join them in a junction.",
                      wires.size(), end));
      return wires[0];
    }
  } // namespace

  Wire
  BlockInput::inlet() const
  {
    return only_wire(*this, inlets, "inlet");
  }

  Wire
  BlockInput::outlet() const
  {
    return only_wire(*this, outlets, "outlet");
  }

  unsigned int
  Network::add_variable(const std::string &name, const Kind kind)
  {
    variables.push_back({name, kind});
    return variables.size() - 1;
  }

  void
  Network::evaluate(const double time,
                    const std::vector<double> &values,
                    Equations &equations) const
  {
    equations.time = time;
    equations.period = period.value_or(1);
    equations.values = &values;
    equations.stores.clear();
    equations.rests.clear();
    equations.entries.clear();
    for (const auto &block : blocks)
      block->add_equations(equations);
  }
} // namespace hb_ns::network
