#include "base/text/text.h"

#include <support/files.h>
#include <support/meshes.h>

#include <fmt/core.h>
#include <gmsh.h>
#include <vtkCellData.h>
#include <vtkIntArray.h>
#include <vtkPointData.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridWriter.h>

#include <filesystem>

using namespace hb_ns;
using namespace hb_ns::tests;
namespace fs = std::filesystem;

namespace
{
  const Mesh &
  file_pipe()
  {
    static const Mesh pipe = pipe_mesh();
    return pipe;
  }

  /// `names` stand for inlet, outlet and wall.
  void
  expect_pipe(const std::string &path,
              const std::vector<std::string> &names = {"inlet", "outlet", "wall"})
  {
    const Mesh mesh = mesh_from("set File = " + path);
    EXPECT_EQ(mesh.vertices.size(), file_pipe().vertices.size());
    EXPECT_NEAR(total_volume(mesh), total_volume(file_pipe()), 1e-6);
    ASSERT_EQ(mesh.faces.size(), 3u);
    for (std::size_t f = 0; f < 3; ++f)
      EXPECT_NEAR(mesh.area(face_named(mesh, names[f])),
                  file_pipe().area(file_pipe().faces[f]), 1e-5);
  }

  /// The pipe with Float32 points and misleading ids, as cells of 4, 6 or 10 points.
  vtkSmartPointer<vtkUnstructuredGrid>
  vtk_pipe(const VTKCellType type = VTK_TETRA, const std::size_t n_points = 4)
  {
    auto grid = vtkSmartPointer<vtkUnstructuredGrid>::New();
    const vtkNew<vtkPoints> points;
    const vtkNew<vtkIntArray> ids;
    for (const Point &vertex : file_pipe().vertices)
      points->InsertNextPoint(vertex.entries.data());
    for (const Tetrahedron &cell : file_pipe().cells)
      {
        std::vector<vtkIdType> corners(cell.begin(), cell.end());
        const Point middle =
          0.5 * (file_pipe().vertices[cell[0]] + file_pipe().vertices[cell[1]]);
        while (corners.size() < n_points)
          corners.push_back(points->InsertNextPoint(middle.entries.data()));
        grid->InsertNextCell(type, n_points, corners.data());
      }
    ids->SetName("GlobalNodeID");
    for (int p = 0; p < points->GetNumberOfPoints(); ++p)
      ids->InsertNextValue(p + 1000);
    grid->SetPoints(points);
    grid->GetPointData()->AddArray(ids);
    return grid;
  }

  void
  write_vtu(vtkUnstructuredGrid *grid,
            const std::string &file,
            const int mode = vtkXMLWriter::Appended,
            const int compressor = vtkXMLWriter::ZLIB)
  {
    const vtkNew<vtkXMLUnstructuredGridWriter> writer;
    writer->SetInputData(grid);
    writer->SetFileName(file.c_str());
    writer->SetDataMode(mode);
    writer->SetCompressorType(compressor);
    writer->EncodeAppendedDataOff();
    writer->Write();
  }

  /// A mesh-complete folder of the pipe.
  struct PipeFolder : TemporaryFolder
  {
    PipeFolder()
    {
      write_mesh_complete(file_pipe(), path());
    }

    void
    expect_error(const std::vector<std::string> &words) const
    {
      testing::internal::CaptureStderr();
      expect_input_error([&] { mesh_from("set File = " + path()); }, words);
      EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
    }

    const std::string volume = path("mesh-complete.mesh.vtu");
  };

  void
  convert_with_gmsh(const std::string &file,
                    const double version,
                    const bool is_binary,
                    const int order)
  {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("Mesh.SwitchElementTags", 1);
    gmsh::open(file);
    gmsh::model::removePhysicalGroups();
    for (int f = 1; f <= 3; ++f)
      gmsh::model::addPhysicalGroup(2, {f}, 10 + f);
    gmsh::model::setPhysicalName(2, 11, "the inlet");
    gmsh::model::addPhysicalGroup(3, {1});
    gmsh::model::mesh::setOrder(order);
    gmsh::option::setNumber("Mesh.MshFileVersion", version);
    gmsh::option::setNumber("Mesh.Binary", is_binary);
    gmsh::write(file);
    gmsh::finalize();
  }
} // namespace

