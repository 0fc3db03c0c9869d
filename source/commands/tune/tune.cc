#include "tuning_targets.h"

#include <hb_ns/base/text/text.h>
#include <hb_ns/commands/tune/tune.h>
#include <hb_ns/results/files/output_folder.h>
#include <hb_ns/results/sampling.h>

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace hb_ns
{
  namespace
  {
    constexpr unsigned int most_tuning_solves = 12;

    OutletNetwork
    network_of(const Case &run, const PeriodicField &flow, const TuningTargets &targets)
    {
      const Mesh &mesh = run.geometry()->mesh;
      const BoundaryConditions &conditions = run.boundary_conditions();
      OutletNetwork network{2 * pi / flow.period, {}, {}, targets.windkessels};
      const Waveform pressure = face_pressure(mesh, targets.pressure_face).of(flow);
      for (unsigned int k = 0; k < flow.n_harmonics; ++k)
        network.pressure.push_back(pressure.coefficient(k));

      for (unsigned int face = 0; face < mesh.faces.size(); ++face)
        if (conditions.role(face) == FaceRole::outlet)
          {
            OutletNetwork::Branch &branch = network.branches.emplace_back();
            for (unsigned int i = 0; i < targets.faces.size(); ++i)
              if (std::count(targets.faces[i].begin(), targets.faces[i].end(), face) > 0)
                branch.group = i;
            const Waveform outflow = face_flow(mesh, face).of(flow);
            for (unsigned int k = 0; k < flow.n_harmonics; ++k)
              {
                branch.flow.push_back(outflow.coefficient(k));
                branch.impedance.push_back(conditions.outlet(face).impedance(k));
                branch.source.push_back(conditions.outlet(face).source(k));
              }
            const Complex drop = network.pressure[0] -
                                 branch.impedance[0] * branch.flow[0] - branch.source[0];
            branch.vessel_resistance = std::abs(drop / branch.flow[0]);
          }
      return network;
    }

    double
    largest_miss(const Measurements &found, const Measurements &targets)
    {
      double largest = 0;
      for (const double miss : relative_misses(found, targets))
        largest = std::abs(miss) <= largest ? largest : std::abs(miss);
      return largest;
    }

    std::string
    describe_measurements(const Measurements &found,
                          const TuningTargets &targets,
                          const Units &units)
    {
      std::vector<std::string> parts;
      for (const auto &[name, pressure] :
           {std::pair("systolic", found.systolic), {"diastolic", found.diastolic}})
        if (pressure)
          parts.push_back(
            fmt::format("{} {:.4g} mmHg", name, *pressure / units.size_of("mmHg")));
      for (unsigned int i = 0; i < targets.names.size(); ++i)
        if (targets.values.splits[i])
          parts.push_back(
            fmt::format("{} {:.3g} %", targets.names[i], 100 * *found.splits[i]));
      return join(parts);
    }

    void
    set_windkessels(Section &parameters,
                    const std::vector<std::string> &names,
                    const std::vector<WindkesselValues> &values)
    {
      for (unsigned int i = 0; i < names.size(); ++i)
        for (const auto &[entry, value] :
             {std::pair("Proximal resistance", values[i].proximal),
              {"Capacitance", values[i].capacitance},
              {"Distal resistance", values[i].distal}})
          parameters.subsection("Boundaries")
            .subsection(names[i])
            .set(entry, fmt::format("{:.6g}", value), "the tuning");
    }
  } // namespace

  bool
  tune_outlets(Section parameters, const std::string &targets_file, MPI_Comm communicator)
  {
    Log terminal(mpi::is_root(communicator));
    std::shared_ptr<Geometry> geometry;
    SavedState last;
    double last_miss = std::numeric_limits<double>::infinity();
    for (unsigned int solve = 1;; ++solve)
      {
        Log log;
        Case run(parameters, communicator, log, geometry);
        geometry = run.geometry();
        std::optional<TuningTargets> targets;
        mpi::on_root(communicator, [&] { targets.emplace(targets_file, run); });
        if (solve == 1 && targets)
          terminal.print("Targets: " + describe_measurements(targets->values, *targets,
                                                             run.settings().units));
        run.start_from_neighbour(std::move(last));
        const Solution &solution = run.solve();
        last = {solution.flow, solution.method};

        double miss = 0;
        bool is_met = false;
        mpi::on_root(communicator, [&] {
          const OutletNetwork network = network_of(run, solution.flow, *targets);
          const Measurements found = network.predict(network.windkessels);
          miss = largest_miss(found, targets->values);
          is_met = miss <= targets->tolerance && run.has_succeeded();
          terminal.print(fmt::format(
            "Solve {}: {}; largest miss {:.2g} %", solve,
            describe_measurements(found, *targets, run.settings().units), 100 * miss));
          // Only this rank reads the boundaries.
          if (!is_met && std::isfinite(miss))
            set_windkessels(parameters, targets->names, network.fit(targets->values));
        });
        const bool stands_still = std::abs(miss - last_miss) < 1e-4 * miss;
        last_miss = miss;
        if (!mpi::any(communicator, is_met || stands_still || !std::isfinite(miss)) &&
            run.has_succeeded() && solve < most_tuning_solves)
          continue;

        if (!is_met)
          log.warn(run.has_succeeded()
                     ? fmt::format("The tuning did not reach its targets: it misses by "
                                   "{:.2g} %. Check their units, and check them against "
                                   "the inflow, the distal "
                                   "pressures and the vessels' own resistance.",
                                   100 * miss)
                     : "The tuning stopped, because a solve did not converge.");
        run.write_results();
        for (const std::string &warning : log.warnings())
          terminal.warn(warning);
        mpi::on_root(communicator, [&] {
          if (!is_met)
            return;
          write_atomically(run.directory() + "/tuned.prm",
                           write_parameters(run.declared_parameters(), run.directory()));
          terminal.print(fmt::format(
            "The tuned case is {}/tuned.prm, beside its results.", run.directory()));
        });
        return mpi::any(communicator, is_met);
      }
  }
} // namespace hb_ns
