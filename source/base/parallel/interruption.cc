#include "interruption.h"

#include "failure.h"

#include <hb_ns/base/mpi.h>

#include <csignal>
#include <map>

namespace hb_ns
{
  namespace
  {
    volatile std::sig_atomic_t interrupted = 0;
    std::map<int, struct sigaction> former_actions;

    extern "C" void
    note_interruption(int /*signal*/)
    {
      interrupted = 1;
    }
  } // namespace

  void
  catch_interruptions()
  {
    struct sigaction action = {};
    action.sa_handler = note_interruption;
    action.sa_flags = SA_RESETHAND | SA_RESTART;
    // mpirun passes SIGUSR1 on. After the other two, it kills the ranks within a second.
    for (const int signal : {SIGINT, SIGTERM, SIGUSR1})
      if (former_actions.count(signal) == 0)
        sigaction(signal, &action, &former_actions[signal]);
  }

  void
  release_interruptions()
  {
    for (const auto &[signal, action] : former_actions)
      sigaction(signal, &action, nullptr);
    former_actions.clear();
    interrupted = 0;
  }

  void
  stop_if_interrupted(MPI_Comm communicator)
  {
    if (!mpi::any(communicator, interrupted != 0 || mpi::postponed_failure))
      return;
    mpi::share_postponed_failure(communicator);
    throw Interrupted();
  }
} // namespace hb_ns
