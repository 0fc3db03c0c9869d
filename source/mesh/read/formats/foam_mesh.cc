#include "base/text/foam_dictionary.h"
#include "base/text/scratch_folder.h"
#include "base/text/text.h"
#include "base/text/text_file.h"
#include "formats.h"
#include "mesh/geometry.h"
#include "mesh/isolated.h"
#include "mesh/read/vtk/vtk_cells.h"
#include "mesh/read/vtk/vtk_reader.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>
#include <vtkInformation.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkOpenFOAMReader.h>
#include <vtkPointSet.h>

#include <filesystem>

namespace hb_ns
{
  namespace
  {
    std::string
    block_name(vtkMultiBlockDataSet &parent, const unsigned int block)
    {
      const char *name = parent.HasMetaData(block)
                           ? parent.GetMetaData(block)->Get(vtkCompositeDataSet::NAME())
                           : nullptr;
      return name ? name : "";
    }

    /// Null if there is none.
    template <typename Block>
    Block *
    block_called(vtkMultiBlockDataSet *parent, const std::string &names)
    {
      for (unsigned int b = 0; parent && b < parent->GetNumberOfBlocks(); ++b)
        if (is_among(lower_case(block_name(*parent, b)), names))
          return Block::SafeDownCast(parent->GetBlock(b));
      return nullptr;
    }

    /// Calls `action` with each part's name, its data, and its points' numbers in the
    /// mesh.
    template <typename Action>
    void
    for_each_part(vtkMultiBlockDataSet *parts, const Mesh &mesh, const Action &action)
    {
      if (!parts)
        return;
      const VertexFinder finder(mesh);
      for (unsigned int b = 0; b < parts->GetNumberOfBlocks(); ++b)
        if (vtkPointSet *part = vtkPointSet::SafeDownCast(parts->GetBlock(b)))
          {
            Corners vertices;
            for (const Point &point : points_of(*part, mesh.source))
              vertices.push_back(finder.find(point).value_or(-1));
            action(decode_text(block_name(*parts, b), mesh.source), *part, vertices);
          }
    }

    ElementMesh
    open_foam_case(const std::string &stub, const std::string &folder)
    {
      const vtkNew<vtkOpenFOAMReader> reader;
      run_vtk_reader(*reader, folder, [&] {
        reader->SetFileName(stub.c_str());
        reader->SetDecomposePolyhedra(false);
        reader->SetCreateCellToPoint(false);
        reader->SetReadZones(true);
        reader->UpdateInformation();
        for (int p = 0; p < reader->GetNumberOfPatchArrays(); ++p)
          if (const std::string name = reader->GetPatchArrayName(p);
              !starts_with(name, "group/"))
            reader->SetPatchArrayStatus(name.c_str(), 1);
      });

      vtkMultiBlockDataSet *all = reader->GetOutput();
      auto *volume = block_called<vtkPointSet>(all, " internalmesh ");
      if (!volume || volume->GetNumberOfCells() == 0)
        reject_damaged(folder, "VTK finds no cells in it");
      ElementMesh elements(folder);
      elements.mesh.vertices = points_of(*volume, folder);
      const auto add_cells = [&](vtkPointSet &data, const Corners &vertices,
                                 const unsigned int region) {
        for (vtkIdType c = 0; c < data.GetNumberOfCells(); ++c)
          if (!add_vtk_cell(
                data, c, vertices, [=] { return region; }, elements))
            reject_damaged(folder, fmt::format("cell {} is not closed", c));
      };
      add_cells(*volume, {}, ElementMesh::no_region);

      for_each_part(
        block_called<vtkMultiBlockDataSet>(all, " boundary patches "), elements.mesh,
        [&](const std::string &name, vtkPointSet &patch, const Corners &vertices) {
          const unsigned int face = elements.face(-1, name);
          Corners corners;
          for (vtkIdType c = 0; c < patch.GetNumberOfCells(); ++c)
            {
              get_cell_points(patch, c, folder, corners);
              for (unsigned int &corner : corners)
                corner = vertices[corner];
              elements.add_polygon(corners, face);
            }
        });
      for_each_part(
        block_called<vtkMultiBlockDataSet>(
          block_called<vtkMultiBlockDataSet>(all, " zones "), " cellzones "),
        elements.mesh,
        [&](const std::string &name, vtkPointSet &zone, const Corners &vertices) {
          add_cells(zone, vertices, elements.region(-1, name));
        });
      return elements;
    }
  } // namespace

  ElementMesh
  read_foam_mesh(const std::string &folder)
  {
    // The reader wants a whole case, and would take a later mesh from its time folders.
    const ScratchFolder scratch;
    std::size_t n_bytes = 0;
    for (const std::string name :
         {"points", "faces", "owner", "neighbour", "boundary", "cellZones"})
      {
        const std::string plain = std::filesystem::path(folder) / name;
        std::error_code error;
        const char *ending = !std::filesystem::exists(plain, error) &&
                                 std::filesystem::exists(plain + ".gz", error)
                               ? ".gz"
                               : "";
        if (name == "cellZones" && !std::filesystem::exists(plain + ending, error))
          continue;
        require_file(plain + ending);
        n_bytes += std::filesystem::file_size(plain + ending);
        scratch.link("constant/polyMesh/" + name + ending, plain + ending);
      }
    const std::string stub = scratch.write("case.foam", "");
    ElementMesh elements =
      read_isolated(folder, n_bytes, [&] { return open_foam_case(stub, folder); });
    const std::string boundary = std::filesystem::path(folder) / "boundary";
    const std::map<std::string, std::string> types = foam_patch_types(
      read_text_file(std::filesystem::exists(boundary) ? boundary : boundary + ".gz"));
    for (Face &face : elements.mesh.faces)
      if (types.count(face.name) > 0)
        face.type = types.at(face.name);
    return elements;
  }
} // namespace hb_ns
