// SimVascular's case files. The input holds them in the order below, parted by "@".

#include "import/imported_case.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/parameters.h>
#include <hb_ns/base/text/text.h>

#include <cstdint>
#include <filesystem>
#include <fstream>

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace hb_ns;
  // Without slashes, no path in a case leads out of the harness's own folder.
  std::string bytes(data, data + size);
  if (contains(bytes, "..") || contains(bytes, "\\") || contains(bytes, "&") ||
      contains(bytes, "\xEF\xBC") || contains(replace_all(bytes, "</", ""), "/"))
    return 0;

  const bool is_xml = starts_with(bytes, "<");
  std::vector<std::string> parts = split(bytes, '@');
  const std::vector<std::string> names = {"main", "inflow.flow", "solver.inp", "rcrt.dat",
                                          "cort.dat"};
  parts.resize(names.size());
  std::filesystem::create_directory("case");
  for (std::size_t i = 0; i < names.size(); ++i)
    {
      std::filesystem::remove("case/" + names[i]);
      std::ofstream("case/" + names[i], std::ios::binary) << parts[i];
    }

  std::string printed;
  try
    {
      printed = format_case(is_xml ? import_svmultiphysics("case/main")
                                   : import_svsolver("case/main"));
    }
  catch (const InputError &)
    {
      return 0;
    }
  // Whatever is printed must be a parameter file; an InputError here is a finding.
  parse_parameters(printed, "case.prm");
  return 0;
}
