#include <hb_ns/base/parameters.h>

#include <deal.II/base/parameter_handler.h>
#include <gtest/gtest.h>

TEST(Parameters, DealIIReadsWhatWeWrite)
{
  std::string table = "0 1";
  for (int row = 1; row < 50; ++row)
    table += "; " + std::to_string(row) + " 2.5";
  const std::pair<std::string, std::string> values[] = {{"Faces", "cap 1, *_Final"},
                                                        {"Flow", "if(t <= 1, 2, 3) mL/s"},
                                                        {"Distal pressure table", table}};

  hb_ns::Section ours = hb_ns::parse_parameters("", "case.prm");
  dealii::ParameterHandler theirs;
  theirs.enter_subsection("Boundaries");
  theirs.enter_subsection("left lung");
  for (const auto &[name, value] : values)
    {
      ours.set("Boundaries/left lung/" + name, value, "test");
      theirs.declare_entry(name, "");
    }
  theirs.leave_subsection();
  theirs.leave_subsection();

  const std::string text = hb_ns::write_parameters(ours, ".");
  theirs.parse_input_from_string(text);
  ours = hb_ns::parse_parameters(text, "again.prm");
  for (const auto &[name, value] : values)
    {
      EXPECT_EQ(theirs.get({"Boundaries", "left lung"}, name), value);
      EXPECT_EQ(ours.subsection("Boundaries").subsection("left lung").text(name), value);
    }
}
