// svZeroDSolver's files, as far as the blocks' equations.

#include "boundary/network/network.h"
#include "harness.h"

#include <fstream>

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace hb_ns;
  const std::string file = "network.json";
  std::ofstream(file, std::ios::binary) << std::string(data, data + size);
  for (const network::Use use : {network::Use::alone, network::Use::coupled})
    fuzz::may_refuse([&] {
      Log log;
      const network::Network circuit = network::read_network(file, use, log);
      const std::vector<double> values(circuit.variables.size(), 1);
      network::Equations equations;
      circuit.evaluate(0.3 * circuit.period.value_or(1), values, equations);
      if (equations.rests.size() + circuit.ports.size() != values.size())
        std::abort();
    });
  return 0;
}
