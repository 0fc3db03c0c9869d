#include "network_table.h"

#include "encoding.h"

#include <fmt/core.h>

namespace hb_ns
{
  std::string
  network_table(const std::vector<network::NetworkCurve> &curves, const double period)
  {
    std::string table = "time";
    for (const network::NetworkCurve &curve : curves)
      table += ',' + csv_cell(curve.name);
    for (unsigned int step = 0; step < network::Orbit::n_steps; ++step)
      {
        table += fmt::format("\n{:.12g}", period * step / network::Orbit::n_steps);
        for (const network::NetworkCurve &curve : curves)
          table += fmt::format(",{:.10g}", curve.values[step]);
      }
    return table + '\n';
  }
} // namespace hb_ns
