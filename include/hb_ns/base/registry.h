#pragma once

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/parameters.h>

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace hb_ns
{
  /**
   * The plugins of one kind by name, each with its manual text and its entries. A
   * plugin has a static `entries()` and a constructor that takes `Arguments`, and adds
   * itself from its own source file:
   *
   *     const bool registered = ViscosityModels::add<Casson>("casson", "Manual text.");
   */
  template <typename Interface, typename... Arguments>
  class Registry
  {
  public:
    struct Plugin
    {
      std::string description;
      Entries entries;
      std::function<std::unique_ptr<Interface>(Arguments...)> create;
    };

    template <typename Implementation>
    static bool
    add(const std::string &name, const std::string &description)
    {
      const auto create = [](Arguments... arguments) {
        return std::make_unique<Implementation>(arguments...);
      };
      const auto [place, is_new] =
        plugins().emplace(name, Plugin{description, Implementation::entries(), create});
      // This runs before main(), where an exception could only abort.
      if (!is_new)
        place->second.create = [name](Arguments...) -> std::unique_ptr<Interface> {
          throw InputError("Two plugins are called '" + name + "'. Rename yours.");
        };
      return is_new;
    }

    /// The plugin that an entry of `section` names.
    static const Plugin &
    chosen(const Section &section, const std::string &entry)
    {
      std::vector<std::string> names;
      for (const auto &plugin : plugins())
        names.push_back(plugin.first);
      return plugins().at(section.choice(entry, names));
    }

    static std::map<std::string, Plugin> &
    plugins()
    {
      static std::map<std::string, Plugin> all;
      return all;
    }
  };
} // namespace hb_ns
