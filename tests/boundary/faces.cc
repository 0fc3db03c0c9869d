#include "base/text/text.h"

#include <support/block_pipe.h>

using namespace hb_ns;
using tests::subsection;

namespace
{
  std::string
  open_end(const std::string &name = "outlet", const std::string &more = "")
  {
    return subsection(name, "Type = pressure | Pressure = 0" + more);
  }

  /// All warnings about a pipe with this inflow.
  std::string
  warnings_for(const double radius,
               const std::string &flow,
               const unsigned int n_cells = 3)
  {
    tests::BoundaryCase pipe;
    pipe.mesh = tests::block_pipe(radius, 20 * radius, n_cells, 2);
    pipe.read(subsection("inlet", "Type = inflow | " + flow) + open_end())
      .describe(9, pipe.log);
    return join(pipe.log.warnings());
  }
} // namespace

TEST(Faces, NamesNumbersAndGlobsReachTheirFacesInAnyOrder)
{
  tests::BoundaryCase pipe;
  pipe.mesh.faces.push_back(pipe.mesh.faces[0]);
  pipe.mesh.faces[3].name = "midlet";
  pipe.mesh.faces[3].number = 4;
  pipe.mesh.faces[3].interior = true;
  const auto &conditions =
    pipe.read(subsection("b", "Type = Resistance | Resistance = 7 | Faces = 2") +
              subsection("a", "type = resistance | Resistance = 5 | Faces = IN*, inlet"));
  EXPECT_EQ(conditions.outlet(0).impedance(0), 5.);
  EXPECT_EQ(conditions.outlet(1).impedance(0), 7.);
  EXPECT_EQ(conditions.role(2), FaceRole::wall);
  EXPECT_EQ(pipe.read(open_end("*let")).role(3), FaceRole::section);
  tests::expect_input_error([&] { pipe.read(open_end("*let") + open_end("midlet")); },
                            {"midlet", "inside"});
}

TEST(Faces, EachNeedsExactlyOneValidCondition)
{
  tests::BoundaryCase pipe;
  const auto refuse = [&](const std::string &text,
                          const std::vector<std::string> &words) {
    tests::expect_input_error([&] { pipe.read(text); }, words);
  };
  refuse(open_end(), {"no condition", "inlet"});
  refuse(open_end() + open_end("inlte"), {"inlte", "inlet, outlet, wall"});
  refuse(open_end() + open_end("all", "| Faces = *let"), {"'outlet'", "both"});
  refuse(open_end() + subsection("inlet", "Type = inflw"), {"inflw", "inflow", "rcr"});
  refuse(open_end() + open_end("inlet", "| Presure = 1"), {"Presure", "Waveform"});
  refuse(open_end() + subsection("inlet", "Type = resistance | Resistance = -1"),
         {"Resistance", "-1"});
  refuse(open_end() + subsection("inlet", "Type = inflow | Waveform = gone.flow"),
         {"gone.flow"});
  refuse(open_end("*let") + subsection("wall", "Type = inflow | Flow = 1"),
         {"'wall'", "flat"});
}

TEST(Faces, OthersAreTheCapsThatNoSubsectionNames)
{
  tests::BoundaryCase pipe;
  const std::string rest =
    subsection("rest", "Type = resistance | Resistance = 7 | Faces = others");
  const auto &conditions = pipe.read(rest + open_end("inlet"));
  EXPECT_EQ(conditions.outlet(0).impedance(0), 0.);
  EXPECT_EQ(conditions.outlet(1).impedance(0), 7.);
  EXPECT_EQ(conditions.role(2), FaceRole::wall);
  tests::expect_input_error([&] { pipe.read(rest + open_end("*let")); },
                            {"rest", "no cap"});
  tests::expect_input_error([&] { pipe.read(rest + open_end("others")); },
                            {"'rest'", "already"});
  pipe.mesh.faces[0].name = "others";
  tests::expect_input_error([&] { pipe.read(rest); }, {"no condition", "outlet"});
}

TEST(Faces, MeanSpeedScalesAnyWaveform)
{
  tests::BoundaryCase pipe;
  pipe.folder.write("a.flow", "0 -1\n0.2 -3\n0.8 -1\n");
  const auto inlet = [](const std::string &more) {
    return subsection("inlet", "Type = inflow | Mean speed = 0.2 m/s" + more) +
           open_end();
  };
  const double flow = 20 * pipe.mesh.area(pipe.mesh.faces[0]);
  for (const char *more :
       {"", " | Flow = 3", " | Waveform = a.flow", " | Table = 0 1; 0.3 4; 0.8 1"})
    EXPECT_NEAR(pipe.read(inlet(more)).prescribed_flow(0) / flow, -1, 1e-12) << more;
  EXPECT_NEAR(
    std::abs(
      pipe.read(inlet(" | Flow = 2 + cos(2*pi*t/T) | Scale = 2")).inflow_harmonic(1)) /
      flow,
    0.5, 1e-9);
  tests::expect_input_error([&] { pipe.read(inlet(" | Flow = sin(2*pi*t/T)")); },
                            {"Mean speed", "Use Scale"});
  tests::expect_input_error([&] { pipe.read(inlet(" | Shared by = area")); },
                            {"Shared by", "each face"});
}

