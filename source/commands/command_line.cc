#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/large_array.h>
#include <hb_ns/base/parallel/interruption.h>
#include <hb_ns/commands/arguments.h>
#include <hb_ns/commands/compare.h>
#include <hb_ns/commands/sweep/sweep.h>
#include <hb_ns/commands/tune/tune.h>
#include <hb_ns/import/import.h>
#include <hb_ns/study/case.h>
#include <hb_ns/study/command_line.h>

#include <iostream>

namespace hb_ns
{
  namespace
  {
    enum ExitStatus
    {
      success = 0,
      internal_error = 1,
      bad_input = 2,
      not_converged = 3
    };

    int
    print(const std::function<std::string()> &text)
    {
      mpi::on_root(MPI_COMM_WORLD, [&] { std::cout << text() << std::flush; });
      return success;
    }

    /// The output goes into a file, so the warnings take the other stream.
    std::string
    imported_text(const std::string &path)
    {
      Log log;
      std::string text = import_case(path, log);
      std::cerr << log.text();
      return text;
    }

    Section
    shared_parameters(const Arguments &arguments)
    {
      Section parameters;
      mpi::collectively(MPI_COMM_WORLD, [&] { parameters = read_parameters(arguments); });
      return parameters;
    }

    int
    sweep(const Arguments &arguments)
    {
      SweepPlan plan;
      mpi::collectively(MPI_COMM_WORLD, [&] {
        plan = plan_sweep(arguments.variations, arguments.cases);
      });
      const Section parameters = shared_parameters(arguments);
      if (arguments.validate)
        {
          validate_sweep(parameters, plan, MPI_COMM_WORLD);
          return success;
        }
      catch_interruptions();
      return run_sweep(parameters, plan, arguments.groups, MPI_COMM_WORLD)
               ? success
               : not_converged;
    }

    int
    solve(const Arguments &arguments)
    {
      Log log(mpi::is_root(MPI_COMM_WORLD));
      log.print(version_line() + ", " + arguments.paths[0]);
      Case run(shared_parameters(arguments), MPI_COMM_WORLD, log);
      if (!arguments.restart.empty())
        run.restart_from(arguments.restart);
      if (arguments.validate)
        {
          run.validate();
          log.print("The input is valid.");
          return success;
        }

      catch_interruptions();
      const bool converged = run.solve().convergence.converged;
      run.write_results();
      return converged ? success : not_converged;
    }

    int
    dispatch(const Arguments &arguments)
    {
      switch (arguments.command)
        {
          case Command::help:
            return print(help_text);
          case Command::version:
            return print([] { return version_line() + "\n"; });
          case Command::print_parameters:
            return print(arguments.markdown ? parameter_manual : parameter_template);
          case Command::init:
            return print([&] { return imported_text(arguments.paths[0]); });
          case Command::compare:
            return print(
              [&] { return compare_runs(arguments.paths[0], arguments.paths[1]); });
          case Command::sweep:
            return sweep(arguments);
          case Command::tune:
            return tune_outlets(shared_parameters(arguments), arguments.paths[1],
                                MPI_COMM_WORLD)
                     ? success
                     : not_converged;
          case Command::solve:
            return solve(arguments);
        }
      return internal_error;
    }

    /// Every rank knows of these faults, so one of them speaks and all end in order.
    int
    report_shared(const std::string &message, const ExitStatus status)
    {
      if (mpi::is_root(MPI_COMM_WORLD))
        std::cerr << message << std::endl;
      return status;
    }

    /// Other ranks may be waiting for this one.
    int
    report_own(const std::string &message)
    {
      std::cerr << "Error: " << message << std::endl;
      if (mpi::size(MPI_COMM_WORLD) > 1)
        MPI_Abort(MPI_COMM_WORLD, internal_error);
      return internal_error;
    }
  } // namespace

  int
  run_command_line(const std::vector<std::string> &arguments)
  {
    keep_freed_memory();
    try
      {
        return dispatch(parse_arguments(arguments));
      }
    catch (const InputError &error)
      {
        return report_shared(std::string("Error: ") + error.what(), bad_input);
      }
    catch (const Interrupted &)
      {
        return report_shared("Interrupted. To go on, run again with --restart and the "
                             "output folder; a sweep needs only its command again.",
                             not_converged);
      }
    catch (const std::bad_alloc &)
      {
        return report_own("The memory ran out. Use fewer time points or a coarser mesh.");
      }
    catch (const std::exception &error)
      {
        return report_own(std::string("This is a fault in hb_ns, not in your input: ") +
                          error.what());
      }
  }
} // namespace hb_ns
