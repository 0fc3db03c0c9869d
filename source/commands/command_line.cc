#include "arguments.h"
#include "base/large_array.h"
#include "base/parallel/failure.h"
#include "base/parallel/guest.h"
#include "base/parallel/interruption.h"
#include "commands/refine/refine.h"
#include "commands/sweep/sweep.h"
#include "commands/tune/tune.h"
#include "compare.h"
#include "import/import.h"
#include "mesh.h"
#include "network.h"
#include "reduce.h"
#include "study/case.h"

#include <hb_ns/study/command_line.h>

#include <iostream>

namespace hb_ns
{
  namespace
  {
    int
    print(MPI_Comm ranks, const std::function<std::string()> &text)
    {
      mpi::on_root(ranks, [&] { std::cout << text() << std::flush; });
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
    shared_parameters(const Arguments &arguments, MPI_Comm ranks)
    {
      Section parameters;
      mpi::collectively(ranks, [&] { parameters = read_parameters(arguments); });
      return parameters;
    }

    int
    sweep(const Arguments &arguments, MPI_Comm ranks)
    {
      SweepPlan plan;
      mpi::collectively(
        ranks, [&] { plan = plan_sweep(arguments.variations, arguments.cases); });
      const Section parameters = shared_parameters(arguments, ranks);
      if (arguments.validate)
        {
          validate_sweep(parameters, plan, ranks);
          return success;
        }
      catch_interruptions();
      return run_sweep(parameters, plan, arguments.groups, ranks) ? success
                                                                  : not_converged;
    }

    int
    solve(const Arguments &arguments, MPI_Comm ranks)
    {
      Log log(mpi::is_root(ranks));
      log.print(version_line() + ", " + arguments.paths[0]);
      Case run(shared_parameters(arguments, ranks), ranks, log);
      if (!arguments.restart.empty())
        run.restart_from(arguments.restart);
      if (arguments.validate)
        {
          run.validate();
          log.print("The input is valid.");
          return success;
        }

      catch_interruptions();
      run.solve();
      run.write_results();
      return run.has_succeeded() ? success : not_converged;
    }

    int
    carry(const Arguments &arguments, MPI_Comm ranks)
    {
      Log log(mpi::is_root(ranks));
      Case run(shared_parameters(arguments, ranks), ranks, log);
      return run.transport_on(arguments.paths[0]) ? success : not_converged;
    }

    int
    dispatch(const Arguments &arguments, MPI_Comm ranks)
    {
      switch (arguments.command)
        {
          case Command::help:
            return print(ranks, help_text);
          case Command::version:
            return print(ranks, [] { return version_line() + "\n"; });
          case Command::print_parameters:
            return print(ranks,
                         arguments.markdown ? parameter_manual : parameter_template);
          case Command::init:
            return print(ranks, [&] { return imported_text(arguments.paths[0]); });
          case Command::compare:
            return print(ranks, [&] {
              return compare_runs(arguments.paths[0], arguments.paths[1]);
            });
          case Command::sweep:
            return sweep(arguments, ranks);
          case Command::tune:
            return tune_outlets(shared_parameters(arguments, ranks), arguments.paths[1],
                                ranks)
                     ? success
                     : not_converged;
          case Command::mesh:
            mpi::on_root(
              ranks, [&] { write_mesh(read_parameters(arguments), arguments.output); });
            return success;
          case Command::refine:
            return refine_mesh(shared_parameters(arguments, ranks), ranks)
                     ? success
                     : not_converged;
          case Command::network:
            mpi::on_root(ranks, [&] {
              solve_network(arguments.paths[0],
                            arguments.output.empty() ? "output" : arguments.output);
            });
            return success;
          case Command::reduce:
            return print(ranks, [&] {
              return reduce_run(read_parameters(arguments), arguments.paths[0]);
            });
          case Command::transport:
            return carry(arguments, ranks);
          case Command::solve:
            return solve(arguments, ranks);
        }
      return internal_error;
    }
  } // namespace

  int
  run_command_line(const std::vector<std::string> &arguments)
  {
    keep_freed_memory();
    const SingleThread single_thread;
    const OwnCommunicator ranks(MPI_COMM_WORLD);
    int status = success;
    try
      {
        mpi::together(ranks,
                      [&] { status = dispatch(parse_arguments(arguments), ranks); });
      }
    catch (...)
      {
        const Verdict verdict = verdict_on(std::current_exception());
        if (mpi::is_root(ranks))
          std::cerr << verdict.message << std::endl;
        status = verdict.status;
      }
    release_interruptions();
    return status;
  }
} // namespace hb_ns
