// Parameter files, with the units and formulas in them.

#include "base/parameters/expression.h"
#include "base/text/text.h"
#include "base/text/text_file.h"
#include "harness.h"

namespace
{
  using namespace hb_ns;
  using namespace hb_ns::fuzz;

  void
  read_in_every_way(const Section &section)
  {
    const Units units("si");
    may_refuse(
      [&] { require_finite(section.quantity("Value", dimensions::resistance, units)); });
    may_refuse([&] { section.integer("Value", -5, 5); });
    may_refuse([&] { section.boolean("Value"); });
    may_refuse([&] { section.list("Value"); });
    may_refuse([&] {
      require_finite(
        Expression::of_time(section, "Value", dimensions::pressure, units).value(0.3, 1));
    });
    may_refuse([&] {
      for (const Expression &part :
           Expression::vector_field(section, "Value", dimensions::velocity, units))
        require_finite(part.value(0.3, 1, {{1, 2, 3}}));
    });
  }
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  const std::string bytes(data, data + size);
  may_refuse([&] {
    // An included file would be one that the harness did not write.
    if (contains(lower_case(decode_text(bytes, "case.prm")), "include"))
      return;
    Section file = parse_parameters(bytes, "case.prm");
    read_in_every_way(file);
    write_parameters(file, ".");
    file.declare({{"Value", "1", ""}});
    file.reject_undeclared();
  });
  return 0;
}
