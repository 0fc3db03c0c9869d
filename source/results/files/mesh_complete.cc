#include "mesh_complete.h"

#include "base/text/text.h"
#include "discretization/patch.h"

#include <fmt/core.h>
#include <vtkCellData.h>
#include <vtkIntArray.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLPolyDataWriter.h>
#include <vtkXMLUnstructuredGridWriter.h>

#include <algorithm>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    void
    add_numbers(vtkFieldData &data,
                const char *const name,
                const std::vector<int> &numbers)
    {
      const vtkNew<vtkIntArray> array;
      array->SetName(name);
      for (const int number : numbers)
        array->InsertNextValue(number);
      data.AddArray(array);
    }

    std::vector<int>
    counted_from_one(const std::size_t size)
    {
      std::vector<int> numbers(size);
      std::iota(numbers.begin(), numbers.end(), 1);
      return numbers;
    }

    template <typename Data, std::size_t n_corners>
    void
    set_grid(Data &data,
             const std::vector<Point> &points,
             const std::vector<std::array<unsigned int, n_corners>> &cells)
    {
      const vtkNew<vtkPoints> coordinates;
      coordinates->SetDataTypeToDouble();
      for (const Point &point : points)
        coordinates->InsertNextPoint(point.entries.data());
      data.SetPoints(coordinates);
      data.AllocateExact(cells.size(), n_corners * cells.size());
      for (const auto &cell : cells)
        {
          std::array<vtkIdType, n_corners> ids;
          std::copy(cell.begin(), cell.end(), ids.begin());
          data.InsertNextCell(n_corners == 3 ? VTK_TRIANGLE : VTK_TETRA, n_corners,
                              ids.data());
        }
    }

    template <typename Writer>
    std::string
    text_of(vtkDataObject *const data)
    {
      const vtkNew<Writer> writer;
      writer->SetInputData(data);
      // Programs with an older VTK read it too.
      writer->SetIdTypeToInt32();
      writer->SetCompressionLevel(1);
      writer->WriteToOutputStringOn();
      if (writer->Write() == 0)
        throw std::runtime_error("VTK could not encode the mesh.");
      return writer->GetOutputString();
    }

    std::string
    volume_vtu(const Mesh &mesh)
    {
      const vtkNew<vtkUnstructuredGrid> grid;
      set_grid(*grid, mesh.vertices, mesh.cells);
      add_numbers(*grid->GetPointData(), "GlobalNodeID",
                  counted_from_one(mesh.vertices.size()));
      add_numbers(*grid->GetCellData(), "GlobalElementID",
                  counted_from_one(mesh.cells.size()));
      add_numbers(*grid->GetCellData(), "ModelRegionID",
                  std::vector(mesh.cells.size(), 1));
      return text_of<vtkXMLUnstructuredGridWriter>(grid);
    }

    std::string
    surface_vtp(const Mesh &mesh, const std::vector<const Face *> &faces)
    {
      Face joined;
      std::vector<int> face_numbers, cell_numbers, vertex_numbers;
      for (const Face *const face : faces)
        for (std::size_t t = 0; t < face->triangles.size(); ++t)
          {
            joined.triangles.push_back(face->triangles[t]);
            face_numbers.push_back(face->number);
            cell_numbers.push_back(face->cells[t] + 1);
          }
      const Patch patch(mesh, joined);
      vertex_numbers.reserve(patch.vertices.size());
      for (const unsigned int vertex : patch.vertices)
        vertex_numbers.push_back(vertex + 1);

      const vtkNew<vtkPolyData> surface;
      set_grid(*surface, patch.points, patch.triangles);
      add_numbers(*surface->GetPointData(), "GlobalNodeID", vertex_numbers);
      add_numbers(*surface->GetCellData(), "GlobalElementID", cell_numbers);
      add_numbers(*surface->GetCellData(), "ModelFaceID", face_numbers);
      return text_of<vtkXMLPolyDataWriter>(surface);
    }

    std::string
    as_file_name(std::string name)
    {
      for (char &letter : name)
        if (static_cast<unsigned char>(letter) < ' ' ||
            contains("/\\:*?\"<>|", {&letter, 1}))
          letter = '_';
      // A reader skips hidden files.
      return (name[0] == '.' ? "_" : "") + name.substr(0, 200);
    }
  } // namespace

  void
  prepare_for_files(std::vector<Face> &faces, Log &log)
  {
    int last_number = 0;
    for (const Face &face : faces)
      last_number = std::max(last_number, face.number);
    std::set<int> numbers;
    std::set<std::string> names;
    for (Face &face : faces)
      {
        if (face.number < 0 || !numbers.insert(face.number).second)
          face.number = ++last_number;
        std::string name = as_file_name(face.name);
        while (!names.insert(lower_case(name)).second)
          name += '_';
        if (name != face.name)
          log.warn(fmt::format("The face '{}' is called '{}', which a file can be.",
                               face.name, name));
        face.name = name;
      }
  }

  void
  add_mesh_complete(const Mesh &mesh,
                    const std::set<std::string> &caps,
                    StagedFolder &folder)
  {
    folder.add("mesh-complete.mesh.vtu", volume_vtu(mesh));
    std::vector<const Face *> exterior, walls;
    for (const Face &face : mesh.faces)
      {
        folder.add("mesh-surfaces/" + face.name + ".vtp", surface_vtp(mesh, {&face}));
        if (!face.interior)
          exterior.push_back(&face);
        if (!face.interior && caps.count(face.name) == 0)
          walls.push_back(&face);
      }
    folder.add("mesh-complete.exterior.vtp", surface_vtp(mesh, exterior));
    if (!walls.empty())
      folder.add("walls_combined.vtp", surface_vtp(mesh, walls));
  }
} // namespace hb_ns
