#include "base/text/csv.h"
#include "base/text/text.h"

#include <support/block_pipe.h>

#include <fmt/core.h>
#include <minizip/zip.h>

using namespace hb_ns;

namespace
{
  /// The inflow that a file gives to a pipe, without Time/Period unless that is set.
  struct FileInflow : tests::BoundaryCase
  {
    FileInflow()
    {
      setting.period.reset();
    }

    const Waveform &
    of_file(const std::string &name, const std::string &more = "")
    {
      log = Log();
      return read(
               tests::subsection("inlet", "Type = inflow | Waveform = " + name + more) +
               tests::subsection("outlet", "Type = pressure | Pressure = 0"))
        .waveforms()
        .at(0)
        .data;
    }

    const Waveform &
    of(const std::string &text, const std::string &more = "")
    {
      folder.write("q.csv", text);
      return of_file("q.csv", more);
    }

    /// From 1 mL/s to 4 after 0.2 s, and back after 0.8 s.
    void
    expect_triangle(const Waveform &flow) const
    {
      EXPECT_NEAR(conditions->period(), 0.8, 1e-12) << log.text();
      EXPECT_NEAR(flow.value(0.2), 4, 1e-9) << log.text();
      EXPECT_NEAR(flow.coefficient(0).real(), 2.5, 1e-9) << log.text();
    }

    void
    expect_warning(const std::string &words) const
    {
      EXPECT_TRUE(contains(join(log.warnings()), words)) << log.text();
    }

    void
    expect_error(const std::string &text,
                 const std::string &more,
                 const std::vector<std::string> &words)
    {
      tests::expect_input_error([&] { of(text, more); }, words);
    }
  };

  /// Rows of 3 + cos(2 pi t / 0.8), 16 to a beat.
  std::string
  cosine_rows(const unsigned int n_rows, const double second = 1)
  {
    std::string text;
    for (unsigned int i = 0; i < n_rows; ++i)
      text += fmt::format("{} {}\n", 0.05 * i * second, 3 + std::cos(pi * i / 8));
    return text;
  }

  /// As Excel writes it, with the strings "Time (ms)" and "Flow (L/min)".
  void
  write_workbook(const std::string &file, const std::vector<std::string> &sheet_rows)
  {
    const std::string kind =
      "http://schemas.openxmlformats.org/officeDocument/2006/relationships/";
    std::map<std::string, std::string> parts = {
      {"xl/sharedStrings.xml",
       "<sst><si><t>Time (ms)</t></si><si><r><t xml:space='preserve'>"
       "Flow </t></r><r><t>(L/min)</t></r></si></sst>"}};
    std::string sheets, links = "<Relationship Id='s' Type='" + kind +
                                "sharedStrings' Target='sharedStrings.xml'/>";
    for (std::size_t i = 1; i <= sheet_rows.size(); ++i)
      {
        sheets += fmt::format("<sheet name='Visit {0}' sheetId='{0}' r:id='rId{0}'/>", i);
        links += fmt::format("<Relationship Id='rId{0}' Type='{1}worksheet' "
                             "Target='worksheets/sheet{0}.xml'/>",
                             i, kind);
        parts[fmt::format("xl/worksheets/sheet{}.xml", i)] =
          "<worksheet><sheetData>" + sheet_rows[i - 1] + "</sheetData></worksheet>";
      }
    parts["xl/workbook.xml"] = "<workbook><sheets>" + sheets + "</sheets></workbook>";
    parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>";
    zipFile archive = zipOpen(file.c_str(), APPEND_STATUS_CREATE);
    for (const auto &[name, text] : parts)
      {
        zipOpenNewFileInZip(archive, name.c_str(), nullptr, nullptr, 0, nullptr, 0,
                            nullptr, Z_DEFLATED, 1);
        zipWriteInFileInZip(archive, text.data(), text.size());
        zipCloseFileInZip(archive);
      }
    zipClose(archive, nullptr);
  }
} // namespace

