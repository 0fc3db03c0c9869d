#include "base/text/csv.h"
#include "base/text/text.h"

#include <support/browser.h>
#include <support/meshes.h>
#include <support/runs.h>
#include <support/surfaces.h>

#include <vtkCellData.h>
#include <vtkIntArray.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLPolyDataReader.h>
#include <vtkXMLUnstructuredGridReader.h>

#include <filesystem>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  using Words = std::vector<std::string>;

  /// SimVascular takes these arrays only as 32-bit integers.
  vtkIntArray &
  integers(vtkFieldData *const data, const char *const name)
  {
    vtkIntArray *const array = vtkIntArray::SafeDownCast(data->GetArray(name));
    if (array == nullptr)
      throw std::runtime_error(std::string("No integers called ") + name);
    return *array;
  }

  void
  expect_face_of(vtkUnstructuredGrid &volume, const std::string &file)
  {
    SCOPED_TRACE(file);
    const vtkNew<vtkXMLPolyDataReader> reader;
    reader->SetFileName(file.c_str());
    reader->Update();
    vtkPolyData &face = *reader->GetOutput();
    ASSERT_GT(face.GetNumberOfPolys(), 0);
    for (vtkIdType t = 0; t < face.GetNumberOfCells(); ++t)
      {
        ASSERT_GE(integers(face.GetCellData(), "ModelFaceID").GetValue(t), 1);
        const int cell = integers(face.GetCellData(), "GlobalElementID").GetValue(t) - 1;
        ASSERT_EQ(integers(volume.GetCellData(), "GlobalElementID").GetValue(cell),
                  cell + 1);
        for (int i = 0; i < 3; ++i)
          {
            const vtkIdType own = face.GetCell(t)->GetPointId(i);
            const int vertex =
              integers(face.GetPointData(), "GlobalNodeID").GetValue(own) - 1;
            ASSERT_GE(volume.GetCell(cell)->GetPointIds()->IsId(vertex), 0);
            ASSERT_EQ(volume.GetPoint(vertex)[0], face.GetPoint(own)[0]);
          }
      }
  }
} // namespace

TEST(MeshCommand, WritesAFolderThatSimVascularAndWeRead)
{
  const TemporaryFolder folder;
  const std::string surface = folder.write("cone.stl", ascii_stl(cone_wall(5, 4, 20)));
  const std::string output = folder.path("mesh");
  const ProgramRun run(
    Words{"mesh", surface, "--output", output, "--set", "Mesh/Length unit=mm"}, 2);
  ASSERT_EQ(run.status, 0) << run.standard_error;
  const Mesh mesh = mesh_from("set File = " + output);
  EXPECT_NEAR(mesh.area(face_named(mesh, "cap_1")) / (25 * pi), 1, 0.02);

  const vtkNew<vtkXMLUnstructuredGridReader> reader;
  reader->SetFileName((output + "/mesh-complete.mesh.vtu").c_str());
  reader->Update();
  for (const char *const file :
       {"mesh-surfaces/cap_1", "mesh-surfaces/cap_2", "mesh-surfaces/wall",
        "walls_combined", "mesh-complete.exterior"})
    expect_face_of(*reader->GetOutput(), output + '/' + file + ".vtp");

  // The faces of the first mesh must not linger.
  const std::string named = folder.write(
    "named.stl", ascii_stl(cone_wall(5, 4, 20), "<b>/wall") +
                   ascii_stl(cone_end(5, 0), "in") + ascii_stl(cone_end(4, 20), "a&b"));
  ASSERT_EQ(ProgramRun(Words{"mesh", named, "--output", output}).status, 0);
  EXPECT_EQ(mesh_from("set File = " + output).faces.size(), 3U);
  SKIP_WITHOUT_BROWSER();
  const std::string elements = open_in_chromium(folder, read_file(output + "/mesh.html"),
                                                "--disable-gpu --disable-3d-apis");
  for (const char *const part :
       {">a&amp;b</span>", "'&lt;b&gt;/wall' is called '_b__wall'",
        "<h3>Across the vessel, behind in</h3>", "<h3>Quality</h3>"})
    EXPECT_TRUE(contains(elements, part)) << part;
}