TEST(MeshFiles, EveryVtkEncodingGivesTheSameMesh)
{
  const PipeFolder folder;
  folder.write("mesh-surfaces/._wall.vtp", "left by macOS");
  expect_pipe(folder.path());
  for (const int mode :
       {vtkXMLWriter::Ascii, vtkXMLWriter::Binary, vtkXMLWriter::Appended})
    for (const int compressor :
         {vtkXMLWriter::NONE, vtkXMLWriter::ZLIB, vtkXMLWriter::LZ4})
      {
        write_vtu(vtk_pipe(), folder.volume, mode, compressor);
        expect_pipe(folder.volume);
      }
}

TEST(MeshFiles, CombinedSurfacesNeverCountTwice)
{
  const PipeFolder folder;
  write_surface(file_pipe(), folder.path("mesh-surfaces/mesh-complete.exterior.vtp"));
  fs::copy(folder.path("mesh-surfaces/wall.vtp"),
           folder.path("mesh-surfaces/walls_combined.vtp"));
  expect_pipe(folder.path());
  fs::remove(folder.path("mesh-surfaces/wall.vtp"));
  expect_pipe(folder.path());
  fs::rename(folder.path("mesh-surfaces/walls_combined.vtp"),
             folder.path("walls_combined.vtp"));
  expect_pipe(folder.path());
  fs::rename(folder.path("walls_combined.vtp"),
             folder.path("walls_combined_connected_region_0.vtp"));
  expect_pipe(folder.path());
  fs::remove(folder.path("mesh-surfaces/outlet.vtp"));
  folder.expect_error({"mesh-complete.mesh.vtu", "belong to no face"});
  fs::remove(folder.path("mesh-surfaces/inlet.vtp"));
  expect_pipe(folder.path(), {"1", "2", "3"});
}

TEST(MeshFiles, VmtkFileHoldsItsOwnFaces)
{
  const auto grid = vtk_pipe();
  const vtkNew<vtkIntArray> labels;
  labels->SetName("CellEntityIds");
  for (std::size_t c = 0; c < file_pipe().cells.size(); ++c)
    labels->InsertNextValue(0);
  for (const Face &face : file_pipe().faces)
    for (const auto &[a, b, c] : face.triangles)
      {
        grid->InsertNextCell(VTK_TRIANGLE, 3, std::array<vtkIdType, 3>{a, b, c}.data());
        labels->InsertNextValue(4 - face.number);
      }
  grid->GetCellData()->AddArray(labels);
  const TemporaryFolder folder;
  write_vtu(grid, folder.path("aorte é.vtu"));
  expect_pipe(folder.path("aorte é.vtu"), {"3", "2", "1"});
}

TEST(MeshFiles, QuadraticCellsGiveTheirCornersAndAWrongUnitAWarning)
{
  const PipeFolder folder;
  write_vtu(vtk_pipe(VTK_QUADRATIC_TETRA, 10), folder.volume);
  expect_pipe(folder.path());
  Log log;
  mesh_from("set Scale = 10\nset File = " + folder.path(), log);
  ASSERT_EQ(log.warnings().size(), 2u);
  EXPECT_TRUE(contains(log.warnings()[0], "corners"));
  EXPECT_TRUE(contains(log.warnings()[1], "in mm, set Mesh/Length unit"));
  EXPECT_NEAR(
    total_volume(mesh_from("set Length unit = mm\nset File = " + folder.path())),
    total_volume(file_pipe()) / 1000, 1e-9);
}

TEST(MeshFiles, BadVtkFilesAreNamedQuietly)
{
  const PipeFolder folder;
  write_vtu(vtk_pipe(VTK_PENTAGONAL_PRISM, 10), folder.volume);
  folder.expect_error({"mesh.vtu", "PentagonalPrism at ("});

  write_vtu(vtk_pipe(), folder.volume);
  const std::string whole = read_file(folder.volume);
  folder.write("mesh-complete.mesh.vtu", whole.substr(0, whole.size() / 2));
  folder.expect_error({"mesh.vtu", "truncated"});
  folder.write("mesh-complete.mesh.vtu",
               std::string(whole).replace(whole.size() / 2, 99, 99, 'x'));
  folder.expect_error({"mesh.vtu", "damaged"});
  folder.write("mesh-complete.mesh.vtu", "version https://git-lfs.github.com/spec/v1\n");
  folder.expect_error({"mesh.vtu", "git lfs pull"});

  folder.write("mesh-complete.mesh.vtu", whole);
  write_surface(pipe_mesh(0.45), folder.path("mesh-surfaces/other.vtp"));
  folder.expect_error({"other.vtp", "another mesh"});
}