TEST(WaveformFiles, UnitsInHeadingsAreConverted)
{
  FileInflow inflow;
  for (
    const char *header :
    {"Time (ms),Flow (L/min)", "t [msec],Q [l.min-1]", "# t/ms Q/(L/min)",
     "time_ms,flow_l_per_min", "Patient 3, TR 40 ms\ntime,flow\nms,L/min",
     "% time in ms, flow in litres/minute", "Trigger time (ms)   Net flow rate (lpm)",
     "Flow in L/min\nZeit [ms],ICA", "時間（ミリ秒）,流量（L/分）", "timeMs,flowLpm",
     "# units: ms, L/min", "Time ms (trigger),Q L/min (ICA)",
     "\"Time\n(ms)\",\"Flow\n(L/min)\"",
     /* Shift JIS */
     "\x8E\x9E\x8A\xD4 (\x83\x7E\x83\x8A\x95\x62),\x97\xAC\x97\xCA (L/\x95\xAA)",
     /* GBK */ "\xCA\xB1\xBC\xE4(\xBA\xC1\xC3\xEB),\xC1\xF7\xC1\xBF(\xC9\xFD/\xB7\xD6)",
     /* Windows-1251 */ "\xC2\xF0\xE5\xEC\xFF (\xEC\xF1),Q (\xEB/\xEC\xE8\xED)"})
    {
      SCOPED_TRACE(header);
      inflow.expect_triangle(
        inflow.of(header + std::string("\n0,0.06\n200,0.24\n800,0.06\n")));
      EXPECT_EQ(inflow.log.warnings().size(), 0u) << inflow.log.text();
      EXPECT_TRUE(contains(inflow.log.text(), "q.csv: 3 rows")) << inflow.log.text();
    }
  inflow.expect_triangle(inflow.of("0 60 mL/min\n0.2 240 mL/min\n0.8 60 mL/min\n"));
  inflow.expect_triangle(
    inflow.of("0 60\n200 240\n800 60\n", "| Column units = ms, mL/min"));
  inflow.folder.write("p.txt", "t (s)\tp (kPa)\n0\t1\n0.2\t4\n0.8\t1\n");
  EXPECT_NEAR(inflow
                .read(tests::subsection("inlet", "Type = pressure | Waveform = p.txt") +
                      tests::subsection("outlet", "Type = pressure | Pressure = 0"))
                .waveforms()[0]
                .data.value(0.2),
              4e4, 1e-6);
}

TEST(WaveformFiles, NamesAreNotTakenForUnits)
{
  FileInflow inflow;
  for (const char *header : {"t,Q_min", "time,Flow (PA)", "t,MPA", "T,P", "A,B",
                             "# flow, time", "Mean flow 5 L/min, TR (ms): 40\nt,Q"})
    {
      SCOPED_TRACE(header);
      inflow.expect_triangle(inflow.of(header + std::string("\n0,1\n0.2,4\n0.8,1\n")));
    }
  inflow.expect_triangle(inflow.of("t,Q (gal/min)\n0,1\n0.2,4\n0.8,1\n"));
  inflow.expect_warning("'gal/min'");
  inflow.expect_triangle(inflow.of("t,Q x10 mL/min\n0,1\n0.2,4\n0.8,1\n"));
  inflow.expect_warning("'Q x10 mL/min'");
}

TEST(WaveformFiles, ScaleNeverConvertsTwiceAndAVelocityIsNoFlow)
{
  FileInflow inflow;
  const std::string litres = "t,Q (L/min)\n0,0.06\n0.2,0.24\n0.8,0.06\n";
  EXPECT_EQ(inflow.of(litres, "| Scale = 16.67").value(0.2), 0.24);
  inflow.expect_warning("Scale is taken to include");
  inflow.expect_triangle(inflow.of(litres, "| Scale = 2"));
  inflow.expect_warning("further factor");
  inflow.expect_triangle(inflow.of(litres, "| Scale = 20 | Column units = L/min"));
  EXPECT_TRUE(inflow.log.warnings().empty());

  const std::string speeds = "t,v (m/s)\n0,1\n0.2,4\n0.8,1\n";
  inflow.expect_error(
    speeds, "",
    {"q.csv", "a velocity",
     fmt::format("Scale = {:.6g}", 100 * inflow.mesh.area(inflow.mesh.faces[0]))});
  inflow.expect_triangle(inflow.of(speeds, "| Scale = 300"));
  inflow.expect_error("t,p (mmHg)\n0,1\n0.2,4\n0.8,1\n", "", {"mmHg", "cm^3/s"});
}

TEST(WaveformFiles, AScaleThatMayOrMayNotConvertIsRefused)
{
  FileInflow inflow;
  const std::string per_minute = "t,Q (mL/min)\n0,60\n0.2,240\n0.8,60\n";
  for (const std::string scale : {"0.07", "0.12", "0.15", "-0.25"})
    inflow.expect_error(per_minute, "| Scale = " + scale,
                        {"q.csv", scale, "Column units = mL/min"});
  inflow.expect_triangle(inflow.of(per_minute, "| Scale = 0.12 | Column units = mL/min"));
  inflow.expect_triangle(inflow.of(per_minute, "| Scale = 0.3"));
  EXPECT_EQ(inflow.of(per_minute, "| Scale = 0.02").value(0.2), 240);
}

