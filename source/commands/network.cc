
#include "arguments.h"
#include "results/files/network_table.h"
#include "results/files/run_folder.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    /// Prints the periodic state's means and extremes, and writes network.csv.
    void
    solve_network(const std::string &file, const std::string &folder)
    {
      Log log(true);
      const network::Network circuit =
        network::read_network(file, network::Use::alone, log);
      require_writable_folder(folder);
      if (std::filesystem::exists(newest_checkpoint(folder)) &&
          std::filesystem::exists(folder + "/network.csv"))
        throw InputError(
          folder + " holds the network.csv of a 3D run. Give --output another folder.");
      network::Orbit orbit(circuit);
      orbit.find();

      const double period = circuit.period.value_or(1);
      log.print(fmt::format("{}: {} blocks, period {:g}; periodic after {} cycles", file,
                            circuit.blocks.size(), period, orbit.n_cycles));
      const std::vector<network::NetworkCurve> curves = curves_of(circuit, orbit);
      std::size_t width = 0;
      for (const network::NetworkCurve &curve : curves)
        width = std::max(width, curve.name.size());
      log.print(fmt::format("  {:{}}  {:>12}  {:>12}  {:>12}", "", width, "Mean",
                            "Lowest", "Highest"));
      for (const auto &[name, kind, values] : curves)
        log.print(
          fmt::format("  {:{}}  {:12.5g}  {:12.5g}  {:12.5g}", name, width,
                      std::accumulate(values.begin(), values.end(), 0.) / values.size(),
                      *std::min_element(values.begin(), values.end()),
                      *std::max_element(values.begin(), values.end())));
      StagedFolder stage(folder, ".hb_ns-network", {file});
      stage.add("network.csv", network_table(curves, period));
      stage.commit(log);
      log.print("The curves are in " + folder + "/network.csv, in the file's units.");
    }

    bool
    network_command(const Arguments &arguments, MPI_Comm ranks)
    {
      mpi::on_root(ranks, [&] {
        solve_network(arguments.paths[0],
                      arguments.output.empty() ? "output" : arguments.output);
      });
      return true;
    }

    // It takes about a second, so a signal lets it end.
    const bool registered_network = add_command({"network",
                                                 "FILE.json",
                                                 {"output"},
                                                 "solve a lumped network alone",
                                                 network_command,
                                                 true});
  } // namespace
} // namespace hb_ns
