#include "arguments.h"
#include "import/import.h"

#include <iostream>

namespace hb_ns
{
  namespace
  {
    bool
    init_command(const Arguments &arguments, MPI_Comm ranks)
    {
      return print_on_root(ranks, [&] {
        // The output goes into a file, so the warnings take the other stream.
        Log log;
        std::string text = import_case(arguments.paths[0], log,
                                       arguments.output.empty() ? "." : arguments.output);
        std::cerr << log.text();
        return text;
      });
    }

    const bool registered_init =
      add_command({"init",
                   "PATH",
                   {"output"},
                   "print a .prm for a mask, surface, mesh or SimVascular case",
                   init_command});
  } // namespace
} // namespace hb_ns