TEST(WaveformFiles, TablesOnOneClockStayInStep)
{
  // Both rise from 600 s, which is 750 periods. One is 0.05 % too long.
  FileInflow inflow;
  inflow.setting.period = 0.8;
  for (const std::string end : {"600.8", "600.8004"})
    {
      EXPECT_NEAR(inflow.of("600 1\n600.2 4\n" + end + " 1\n").value(0.2), 4, 0.01)
        << end;
      const auto &table =
        inflow.read(tests::subsection(
                      "inlet", "Type = inflow | Table = 600 1; 600.2 4; " + end + " 1") +
                    tests::subsection("outlet", "Type = pressure | Pressure = 0"));
      EXPECT_NEAR(table.waveforms().at(0).data.value(0.2), 4, 0.01) << end;
    }
}

TEST(WaveformFiles, TheRightColumnIsFoundOrAskedFor)
{
  FileInflow inflow;
  const std::string vessels =
    "time;CCA;ICA (mL/s);ECA\n0;9;1;n/a\n0,2;9,5;4;\n0,8;9;1;7\n";
  for (const char *column : {"ica", "3", "ICA (mL/s)"})
    inflow.expect_triangle(inflow.of(vessels, std::string("| Column = ") + column));
  inflow.expect_error(vessels, "", {"q.csv", "'Column'", "2 'CCA', 3 'ICA (mL/s)'"});
  inflow.expect_error(vessels, "| Column = 1", {"no column of values '1'"});
  for (const char *text :
       {"t,Q,remark\n0,1,start\n0.2,4,\"peak, 2nd\"\n0.8,1,\n",
        "t,Q,remark\n0,1,\"two\nlines\"\n0.2,4,\n0.8,1,\n",
        "0 1 start of the first beat\n0.2 4 beat 1\n0.8 1\n",
        "vessel,t,Q\nICA,0,1\nICA,0.2,4\nICA,0.8,1\n", "Flow,Time\n1,0\n4,0.2\n1,0.8\n",
        ",time,flow\n0,0,1\n1,0.2,4\n2,0.8,1\n",
        "frame\tt (s)\tp (mmHg)\tQ (mL/s)\n1\t0\t80\t1\n2\t0.2\t120\t4\n3\t0.8\t80\t1\n"})
    {
      SCOPED_TRACE(text);
      inflow.expect_triangle(inflow.of(text));
    }
  inflow.expect_triangle(
    inflow.of("t,A,t,B\n0,5,0,1\n1,6,0.2,4\n2,7,0.8,1\n3,5,,\n", "| Column = B"));
  // A decimal comma or a missing cell would shift the columns.
  inflow.expect_error("0,1\n0.2,4,5\n0.8,1\n", "", {"line 2", "a number more"});
  inflow.expect_error("0\t1\t7\n0.2\t\t8\n0.8\t1\t7\n", "| Column = 2",
                      {"line 2", "2 cells"});
  inflow.expect_error("t,Q,remark\n0,1,\"stray\n0.2,4,marks\"\n0.8,1,\n", "", {"line 2"});
  inflow.expect_error("time,A,B\n0:00,1,5\n0:01,2,6\n0:02,3,5\n", "",
                      {"line 2", "'0:00'"});
  inflow.expect_error("0 1\n0.2 4x\n0.8 1\n", "", {"line 2", "'4x'"});
}

TEST(WaveformFiles, ARecordIsFittedToThePeriod)
{
  FileInflow inflow;
  const Complex exact = inflow.of(cosine_rows(17)).coefficient(1);
  EXPECT_NEAR(exact.real(), std::pow(std::sin(pi / 16) / (pi / 16), 2) / 2, 1e-12);
  EXPECT_TRUE(inflow.log.warnings().empty()) << inflow.log.text();
  inflow.of(cosine_rows(16));
  inflow.expect_warning("set Time/Period = 0.8 s");
  inflow.of(cosine_rows(65));
  inflow.expect_warning("4 beats");
  inflow.of(cosine_rows(17, 1000));
  inflow.expect_warning("milliseconds");

  inflow.setting.period = 0.8;
  for (const unsigned int n_rows : {16, 48, 49, 55})
    for (const double second : {1, 1000})
      {
        EXPECT_LT(std::abs(inflow.of(cosine_rows(n_rows, second)).coefficient(1) - exact),
                  1e-12)
          << n_rows;
        EXPECT_EQ(inflow.log.warnings().size(), second == 1 ? 0u : 1u)
          << inflow.log.text();
      }
  inflow.expect_triangle(inflow.of("time (%),Q\n0,1\n25,4\n100,1\n"));
  inflow.expect_error(cosine_rows(15), "", {"q.csv", "0.7", "Time/Period"});
  inflow.setting.period = 0.4;
  inflow.expect_error(cosine_rows(17), "", {"q.csv", "0.8", "0.4"});
}

