#include "base/parameters/quantity_text.h"
#include "base/text/text.h"
#include "commands/arguments.h"
#include "study/fingerprint.h"
#include "tuning_targets.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <fstream>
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

    /// Changes a case's RCR values and moduli until it meets the measurements.
    class Tuning
    {
    public:
      Tuning(const Arguments &arguments, MPI_Comm communicator)
        : arguments(arguments)
        , communicator(communicator)
        , terminal(mpi::is_root(communicator))
        , parameters(read_parameters(arguments, communicator))
        , folder(restartable_folder(parameters))
        , state{{"settings", settings_checksum(parameters)},
                {"values", nlohmann::json::object()}}
      {
        folder->inputs.push_back(arguments.paths[1]);
        if (!arguments.restart.empty())
          mpi::on_root(communicator, [&] { restore(); });
      }

      /// Writes the last solve's results, and tuned.prm if they meet the targets, which
      /// it returns.
      bool
      run()
      {
        std::shared_ptr<Geometry> geometry;
        SavedState last;
        double last_miss = std::numeric_limits<double>::infinity();
        for (unsigned int solve = 1;; ++solve)
          {
            Log log;
            Case own(parameters, communicator, log, geometry, folder,
                     {arguments.restart});
            Run &run = own.run;
            geometry = run.geometry;
            std::optional<TuningTargets> targets;
            mpi::on_root(communicator, [&] { targets.emplace(arguments.paths[1], run); });
            if (solve == 1 && targets)
              terminal.print("Targets: " + describe_measurements(targets->values,
                                                                 *targets,
                                                                 run.settings->units));
            if (solve == 1 && !arguments.restart.empty())
              own.restart_from(arguments.restart);
            else
              own.start_from_neighbour(std::move(last));
            const Solution &solution = own.solve_flow();
            last = {solution.flow, solution.method};

            const PartialField flow =
              run.distributed_mesh().gather_on_faces(solution.flow);
            const std::vector<FaceWaveforms> faces = run.faces();
            double miss = 0;
            bool is_met = false;
            mpi::on_root(communicator, [&] {
              const unsigned int inlet =
                main_inlet(run.conditions->roles(), mean_flows(faces)).value();
              const TuningModel model(*run.conditions, flow, faces,
                                      targets->pressure_face.value_or(inlet),
                                      targets->faces, targets->windkessels);
              const Measurements found = model.predict(model.solved);
              miss = largest_miss(found, targets->values);
              is_met = miss <= targets->tolerance && own.has_succeeded();
              if (!is_met && std::isfinite(miss))
                take(model.fit(targets->values), *targets, run.parameters);
              terminal.print(fmt::format(
                "Solve {}: {}; largest miss {:.2g} %", solve,
                describe_measurements(found, *targets, run.settings->units), 100 * miss));
            });

            const bool stands_still =
              std::abs(miss - std::exchange(last_miss, miss)) < 1e-4 * miss;
            if (mpi::any(communicator, is_met || stands_still || !std::isfinite(miss)) ||
                !own.has_succeeded() || solve == most_tuning_solves)
              return conclude(own, mpi::any(communicator, is_met), miss);
          }
      }

    private:
      static constexpr const char *state_name = "tuning.json";

      /// Only the first rank reads the boundaries.
      void
      set(const std::string &subsection,
          const std::string &entry,
          const std::string &value)
      {
        parameters.subsection("Boundaries")
          .subsection(subsection)
          .set(entry, value, "the tuning");
        state["values"][subsection][entry] = value;
      }

      /// Sets and saves the values for the next solve.
      void
      take(const TunedValues &values, const TuningTargets &targets, Section declared)
      {
        for (unsigned int i = 0; i < targets.names.size(); ++i)
          for (const auto &[entry, value] :
               {std::pair("Proximal resistance", values.windkessels[i].proximal),
                {"Capacitance", values.windkessels[i].capacitance},
                {"Distal resistance", values.windkessels[i].distal}})
            set(targets.names[i], entry, fmt::format("{:.6g}", value));

        // A modulus that is one number is rewritten; any other gets a Modulus scale.
        const double factor = values.modulus_factor;
        for (std::size_t i = 0; i < targets.walls.size() && factor != 1; ++i)
          {
            const Section &wall =
              declared.subsection("Boundaries").subsection(targets.walls[i]);
            const auto [number, unit] = number_and_unit(
              wall.has("Elastic modulus") ? wall.text("Elastic modulus") : "");
            if (const auto value = parse_typed_number(number);
                value && (unit.empty() || dimension_of(unit)))
              set(targets.walls[i], "Elastic modulus",
                  trim(fmt::format("{:.6g} {}", factor * *value, unit)));
            else
              set(targets.walls[i], "Modulus scale",
                  fmt::format("{:.6g}", factor * wall.number("Modulus scale")));
          }
        write_atomically(
          work_file(folder->path, state_name),
          state.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
      }

      void
      restore()
      {
        const auto saved = nlohmann::json::parse(
          std::ifstream(work_file(arguments.restart, state_name)), nullptr, false);
        if (!saved.is_object())
          return;
        if (saved.value("settings", "") != state["settings"])
          return terminal.print("The tuning in " + arguments.restart +
                                " had other parameters, so only its flow is taken.");
        for (const auto &[subsection, entries] : saved.at("values").items())
          for (const auto &[entry, value] : entries.items())
            set(subsection, entry, value);
        terminal.print("Going on from the values that the tuning in " +
                       arguments.restart + " has reached");
      }

      bool
      conclude(Case &last, const bool is_met, const double miss)
      {
        Log &log = last.run.log;
        if (!is_met)
          log.warn(
            last.has_succeeded()
              ? fmt::format("The tuning did not reach its targets: it misses by {:.2g} "
                            "%. Check their units, and check them against the inflow, "
                            "the distal pressures and the vessels' own resistance.",
                            100 * miss)
              : "The tuning stopped, because a solve did not converge.");
        last.finish_solve();
        std::shared_ptr<FolderLock> lock;
        mpi::on_root(communicator, [&] { lock = FolderLock::take(folder->path); });
        last.write_results();
        for (const std::string &warning : log.warnings())
          terminal.warn(warning);

        // It is no result of the run, so that solving it leaves it in place.
        mpi::on_root(communicator, [&] {
          const std::string file = folder->path + "/tuned.prm";
          if (std::error_code unknown;
              !is_met && is_present(file) &&
              !std::filesystem::equivalent(file, arguments.paths[0], unknown))
            terminal.print("An earlier tuning's case is kept as " + move_aside(file));
          if (!is_met)
            return;
          StagedFolder stage(folder->path, ".hb_ns-tuned", folder->inputs);
          stage.add("tuned.prm", write_parameters(last.run.parameters, folder->path));
          stage.commit(terminal);
          terminal.print(fmt::format("The tuned case is {}, beside its results.", file));
        });
        return is_met && last.has_succeeded();
      }

      const Arguments &arguments;
      MPI_Comm communicator;
      Log terminal;
      Section parameters;
      std::shared_ptr<RunFolder> folder;
      /// What a stopped tuning goes on from.
      nlohmann::json state;
    };

    bool
    tune_command(const Arguments &arguments, MPI_Comm ranks)
    {
      return Tuning(arguments, ranks).run();
    }

    const bool registered_tune =
      add_command({"tune",
                   "CASE.prm TARGETS.prm",
                   {"set", "output", "restart"},
                   "find the RCR values that meet measurements",
                   tune_command,
                   true});
  } // namespace
} // namespace hb_ns