TEST(MeshCommand, LeavesAnotherProgramsMeshAlone)
{
  const TemporaryFolder folder;
  write_mesh_complete(pipe_mesh(), folder.path("mesh"));
  const std::string before = read_file(folder.path("mesh/mesh-complete.mesh.vtu"));
  const ProgramRun run(Words{"mesh",
                             folder.write("cone.stl", ascii_stl(cone_wall(5, 4, 20))),
                             "--output", folder.path("mesh")});
  EXPECT_EQ(run.status, 2);
  EXPECT_EQ(read_file(folder.path("mesh/mesh-complete.mesh.vtu")), before);
}

TEST(MeshCommand, DrawsAFault)
{
  const TemporaryFolder folder;
  const Soup wall = cone_wall(0.5, 0.4, 2);
  const std::string surface =
    folder.write("two.stl", ascii_stl(joined(wall, wall, {{3, 0, 0}})));
  const ProgramRun solve(
    "", windkessel_pipe() + Settings{"Mesh/Shape=", "Mesh/File=" + surface}, 2);
  EXPECT_EQ(solve.status, 2);
  EXPECT_TRUE(contains(solve.standard_error, solve.output("mesh.html")))
    << solve.standard_error;

  folder.write("mesh.html", "mine");
  EXPECT_EQ(ProgramRun(Words{"mesh", surface, "--output", folder.path()}).status, 2);
  EXPECT_EQ(read_file(folder.path("mesh.html")), "mine");
  SKIP_WITHOUT_BROWSER();
  const std::string elements = open_in_chromium(
    folder, read_file(folder.path("fault.html")), "--disable-gpu --disable-3d-apis");
  EXPECT_TRUE(contains(elements, "<span class=\"mark\" style=\"left: "));
}

TEST(MeshCommand, CentrelinesStartAtTheLargestCapOrTheInlet)
{
  const TemporaryFolder folder;
  const std::string surface = folder.write("cone.stl", ascii_stl(cone_wall(5, 4, 40)));
  const std::string backwards = folder.write(
    "case.prm",
    "subsection Mesh\nset File = cone.stl\nset Length unit = mm\nset Cuts = 0, 0, "
    "3\nend\n"
    "subsection Fluid\nset Density = 1\nset Viscosity = 0.04\nend\n"
    "subsection Boundaries\nsubsection cap_2\nset Type = inflow\nset Mean speed = "
    "5\nend\n"
    "subsection rest\nset Faces = others\nset Type = pressure\nset Pressure = 0\nend\n"
    "subsection wall\nset Type = wall\nend\nend\n");
  for (const auto &[file, cap, start, end] :
       {std::tuple(surface, "cap_2", 0., 40.), {backwards, "cap_1", 30., 0.}})
    {
      const ProgramRun run(Words{"mesh", file, "--output", folder.path("mesh")});
      ASSERT_EQ(run.status, 0) << run.standard_error;
      const std::vector<TextRow> rows = read_csv(folder.path("mesh/centrelines.csv"));
      ASSERT_EQ(rows[0].cells,
                (Words{"path", "distance", "x", "y", "z", "radius", "area"}));
      for (auto row = rows.begin() + 1; row != rows.end(); ++row)
        {
          const auto value = [&](const unsigned int column) {
            return std::stod(row->cells[column]);
          };
          const double radius = 5 - value(4) / 40;
          EXPECT_EQ(row->cells[0], cap);
          EXPECT_NEAR(value(1), std::abs(value(4) - start), 0.1);
          EXPECT_LT(std::hypot(value(2), value(3)), 0.05 * radius);
          EXPECT_NEAR(value(5) / radius, 1, 0.04);
          EXPECT_NEAR(value(6) / (pi * radius * radius), 1, 0.02);
        }
      EXPECT_NEAR(std::stod(rows.back().cells[4]), end, 0.1);
      const vtkNew<vtkXMLPolyDataReader> reader;
      reader->SetFileName(folder.path("mesh/centrelines.vtp").c_str());
      reader->Update();
      EXPECT_EQ(reader->GetOutput()->GetNumberOfLines(), 1);
      EXPECT_EQ(
        reader->GetOutput()->GetPointData()->GetArray("radius")->GetNumberOfTuples(),
        rows.size() - 1);
    }
}
