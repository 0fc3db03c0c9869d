#include "arguments.h"
#include "base/large_array.h"
#include "base/parallel/failure.h"
#include "base/parallel/guest.h"
#include "base/parallel/interruption.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/study/command_line.h>

#include <iostream>

namespace hb_ns
{
  namespace
  {
    bool
    obey(const Arguments &arguments, MPI_Comm ranks)
    {
      if (arguments.command != nullptr && arguments.command->solves &&
          !arguments.validate)
        catch_interruptions();
      const bool has_succeeded = arguments.command != nullptr
                                   ? arguments.command->run(arguments, ranks)
                                   : print_on_root(ranks, arguments.answer);
      // Only now, so that a solve has its results all the same.
      mpi::on_root(ranks, [] {
        if (!std::cout.flush())
          throw InputError(
            "Cannot write to standard output: the disk is full, or the stream is closed. "
            "Make room, or send it elsewhere. An output folder is not affected.");
      });
      return has_succeeded;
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
        mpi::together(ranks, [&] {
          status = obey(parse_arguments(arguments), ranks) ? success : not_converged;
        });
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
