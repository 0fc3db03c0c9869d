#include "base/limits.h"
#include "base/parameters/expression.h"
#include "base/text/text.h"

#include <hb_ns/base/parameters.h>

#include <support/files.h>

#include <filesystem>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  Section
  with_value(const std::string &text)
  {
    return parse_parameters("\nset Value = " + text, "case.prm");
  }

  double
  pressure_at(const std::string &formula, const double time)
  {
    return Expression::of_time(with_value(formula), "Value", dimensions::pressure,
                               Units())
      .value(time, 2);
  }
} // namespace

TEST(Units, HaveTheirDefinedSizes)
{
  const double mm_hg = 1333.22387415;
  const std::pair<const char *, double> in_cgs[] = {{"mmHg", mm_hg},
                                                    {"mm Hg", mm_hg},
                                                    {"MMHG", mm_hg},
                                                    {"kPa", 1e4},
                                                    {"cmH2O", 980.665},
                                                    {"cm H₂O", 980.665},
                                                    {"dyn/cm^2", 1},
                                                    {"dyn/cm²", 1},
                                                    {"ml/s", 1},
                                                    {"L/min", 1000. / 60},
                                                    {"mPa s", 0.01},
                                                    {"mPa·s", 0.01},
                                                    {"Pa.s", 10},
                                                    {"cP", 0.01},
                                                    {"g/(cm s)", 1},
                                                    {"g/cm/s", 1},
                                                    {"kg/m3", 1e-3},
                                                    {"kg m^-3", 1e-3},
                                                    {"mmHg s/mL", mm_hg},
                                                    {"mmHg/(L/min)", mm_hg * 0.06},
                                                    {"mL/mmHg", 1 / mm_hg},
                                                    {"dyn*s/cm^5", 1},
                                                    {"ms", 1e-3},
                                                    {"1/min", 1. / 60},
                                                    {"µm", 1e-4},
                                                    {"MPa", 1e7}};
  for (const auto &[unit, size] : in_cgs)
    EXPECT_NEAR(Units().size_of(unit) / size, 1, 1e-13) << unit;
  EXPECT_DOUBLE_EQ(Units("mm-g-s").size_of("mL/s"), 1000);
  EXPECT_DOUBLE_EQ(Units("SI").size_of("mmHg"), mm_hg / 10);
  for (const char *wrong : {"mpa", "furlong", "m^", "(m", "m/", "m)", "2", "m^21"})
    EXPECT_FALSE(dimension_of(wrong)) << wrong;
}

TEST(Units, LabelsAreTheSystemsOwnUnits)
{
  namespace d = dimensions;
  for (const char *name : {"cgs", "mm-g-s", "si"})
    for (const Dimension &dimension :
         {d::length, d::area, d::time, d::rate, d::flow, d::density, d::viscosity,
          d::pressure, d::resistance, d::capacitance, d::force, d::force_density,
          d::power})
      {
        const std::string label = Units(name).label(dimension);
        EXPECT_NEAR(Units(name).size_of(label), 1, 1e-12) << label;
        EXPECT_TRUE(dimension_of(label) == dimension) << label;
      }
}

TEST(Parameters, ReadsWindowsFilesInAnyLetterCase)
{
  const TemporaryFolder folder;
  Section file = read_parameter_file(folder.write(
    "mon cas/a.prm",
    "SUBSECTION fluid # blood\r\n\tSet  VISCOSITY=4 mPa s\r\n set model = Casson\r\n"
    " set File = \"donn\xE9"
    "es\\in \\#1.flow\"\r\n set List = a, \\\r\n b\r\nEnd"));
  file.declare_subsections({"Fluid"});
  Section &fluid = file.subsection("Fluid");
  EXPECT_EQ(fluid.choice("Model", {"newtonian", "casson"}), "casson");
  fluid.declare({{"Viscosity", "", ""},
                 {"Density", "1,06", ""},
                 {"Model", "", ""},
                 {"File", "", ""},
                 {"List", "", ""}});
  EXPECT_DOUBLE_EQ(fluid.quantity("Viscosity", dimensions::viscosity, Units()), 0.04);
  EXPECT_EQ(fluid.number("Density"), 1.06);
  EXPECT_EQ(fluid.path("File"), folder.path("mon cas/données/in #1.flow"));
  EXPECT_EQ(fluid.list("List"), (std::vector<std::string>{"a", "b"}));
}

TEST(Parameters, FaultsNameFileLineAndRemedy)
{
  const std::pair<std::string, std::string> faults[] = {
    {"set A = 1\nset a = 2", "line 1"},
    {"\nDensity = 1", "set Name = value"},
    {"\nend", "closes no"},
    {"\nsubsection A", "no 'end'"},
    {"\nset A 1", "not understood"}};
  for (const auto &fault : faults)
    expect_input_error([&] { parse_parameters(fault.first, "case.prm"); },
                       {"case.prm, line 2", fault.second});

  const std::pair<std::string, std::string> values[] = {{"4 mmHg", "wrong dimension"},
                                                        {"4 stones", "no unit"},
                                                        {"1,060", "thousands"},
                                                        {"nan", "not a number"},
                                                        {"1e999", "not a number"},
                                                        {"0", "greater than zero"},
                                                        {"4 5", "no unit"}};
  for (const auto &value : values)
    expect_input_error(
      [&] {
        with_value(value.first)
          .quantity("Value", dimensions::density, Units(), Range::positive);
      },
      {"case.prm, line 2", value.first, value.second});

  expect_input_error(
    [] {
      with_value("1").declare({{"Density", "", ""}, {"Viscosity", "", ""}});
    },
    {"line 2", "Value", "Density, Viscosity"});
  expect_input_error(
    [] {
      with_value("x").choice("Value", {"plug", "parabolic"});
    },
    {"plug, parabolic"});
  expect_input_error([] { with_value("2.5").integer("Value", 1, 9); }, {"from 1 to 9"});
  expect_input_error([] { with_value("1").text("Type"); }, {"case.prm", "set Type"});
  Section nested = parse_parameters("subsection Flud\nset A = 1\nend", "case.prm");
  expect_input_error([&] { nested.declare_subsections({"Fluid"}); }, {"Flud", "Fluid"});
  expect_input_error([&] { nested.reject_undeclared(); }, {"Flud", "Nothing reads"});
}

