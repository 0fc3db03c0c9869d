#include <hb_ns/base/mpi.h>
#include <hb_ns/study/command_line.h>

int
main(int argc, char **argv)
{
  const hb_ns::mpi::Session session(argc, argv);
  return hb_ns::run_command_line({argv + 1, argv + argc});
}
