#include "arguments.h"
#include "base/text/text.h"
#include "import/import.h"

#include <fmt/core.h>

#include <algorithm>
#include <iostream>

namespace hb_ns
{
  namespace
  {
    /// Only those that change the guesses.
    MeshSettings
    mesh_settings_in(const Arguments &arguments)
    {
      const std::vector<std::string> entries{"Labels", "Cuts", "Smallest radius",
                                             "Length unit", "Scale"};
      MeshSettings settings;
      for (const std::string &setting : arguments.settings)
        {
          const auto [name, value] = name_and_value(setting);
          const auto entry = std::find_if(entries.begin(), entries.end(),
                                          [&, &name = name](const std::string &own) {
                                            return same_name(name, "Mesh/" + own);
                                          });
          if (entry == entries.end())
            throw InputError(fmt::format("init cannot --set \"{}\". It takes Mesh/{}. "
                                         "Set the rest in the file that it prints.",
                                         name, join(entries, ", Mesh/")));
          settings.emplace_back(*entry, value);
        }
      return settings;
    }

    bool
    init_command(const Arguments &arguments, MPI_Comm ranks)
    {
      return print_on_root(ranks, [&] {
        // The output goes into a file, so the warnings take the other stream.
        Log log;
        std::string text = import_case(arguments.paths[0], log,
                                       arguments.output.empty() ? "." : arguments.output,
                                       mesh_settings_in(arguments));
        std::cerr << log.text();
        return text;
      });
    }

    const bool registered_init =
      add_command({"init",
                   "PATH",
                   {"set", "output"},
                   "print a .prm for a mask, surface, mesh or SimVascular case",
                   init_command});
  } // namespace
} // namespace hb_ns
