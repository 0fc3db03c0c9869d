#include <hb_ns/base/mpi.h>
#include <hb_ns/study/command_line.h>

#include <csignal>

int
main(int argc, char **argv)
{
  const hb_ns::mpi::Session session(argc, argv);
  // A write beyond `ulimit -f` is then an error like that of a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  const int status = hb_ns::run_command_line({argv + 1, argv + argc});
  // All is said and saved, so the twin of a signal must not change the status.
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGUSR1})
    std::signal(signal, SIG_IGN);
  return status;
}
