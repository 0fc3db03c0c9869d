#include <hb_ns/base/mpi.h>
#include <hb_ns/base/parallel/interruption.h>

#include <csignal>

namespace hb_ns
{
  namespace
  {
    volatile std::sig_atomic_t interrupted = 0;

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
      sigaction(signal, &action, nullptr);
  }

  void
  stop_if_interrupted(MPI_Comm communicator)
  {
    if (mpi::any(communicator, interrupted != 0))
      throw Interrupted();
  }
} // namespace hb_ns