TEST(Parameters, OverridesReachOnlyTheCopy)
{
  Section original =
    parse_parameters("subsection Mesh\nset File = a\nend", "cases/case.prm");
  Section copy = original;
  copy.set("mesh/file", "b", "--set");
  copy.set("Boundaries/inlet/Scale", "x", "--set");
  EXPECT_EQ(original.subsection("Mesh").path("File"), "cases/a");
  EXPECT_EQ(copy.subsection("Mesh").path("File"), "cases/b");
  expect_input_error(
    [&] { copy.subsection("Boundaries").subsection("inlet").number("Scale"); },
    {"--set", "Boundaries/inlet/Scale"});
}

TEST(Parameters, IncludedFilesKeepTheirOwnPaths)
{
  const TemporaryFolder folder;
  folder.write("base/common.prm", "set File = mesh\nset N = 1");
  const Section file =
    read_parameter_file(folder.write("a.prm", "include base/common.prm\nset N = 3"));
  EXPECT_EQ(file.path("File"), folder.path("base/mesh"));
  EXPECT_EQ(file.text("N"), "3");
  expect_input_error([&] { read_parameter_file(folder.write("b.prm", "include b.prm")); },
                     {"includes itself"});
}

TEST(Parameters, WrittenFileFindsItsPathsFromAnotherFolder)
{
  const TemporaryFolder folder;
  const std::string flow = folder.write("case/in.flow", "0 1");
  const Entries entries = {{"File", "", "A *.flow | table", Entry::Kind::path},
                           {"N", "13", "Points."}};
  Section file = parse_parameters("set File = in.flow", folder.path("case/a.prm"));
  file.declare(entries);
  const Section again = read_parameter_file(
    folder.write("out/1/p.prm", write_parameters(file, folder.path("out/1"))));
  EXPECT_TRUE(std::filesystem::equivalent(again.path("File"), flow));
  EXPECT_EQ(again.text("N"), "13");

  EXPECT_EQ(parse_parameters(format_entries(entries), "all.prm").text("N"), "13");
  EXPECT_TRUE(contains(format_entries_as_markdown(entries),
                       "| `File` |  | A \\*.flow \\| table |\n"));
}

TEST(Expression, EvaluatesWithAFinalUnit)
{
  const double mm_hg = Units().size_of("mmHg");
  EXPECT_DOUBLE_EQ(pressure_at("5 + 2*sin(2*pi*t/T)", 0.5), 7);
  EXPECT_DOUBLE_EQ(pressure_at("(80+20*sin(2*pi*t/T)) mmHg", 0.5), 100 * mm_hg);
  EXPECT_DOUBLE_EQ(pressure_at("7.5mmHg", 0), 7.5 * mm_hg);
  EXPECT_DOUBLE_EQ(pressure_at("1e-3 * t N/m^2", 3), 0.03);
  EXPECT_DOUBLE_EQ(pressure_at("if(t < 1, 1/0, 2*min(t, T))", 1.5), 3);
  EXPECT_DOUBLE_EQ(pressure_at("-t**2 + log(exp(1))", 3), -8);
  EXPECT_DOUBLE_EQ(pressure_at("7,5", 0), 7.5);

  const auto field = Expression::vector_field(with_value("0; x*t m/s; y-z mm/s"), "Value",
                                              dimensions::velocity, Units());
  EXPECT_DOUBLE_EQ(field[1].value(2, 1, {{3, 0, 0}}), 600);
  EXPECT_DOUBLE_EQ(field[2].value(0, 1, {{0, 7, 2}}), 0.5);
  EXPECT_TRUE(field[1].depends_on_time());
  EXPECT_FALSE(field[2].depends_on_time());
}

TEST(Expression, RefusesWhatItCouldMisread)
{
  const std::pair<std::string, std::string> faults[] = {
    {"1,5*t", "comma"},
    {"t = 1", "=="},
    {"x", "not understood"},
    {"1/t", "t = 0"},
    {"3 mL/s", "wrong dimension"},
    {"1 mmHg + 2 mmHg", "one unit"},
    {std::string(limits::max_expression_length + 1, '1'), "at most"}};
  for (const auto &fault : faults)
    expect_input_error([&] { pressure_at(fault.first, 0); },
                       {"case.prm, line 2", fault.second});
  for (const char *field : {"1; 2", "1; 2; 3 m/s"})
    expect_input_error(
      [&] {
        Expression::vector_field(with_value(field), "Value", dimensions::velocity,
                                 Units());
      },
      {field, "Give"});
}