TEST(WaveformFiles, FourierCoefficientsKeepTheirSigns)
{
  FileInflow inflow;
  inflow.folder.write("q.fcs", "0.1 0.8\n5 0\n2\n-1 0\n1.5 0.5\n");
  const double angle = 2 * pi * (0.3 - 0.1) / 0.8;
  const Waveform shifted = inflow.of_file("q.fcs");
  EXPECT_EQ(inflow.conditions->period(), 0.8);
  EXPECT_NEAR(shifted.truncated_value(0.3, 3),
              4 + 1.5 * std::cos(angle) - 0.5 * std::sin(angle), 1e-12);

  inflow.expect_error("a b\n1 0\n0.4 0.2\n", "", {"Time/Period"});
  inflow.setting.period = 0.8;
  for (const char *text :
       {"1 0\n0.4 0.2\n-0.1 0.1\n0.01 0\n", "k,a_k,b_k\n0,1,0\n1,0.4,0.2\n",
        "sin;cos;n;note\n0;1;0.0;mean\n0.2;0.4;1.0;\n"})
    EXPECT_LT(std::abs(inflow.of(text).coefficient(1) - Complex(0.2, -0.1)), 1e-12);
  inflow.expect_error("k,a,b\n0,1,0\n2,0.4,0.2\n", "", {"every harmonic"});
  inflow.expect_error("n,amplitude,phase\n0,1,0\n1,0.4,0.2\n", "", {"Fourier"});
}

TEST(WaveformFiles, OpenFoamTablesAndLoneOutliers)
{
  FileInflow inflow;
  for (const char *text : {"/* (a) */ 3\n(\n (0 1)\n (0.2 4) // peak\n (0.8 1)\n);\n",
                           "volumetricFlowRate table ((0 1) (0.2 4) (0.8 1));"})
    inflow.expect_triangle(inflow.of(text));
  inflow.expect_warning("SI units");
  inflow.expect_error("(\n(0 1)\n(0.2 4)\n", "", {"q.csv", "ends inside"});

  inflow.of(replace_all(cosine_rows(17), "0.4 2\n", "0.4 20\n"));
  inflow.expect_warning("q.csv, line 9: the value 20");
}

TEST(WaveformFiles, WorkbooksAreReadWithinLimits)
{
  FileInflow inflow;
  const std::string file = inflow.folder.path("q.xlsx");
  const std::string rows =
    "<row r='1'><c r='A1' t='inlineStr'><is><t>Patient 3</t></is></c></row>"
    "<row r='3'><c r='B3' t='s'><v>0</v></c><c r='C3' t='s'><v>1</v></c></row>"
    "<row r='4'><c r='B4'><v>0</v></c><c r='C4' "
    "s='1'><v>5.9999999999999998E-2</v></c></row>"
    "<row r='5'><c r='B5'><v>200</v></c><c r='C5'><f>4*C4</f><v>0.24</v></c></row>"
    "<row r='6'><c r='B6'><v>800</v></c><c r='C6'><v>0.06</v></c></row>";
  write_workbook(file, {"", rows});
  inflow.expect_triangle(inflow.of_file("q.xlsx"));
  EXPECT_EQ(read_csv(file, [](const std::string &cell) { return cell == "Time (ms)"; })
              .at(2)
              .cells,
            (std::vector<std::string>{"200", "0.24"}));

  write_workbook(file, {replace_all(rows, "<v>0.24", "<v>#DIV/0!"), rows});
  inflow.expect_triangle(inflow.of_file("q.xlsx", "| Column = Visit 2!Flow"));
  tests::expect_input_error([&] { inflow.of_file("q.xlsx"); },
                            {"Visit 1, Visit 2", "'Column'"});
  tests::expect_input_error([&] { inflow.of_file("q.xlsx", "| Column = Visit 1!"); },
                            {"line 5"});

  std::string far_cells;
  for (unsigned int row = 0; row < 7000; ++row)
    far_cells += "<row><c r='XFD1'><v>1</v></c></row>";
  write_workbook(file, {far_cells});
  tests::expect_input_error([&] { inflow.of_file("q.xlsx"); }, {"q.xlsx", "limit"});
  inflow.folder.write("q.xlsx", tests::read_file(file).substr(0, 300));
  tests::expect_input_error([&] { inflow.of_file("q.xlsx"); }, {"q.xlsx", "truncated"});
}