TEST(Faces, AllDataShareOnePeriod)
{
  tests::BoundaryCase pipe;
  pipe.folder.write("a.flow", "0 1\n0.2 3\n0.5 1\n");
  pipe.folder.write("b.dat", "0 1\n0.2 3\n0.7 1\n");
  const std::string inlet = subsection("inlet", "Type = inflow | Waveform = a.flow");
  const std::string formula =
    subsection("outlet", "Type = pressure | Pressure = sqrt(0.5 - t)");
  tests::expect_input_error([&] { pipe.read(inlet + open_end()); },
                            {"a.flow", "0.5", "Time/Period", "0.8"});

  pipe.setting.period.reset();
  EXPECT_EQ(pipe.read(formula + inlet).period(), 0.5);
  EXPECT_EQ(pipe.read(inlet + subsection("outlet", "Type = pressure | Table = 0 5; 1 5"))
              .period(),
            0.5);
  tests::expect_input_error(
    [&] {
      pipe.read(inlet + subsection("outlet", "Type = pressure | Waveform = b.dat"));
    },
    {"a.flow", "0.5", "b.dat", "0.7"});
  tests::expect_input_error(
    [&] { pipe.read(subsection("inlet", "Type = inflow | Flow = sin(t)") + open_end()); },
    {"inlet/Flow", "Time/Period"});
}

TEST(Faces, DoubtfulCasesAreWarnedOfAndSoundOnesAreNot)
{
  EXPECT_EQ(warnings_for(0.2, "Flow = 2 + sin(2*pi*t/T)"), "");
  EXPECT_TRUE(contains(warnings_for(0.2, "Table = 0 1; 0.4 3; 0.8 1.5"), "jumps by 0.5"));
  EXPECT_TRUE(contains(warnings_for(1, "Flow = 200"), "Reynolds number is 32"));
  EXPECT_TRUE(contains(warnings_for(1, "Flow = 9 + sin(2*pi*t/T)"), "Stokes layer"));
  EXPECT_EQ(warnings_for(1, "Flow = 9 + sin(2*pi*t/T)", 12), "");
  // An aorta and a coronary artery in mm, and a carotid in m, all read as cm.
  EXPECT_TRUE(contains(warnings_for(12, "Flow = 80"), "Length unit"));
  EXPECT_TRUE(contains(warnings_for(1.5, "Flow = 1"), "Length unit"));
  EXPECT_TRUE(contains(warnings_for(0.003, "Flow = 5"), "Length unit"));
}

TEST(Faces, OneLabelOnTwoCapsIsPointedOut)
{
  tests::BoundaryCase pipe;
  std::vector<Face> &faces = pipe.mesh.faces;
  faces[0].triangles.insert(faces[0].triangles.end(), faces[1].triangles.begin(),
                            faces[1].triangles.end());
  faces.erase(faces.begin() + 1);
  pipe.read(open_end("inlet"));
  EXPECT_TRUE(contains(pipe.log.warnings().at(0), "'inlet' is in 2 separate pieces"));
  tests::expect_input_error(
    [&] { pipe.read(subsection("inlet", "Type = inflow | Flow = 1")); },
    {"2 separate pieces"});
}

TEST(Faces, AnInflowNeedsAWayOutOfItsPiece)
{
  tests::BoundaryCase pipes;
  const Mesh first = pipes.mesh;
  const auto shifted = [&](auto element) {
    for (unsigned int &vertex : element)
      vertex += first.vertices.size();
    return element;
  };
  for (const Point &vertex : first.vertices)
    pipes.mesh.vertices.push_back(vertex + Point{{5, 0, 0}});
  for (const Tetrahedron &cell : first.cells)
    pipes.mesh.cells.push_back(shifted(cell));
  for (Face face : first.faces)
    {
      face.name = "other_" + face.name;
      face.groups = {"others"};
      std::transform(face.triangles.begin(), face.triangles.end(), face.triangles.begin(),
                     shifted);
      pipes.mesh.faces.push_back(face);
    }
  const std::string inflow = subsection("inlet", "Type = inflow | Flow = 1");
  const std::string others = subsection("others", "Type = pressure | Pressure = 0");
  EXPECT_EQ(pipes.read(inflow + others + open_end()).role(4), FaceRole::outlet);
  tests::expect_input_error(
    [&] { pipes.read(inflow + others + subsection("outlet", "Type = wall")); },
    {"'inlet' cannot leave", "2 pieces"});
}
