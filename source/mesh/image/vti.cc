#include "base/text/text.h"
#include "base/text/text_file.h"
#include "image_header.h"
#include "mesh/read/readers.h"
#include "mesh/read/vtk/vtk_reader.h"

#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkXMLImageDataReader.h>

namespace hb_ns
{
  namespace
  {
    std::vector<double>
    sizes_of(const std::array<int, 6> &extent, const bool counts_cells)
    {
      std::vector<double> sizes;
      for (std::size_t d = 0; d < 3; ++d)
        sizes.push_back(double(extent[2 * d + 1]) - extent[2 * d] +
                        (counts_cells ? 0 : 1));
      return sizes;
    }

    /// Null if there is no array or a choice of them.
    vtkDataArray *
    voxel_array(vtkDataSetAttributes &arrays)
    {
      return arrays.GetNumberOfArrays() == 1 ? arrays.GetArray(0) : arrays.GetScalars();
    }
  } // namespace

  Image
  read_vti_image(const std::string &file)
  {
    if (!contains(read_file_start(file, 4096), "ImageData") ||
        !contains(read_file_end(file), "</VTKFile>"))
      reject_damaged(file, "it does not start and end as a VTK image does");
    Image image{file, {}};
    std::array<int, 6> extent{0, -1, 0, -1, 0, -1};
    const vtkNew<vtkXMLImageDataReader> reader;
    run_vtk_reader(*reader, file, [&] {
      reader->SetFileName(file.c_str());
      reader->UpdateInformation();
      reader->GetOutputInformation(0)->Get(
        vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(), extent.data());
      set_sizes(image.grid, sizes_of(extent, false), file);
    });

    vtkImageData &data = *reader->GetOutput();
    const bool is_on_cells = data.GetPointData()->GetNumberOfArrays() == 0;
    vtkDataArray *const array =
      is_on_cells ? voxel_array(*data.GetCellData()) : voxel_array(*data.GetPointData());
    if (array == nullptr)
      throw InputError(file + " has no array of voxels, or several of which none is its "
                              "Scalars. Save it with the mask alone.");
    std::vector<double> sizes = sizes_of(extent, is_on_cells);
    if (array->GetNumberOfComponents() != 1)
      sizes.push_back(array->GetNumberOfComponents());
    VoxelGrid &grid = image.grid;
    set_sizes(grid, sizes, file);
    if (array->GetNumberOfTuples() != static_cast<vtkIdType>(grid.n_voxels()))
      reject_damaged(file, "it has too few voxels");

    data.GetOrigin(grid.origin.entries.data());
    for (int d = 0; d < 3; ++d)
      {
        for (int i = 0; i < 3; ++i)
          grid.steps[d][i] =
            data.GetDirectionMatrix()->GetElement(i, d) * data.GetSpacing()[d];
        grid.origin += (extent[2UL * d] + (is_on_cells ? 0.5 : 0)) * grid.steps[d];
      }
    grid.convention = "VTK's, which name no side of the body";
    check_directions(grid, file);
    image.values.resize(grid.n_voxels());
    for (std::size_t v = 0; v < image.values.size(); ++v)
      image.values[v] = static_cast<float>(array->GetComponent(v, 0));
    return image;
  }
} // namespace hb_ns
