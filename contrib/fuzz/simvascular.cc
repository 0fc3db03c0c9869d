// SimVascular's case files. The input holds them in the order below, parted by "@".

#include "harness.h"
#include "import/imported_case.h"

#include <hb_ns/base/parameters.h>

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace hb_ns;
  const std::string bytes(data, data + size);
  if (fuzz::may_hold_a_path(bytes))
    return 0;

  const std::string main = "project/case/main";
  std::string printed;
  fuzz::may_refuse([&] {
    if (fuzz::format() == "project")
      {
        fuzz::write_parts(bytes, {main, "project/Models/model.mdl"});
        printed = format_case(import_job(main));
        return;
      }
    fuzz::write_parts(bytes, {main, "project/case/inflow.flow", "project/case/solver.inp",
                              "project/case/rcrt.dat", "project/case/cort.dat"});
    printed = format_case(fuzz::format() == "svfsi" || starts_with(bytes, "<")
                            ? import_svmultiphysics(main)
                            : import_svsolver(main));
  });
  // Whatever is printed must be a parameter file; an InputError here is a finding.
  if (!printed.empty())
    parse_parameters(printed, "case.prm");
  return 0;
}