TEST(MeshFiles, EveryGmshFormatGivesTheSameMesh)
{
  const TemporaryFolder folder;
  const std::string file = folder.path("pipe.msh");
  for (const double version : {2.2, 4.1})
    for (const bool is_binary : {false, true})
      {
        write_msh(file_pipe(), file);
        expect_pipe(file);
        convert_with_gmsh(file, version, is_binary, version > 4 && is_binary ? 2 : 1);
        expect_pipe(file, {"the inlet", "12", "13"});
        const std::string whole = read_file(file);
        const std::string cut =
          folder.write("cut.msh", whole.substr(0, whole.size() / 2));
        expect_input_error([&] { mesh_from("set File = " + cut); },
                           {"cut.msh", "truncated"});
      }
}

TEST(MeshFiles, GmshRunsNoScripts)
{
  const TemporaryFolder folder;
  const std::string script = "Printf(\"ran\") > \"" + folder.path("trace") + "\";\n";
  write_msh(file_pipe(), folder.path("pipe.msh"));
  folder.write("pipe.msh.opt", script);
  expect_pipe(folder.path("pipe.msh"));
  expect_input_error(
    [&] { mesh_from("set File = " + folder.write("script.msh", script)); },
    {"script.msh", "no gmsh mesh"});
  EXPECT_FALSE(fs::exists(folder.path("trace")));
}

TEST(MeshFiles, ClosedSurfacesAreFilledAtTheGivenSize)
{
  const TemporaryFolder folder;
  write_surface(file_pipe(), folder.path("model.vtp"));
  for (const Face &face : file_pipe().faces)
    {
      std::string stl = "solid face\n";
      for (const Triangle &triangle : face.triangles)
        {
          stl += "facet normal 0 0 0\nouter loop\n";
          for (const unsigned int v :
               {triangle[face.number % 2], triangle[1 - face.number % 2], triangle[2]})
            stl += fmt::format("vertex {} {} {}\n", file_pipe().vertices[v][0],
                               file_pipe().vertices[v][1], file_pipe().vertices[v][2]);
          stl += "endloop\nendfacet\n";
        }
      folder.write("stl/" + face.name + ".stl", stl + "endsolid face\n");
    }

  for (const auto &[path, inlet] : {std::pair{"model.vtp", "1"}, {"stl", "inlet"}})
    {
      Log log;
      const Mesh mesh = mesh_from(
        "set Cell size = 0.12\nset Boundary layers = 0\nset File = " + folder.path(path),
        log);
      EXPECT_EQ(log.warnings(), std::vector<std::string>{}) << log.text();
      EXPECT_NEAR(total_volume(mesh) / total_volume(file_pipe()), 1, 0.02);
      const Face &cap = face_named(mesh, inlet);
      EXPECT_NEAR(std::sqrt(4 / std::sqrt(3.) * mesh.area(cap) / cap.triangles.size()),
                  0.12, 0.02);
    }
  fs::remove(folder.path("stl/outlet.stl"));
  const Mesh capped = mesh_from("set File = " + folder.path("stl"));
  EXPECT_NEAR(capped.area(face_named(capped, "cap_1")) /
                capped.area(face_named(capped, "inlet")),
              1, 0.02);
}

TEST(MeshFiles, RealMeshesHaveTheirPublishedSizes)
{
  SKIP_WITHOUT_DATA();
  Log log;
  const Mesh glenn = mesh_from("set File = " + data_path("glenn/mesh-complete"), log);
  EXPECT_EQ(glenn.cells.size(), 86721u);
  EXPECT_EQ(glenn.faces.size(), 23u);
  const Mesh coronary =
    mesh_from("set File = " + data_path("coronary/mesh-complete"), log);
  EXPECT_TRUE(log.warnings().empty());

  const Mesh in_mm = mesh_from("set Length unit = mm\nset File = " +
                               data_path("coronary/reader-test-mm.msh"));
  EXPECT_NEAR(total_volume(in_mm) / total_volume(coronary), 1, 0.03);
}
