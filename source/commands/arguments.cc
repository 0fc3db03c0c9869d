#include "arguments.h"

#include "base/text/text.h"

#include <hb_ns/base/exceptions.h>

#include <boost/program_options.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <sstream>

namespace hb_ns
{
  namespace
  {
    namespace options = boost::program_options;

    struct Usage
    {
      Command command;
      /// Empty for the command that needs no word.
      std::string word;
      std::string paths;
      std::vector<std::string> allowed_options;
      std::string purpose;
    };

    std::vector<Usage>
    usages()
    {
      return {{Command::solve,
               "",
               "CASE.prm",
               {"set", "output", "restart", "validate"},
               "solve a case; also under mpirun -np K"},
              {Command::init,
               "init",
               "PATH",
               {},
               "print a .prm for a surface, mesh or SimVascular case"},
              {Command::compare,
               "compare",
               "DIR REFERENCE_DIR",
               {},
               "print the errors between two runs as JSON"},
              {Command::sweep,
               "sweep",
               "CASE.prm",
               {"set", "output", "vary", "cases", "groups", "validate"},
               "solve for each value of --vary or row of --cases"},
              {Command::tune,
               "tune",
               "CASE.prm TARGETS.prm",
               {"set", "output"},
               "find the RCR values that meet measurements"},
              {Command::mesh,
               "mesh",
               "SURFACE",
               {"set", "output"},
               "mesh a surface, or that of a CASE.prm"},
              {Command::refine,
               "refine",
               "CASE.prm",
               {"set", "output"},
               "solve on finer meshes, and estimate their error"},
              {Command::network,
               "network",
               "FILE.json",
               {"output"},
               "solve a lumped network alone"},
              {Command::reduce,
               "reduce",
               "DIR",
               {},
               "print a lumped network that is fitted to a run"},
              {Command::transport,
               "transport",
               "DIR",
               {"set", "output"},
               "find age, tracers or haemolysis on a run's flow"}};
    }

    options::options_description
    describe_options(Arguments &arguments)
    {
      options::options_description description("Options", 90);
      auto add = description.add_options();
      add("set", options::value(&arguments.settings)->value_name("\"PATH=VALUE\""),
          "override an entry, as in \"Time/Time points=19\"; repeatable");
      add("output", options::value(&arguments.output)->value_name("DIR"),
          "where the results go");
      add("restart", options::value(&arguments.restart)->value_name("DIR"),
          "start from an earlier output folder");
      add("validate", options::bool_switch(&arguments.validate),
          "read and check everything, solve nothing");
      add("vary", options::value(&arguments.variations)->value_name("\"PATH=A,B,...\""),
          "sweep: values or ranges FIRST:LAST:STEP; repeatable");
      add("cases", options::value(&arguments.cases)->value_name("FILE.csv"),
          "sweep: a row of entries, then a row for each case");
      add("groups", options::value(&arguments.groups)->value_name("G"),
          "sweep: solve G cases at once under MPI");
      add("print-parameters", "print every entry with its default and description");
      add("markdown", options::bool_switch(&arguments.markdown),
          "with --print-parameters: as a page of the manual");
      add("version", "print the version");
      add("help,h", "print this text");
      return description;
    }

    std::string
    synopsis(const Usage &usage)
    {
      return "hb_ns " + (usage.word.empty() ? "" : usage.word + " ") + usage.paths;
    }

    void
    choose_command(const options::variables_map &given, Arguments &arguments)
    {
      const std::vector<Usage> all = usages();
      const auto named =
        std::find_if(all.begin() + 1, all.end(), [&](const Usage &usage) {
          return !arguments.paths.empty() && usage.word == arguments.paths[0];
        });
      const Usage &usage = named == all.end() ? all[0] : *named;
      if (named != all.end())
        arguments.paths.erase(arguments.paths.begin());
      arguments.command = usage.command;

      if (arguments.paths.size() != split_words(usage.paths).size())
        throw InputError(fmt::format(
          "Expected \"{}\", but got {}. See hb_ns --help.", synopsis(usage),
          arguments.paths.empty() ? "no path"
                                  : "\"" + join(arguments.paths, "\", \"") + "\""));
      for (const auto &[name, value] : given)
        {
          if (name != "path" && !value.defaulted() &&
              std::count(usage.allowed_options.begin(), usage.allowed_options.end(),
                         name) == 0)
            throw InputError(fmt::format(
              "--{} does not go with \"{}\". See hb_ns --help.", name, synopsis(usage)));
          if (const auto *text = boost::any_cast<std::string>(&value.value());
              text != nullptr && text->empty())
            throw InputError(fmt::format("--{} is empty. Give it a path.", name));
        }
    }
  } // namespace

  Arguments
  parse_arguments(const std::vector<std::string> &words)
  {
    Arguments arguments;
    options::options_description all = describe_options(arguments);
    all.add_options()("path", options::value(&arguments.paths));
    options::variables_map given;
    try
      {
        // Abbreviations would break in scripts as soon as an option is added.
        const int style = options::command_line_style::default_style &
                          ~options::command_line_style::allow_guessing;
        options::store(
          options::command_line_parser(words)
            .options(all)
            .positional(options::positional_options_description().add("path", -1))
            .style(style)
            .run(),
          given);
        options::notify(given);
      }
    catch (const options::error &error)
      {
        throw InputError(fmt::format(
          "On the command line: {}. hb_ns --help lists the options.", error.what()));
      }

    if (given.count("help") > 0)
      arguments.command = Command::help;
    else if (given.count("version") > 0)
      arguments.command = Command::version;
    else if (given.count("print-parameters") > 0)
      arguments.command = Command::print_parameters;
    else
      choose_command(given, arguments);
    return arguments;
  }

  Section
  read_parameters(const Arguments &arguments)
  {
    const bool is_result =
      arguments.command == Command::reduce || arguments.command == Command::transport;
    const std::string path = arguments.paths[0] + (is_result ? "/parameters.prm" : "");
    const bool is_case =
      arguments.command != Command::mesh || ends_with(lower_case(path), ".prm");
    Section parameters =
      is_case ? read_parameter_file(path) : parse_parameters("", "hb_ns mesh");
    if (!is_case)
      parameters.set("Mesh/File", path, "The command line");
    if (arguments.command == Command::transport)
      parameters.set(
        "Output/Directory",
        std::filesystem::absolute(arguments.paths[0] + "/transport").string(),
        "The command line");
    for (const std::string &setting : arguments.settings)
      {
        const std::size_t equals = setting.find('=');
        if (equals == std::string::npos)
          throw InputError(fmt::format(
            "--set \"{}\" has no value. Write it as in --set \"Time/Time points=19\".",
            setting));
        parameters.set(trim(setting.substr(0, equals)), trim(setting.substr(equals + 1)),
                       "--set");
      }
    if (!arguments.output.empty())
      parameters.set("Output/Directory",
                     std::filesystem::absolute(arguments.output).string(), "--output");
    return parameters;
  }

  std::string
  help_text()
  {
    std::ostringstream text;
    text << "hb_ns solves time-periodic incompressible flow by harmonic "
            "balance.\n\nUsage:\n";
    for (const Usage &usage : usages())
      text << fmt::format("  {:33} {}\n", synopsis(usage), usage.purpose);
    Arguments unused;
    text << '\n'
         << describe_options(unused)
         << "\nExit status: 0 converged, 2 bad input, 3 not converged or interrupted.\n";
    return text.str();
  }

  std::string
  version_line()
  {
    return "hb_ns " HB_NS_VERSION;
  }
} // namespace hb_ns
