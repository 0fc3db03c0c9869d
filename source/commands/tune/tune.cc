#include "tune.h"

#include "base/parameters/quantity_text.h"
#include "base/text/text.h"
#include "results/files/output_folder.h"
#include "results/spread_solution.h"
#include "tuning_targets.h"

#include <hb_ns/results/sampling.h>

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace hb_ns
{
  namespace
  {
    constexpr unsigned int most_tuning_solves = 12;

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
           {std::pair("systolic", found.systolic),
            {"diastolic", found.diastolic},
            {"pulse pressure",
             targets.values.pulse_pressure ? found.pulse_pressure : std::nullopt}})
        if (pressure)
          parts.push_back(
            fmt::format("{} {:.4g} mmHg", name, *pressure / units.size_of("mmHg")));
      if (targets.values.wave_speed)
        parts.push_back(fmt::format("pulse wave velocity {:.4g} m/s",
                                    *found.wave_speed / units.size_of("m/s")));
      for (unsigned int i = 0; i < targets.names.size(); ++i)
        if (targets.values.splits[i])
          parts.push_back(
            fmt::format("{} {:.3g} %", targets.names[i], 100 * *found.splits[i]));
      return join(parts);
    }

    /// A modulus that is one number is rewritten; any other gets a Modulus scale.
    void
    scale_moduli(Section &parameters,
                 const Case &run,
                 const std::vector<std::string> &walls,
                 const double factor)
    {
      Section declared = run.declared_parameters();
      for (const std::string &name : walls)
        {
          const Section &wall = declared.subsection("Boundaries").subsection(name);
          Section &target = parameters.subsection("Boundaries").subsection(name);
          const auto [number, unit] = number_and_unit(
            wall.has("Elastic modulus") ? wall.text("Elastic modulus") : "");
          if (const auto value = parse_typed_number(number);
              value && (unit.empty() || dimension_of(unit)))
            target.set("Elastic modulus",
                       trim(fmt::format("{:.6g} {}", factor * *value, unit)),
                       "the tuning");
          else
            target.set("Modulus scale",
                       fmt::format("{:.6g}", factor * wall.number("Modulus scale")),
                       "the tuning");
        }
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

        const PartialField flow = run.distributed_mesh().gather_on_faces(solution.flow);
        double miss = 0;
        bool is_met = false;
        mpi::on_root(communicator, [&] {
          const TuningModel model(
            run.boundary_conditions(), flow,
            sample(face_pressure(geometry->mesh, targets->pressure_face), flow),
            targets->faces, targets->windkessels);
          const Measurements found = model.predict(model.solved);
          miss = largest_miss(found, targets->values);
          is_met = miss <= targets->tolerance && run.has_succeeded();
          terminal.print(fmt::format(
            "Solve {}: {}; largest miss {:.2g} %", solve,
            describe_measurements(found, *targets, run.settings().units), 100 * miss));
          // Only this rank reads the boundaries.
          if (!is_met && std::isfinite(miss))
            {
              const TunedValues values = model.fit(targets->values);
              set_windkessels(parameters, targets->names, values.windkessels);
              if (values.modulus_factor != 1)
                scale_moduli(parameters, run, targets->walls, values.modulus_factor);
            }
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
