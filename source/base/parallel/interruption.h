#pragma once

#include <mpi.h>

#include <stdexcept>

namespace hb_ns
{
  /// Thrown on every rank when a signal has asked the run to stop.
  class Interrupted : public std::runtime_error
  {
  public:
    Interrupted()
      : std::runtime_error("The run was interrupted.")
    {
    }
  };

  /// From now on, SIGINT, SIGTERM and SIGUSR1 let the solver save its state. A second one
  /// ends the process.
  void
  catch_interruptions();

  /// Gives these signals their former handlers back, and forgets any that came.
  void
  release_interruptions();

  /// Throws Interrupted if any rank has had such a signal, or a postponed failure.
  void
  stop_if_interrupted(MPI_Comm communicator);
} // namespace hb_ns
