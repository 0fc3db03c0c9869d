#include "base/text/table.h"

#include "base/limits.h"
#include "base/text/csv.h"
#include "base/text/text.h"

#include <support/files.h>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  using Rows = std::vector<std::vector<double>>;

  Rows
  rows_of(const std::string &bytes)
  {
    const TemporaryFolder folder;
    Rows rows;
    for (const TableRow &row : read_table(folder.write("in.flow", bytes)).rows)
      rows.push_back(row.values);
    return rows;
  }

  std::string
  widened(const std::string &ascii, const std::size_t width, const std::size_t position)
  {
    std::string bytes(width * ascii.size(), '\0');
    for (std::size_t i = 0; i < ascii.size(); ++i)
      bytes[width * i + position] = ascii[i];
    return bytes;
  }
} // namespace

TEST(Table, EveryUsualSpellingGivesTheSameRows)
{
  const std::string clean = "0 -1.5\n0.25 1234.5\n";
  const std::string spellings[] = {
    clean,
    "0 -1.5\r\n0.25 1234.5",
    "0 -1.5\r0.25 1234.5\r\x1A",
    "\xEF\xBB\xBF" + clean,
    "\xFF\xFE" + widened(clean, 2, 0),
    "\xFE\xFF" + widened(clean, 2, 1),
    widened(clean, 2, 0),
    std::string("\xFF\xFE\0\0", 4) + widened(clean, 4, 0),
    "D\xE9"
    "bit (\xB5L/s)\n" +
      clean,
    "0\t\t-1.5\n 0.25 \t1234.5\t\n",
    "0,-1.5\n0.25, 1234.5,\n,,\n",
    "sep=;\n0;-1,5\n0,25;1234,5\n",
    "0 -1,5\n0,25 1234,5\n",
    "0\t-1,5\n0,25\t1 234,5\n",
    "0;-1,5\n0,25;1.234,5\n",
    "0;-1.5\n0.25;1'234.5\n",
    "\"0\",\"-1,5\"\n\"0,25\",\"1234,5\"\n",
    "0,-1.5\n0.25,\"1,234.5\"\n",
    ",0,-1.5\n,0.25,1234.5\n",
    "+0. −1.5D0\n.25 1.2345E+003\n",
    "０ -1.5\n0.25\u00A0\u00A01234.5\n",
    "| 0 | -1.5 |\n| 0.25 | 1234.5 |\n",
    "Patient 12, visit 3\n2024 study of flow\n\nt [s], Q [mL/s]\n" + clean,
    "# a\n% b\n0 -1.5 # c\n\n   \n// d\n0.25 1234.5 ! e\n"};
  for (const std::string &bytes : spellings)
    EXPECT_EQ(rows_of(bytes), (Rows{{0, -1.5}, {0.25, 1234.5}})) << bytes;
  EXPECT_EQ(rows_of("2 16\n0.0,1\n1.0,2"), (Rows{{2, 16}, {0, 1}, {1, 2}}));
  EXPECT_EQ(rows_of("2\n1910,8\n0,0 0,0"), (Rows{{2}, {1910.8}, {0, 0}}));
}

TEST(Table, NoDamagedRowIsSkipped)
{
  for (const std::string row :
       {"0.5 n/a", "0.5 nan", "0.5 1e999", "0.5 #DIV/0!", "#N/A 2", "n/a 2", "O.5 2",
        "0.5 2x", "0.5 (2)", "0.5 2-", "0.5 1.2.3", "0.5s 2mL", "0.5 \"2"})
    {
      expect_input_error([&] { rows_of("title\n" + row + "\n1.0 3.5\n"); },
                         {"in.flow, line 2"});
      expect_input_error([&] { rows_of("0.0 1.5\n" + row + "\n1.0 3.5\n"); },
                         {"in.flow, line 2"});
    }
  expect_input_error([] { rows_of("0.0 1\nTotal 1\n"); }, {"line 2", "'Total'"});
  expect_input_error([] { rows_of("t,q\nabout 0,5\n1,5\n"); }, {"line 2", "about 0"});
  EXPECT_EQ(parse_csv("a,b\n# remark\n#DIV/0!,2\n", "cases.csv").back().line, 3u);
  expect_input_error([] { rows_of("0.0,1\n,2\n"); }, {"line 2", "column 1 is empty"});
}

TEST(Table, AmbiguousMarksAreRefused)
{
  expect_input_error([] { rows_of("0;1\n1;1,234\n"); }, {"line 2", "ambiguous"});
  expect_input_error([] { rows_of("0,5;1\n1;1.234\n"); }, {"line 2", "ambiguous"});
  expect_input_error([] { rows_of("0.5;1\n1;2,5\n"); },
                     {"line 2", "decimal mark", "line 1"});
}

TEST(Table, OtherFilesAreRefusedByName)
{
  expect_input_error([] { rows_of(""); }, {"in.flow", "empty"});
  expect_input_error([] { rows_of("time flow\n"); }, {"in.flow", "no rows"});
  expect_input_error([] { rows_of(std::string("\xD0\xCF\x11\xE0\0\0", 6)); },
                     {"in.flow", "binary"});
  expect_input_error(
    [] { rows_of("version https://git-lfs.github.com/spec/v1\nsize 5"); },
    {"git lfs pull"});
  expect_input_error([] { read_table("absent.flow"); }, {"absent.flow", "No such file"});
  expect_input_error(
    [] { parse_table(std::string(limits::max_table_rows + 1, '\n'), "big"); },
    {"big", "limit"});
}

TEST(Table, CsvKeepsTextCells)
{
  const auto rows =
    parse_csv("sep=;\n;Fluid/Viscosity;Faces\n\n;0,04;\"a; \"\"b\"\"\";\n", "cases.csv");
  ASSERT_EQ(rows.size(), 2u);
  EXPECT_EQ(rows[0].cells, (std::vector<std::string>{"Fluid/Viscosity", "Faces"}));
  EXPECT_EQ(rows[1].cells, (std::vector<std::string>{"0,04", "a; \"b\""}));
  EXPECT_EQ(rows[1].line, 4u);
  expect_input_error([] { parse_csv("a,b\n1\n", "cases.csv"); }, {"line 2", "'b'"});
  expect_input_error([] { parse_csv("a,b\n1,2,3\n", "cases.csv"); },
                     {"line 2", "column 3"});
}

TEST(Table, CsvPassesOverTitlesAndRemarks)
{
  const auto rows = parse_csv(
    "Study of 1/2/2024, \"draft\nBy the lab;;\nNotes;Fluid/Viscosity\nthin, "
    "warm;0,03\n;0,04\n",
    "cases.csv", [](const std::string &cell) { return starts_with(cell, "Fluid/"); });
  ASSERT_EQ(rows.size(), 3u);
  EXPECT_EQ(rows[0].cells, std::vector<std::string>{"Fluid/Viscosity"});
  EXPECT_EQ(rows[1].cells, std::vector<std::string>{"0,03"});
}
