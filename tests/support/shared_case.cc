#include "commands/arguments.h"

#include <support/shared_case.h>

namespace hb_ns::tests
{
  SharedCase::SharedCase()
  {
    output = folder.path("output");
    mpi::broadcast(MPI_COMM_WORLD, output);
  }

  Section
  SharedCase::parameters(const std::string &file, const Settings &settings) const
  {
    return read_parameters(parse_arguments(arguments(file, settings)));
  }

  std::vector<std::string>
  SharedCase::arguments(const std::string &file, const Settings &settings) const
  {
    std::vector<std::string> words{
      file.empty() ? folder.write("case.prm", "set Units = cgs\n") : file, "--output",
      output};
    for (const std::string &setting : settings)
      words.insert(words.end(), {"--set", setting});
    return words;
  }
} // namespace hb_ns::tests
