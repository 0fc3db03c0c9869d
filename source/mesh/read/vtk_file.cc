#include "vtk_file.h"

#include "readers.h"
#include "vtk_reader.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/text/text.h>
#include <hb_ns/base/text/text_file.h>
#include <hb_ns/mesh/geometry.h>
#include <hb_ns/mesh/read/point_arrays.h>

#include <fmt/core.h>
#include <vtkCellData.h>
#include <vtkCellTypes.h>
#include <vtkDataArraySelection.h>
#include <vtkIdList.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLPolyDataReader.h>
#include <vtkXMLUnstructuredGridReader.h>

namespace hb_ns
{
  namespace
  {
    enum class Arrays
    {
      labels,
      all
    };

    /// Unpacking the others would be a third of the time.
    void
    select_labels(vtkXMLReader &reader)
    {
      reader.UpdateInformation();
      reader.GetPointDataArraySelection()->DisableAllArrays();
      reader.GetCellDataArraySelection()->DisableAllArrays();
      for (const char *name : label_names)
        reader.GetCellDataArraySelection()->EnableArray(name);
    }

    template <typename Reader>
    vtkSmartPointer<vtkPointSet>
    run_reader(const std::string &file, const Arrays arrays)
    {
      const vtkNew<Reader> reader;
      reader->SetFileName(file.c_str());
      run_vtk_reader(*reader, file, [&] {
        if (arrays == Arrays::labels)
          select_labels(*reader);
      });
      return reader->GetOutput();
    }

    vtkSmartPointer<vtkPointSet>
    read_data_set(const std::string &file, const Arrays arrays)
    {
      const std::string start = read_file_start(file, 4096);
      if (!contains(start, "<VTKFile"))
        throw InputError(
          file +
          " is no VTK XML file. Save it as .vtu or .vtp, for example from ParaView.");
      if (!contains(read_file_end(file), "</VTKFile>"))
        reject_damaged(file, "its end is missing");
      if (contains(start, "PolyData"))
        return run_reader<vtkXMLPolyDataReader>(file, arrays);
      return run_reader<vtkXMLUnstructuredGridReader>(file, arrays);
    }
  } // namespace

  VtkFile
  read_vtk_file(const std::string &file)
  {
    const vtkSmartPointer<vtkPointSet> data = read_data_set(file, Arrays::labels);
    const vtkIdType n_cells = data->GetNumberOfCells();
    if (n_cells == 0)
      throw InputError(file + " holds no cells. Export it again, or remove it.");

    VtkFile content;
    content.points = points_of(*data, file);

    content.tetrahedra.reserve(n_cells);
    vtkDataArray *labels = find_labels(*data);
    const vtkNew<vtkIdList> ids;
    std::vector<unsigned int> points;
    for (vtkIdType c = 0; c < n_cells; ++c)
      {
        const int type = data->GetCellType(c);
        if (type <= VTK_POLY_LINE || type == VTK_QUADRATIC_EDGE)
          continue;
        data->GetCellPoints(c, ids);
        points.assign(ids->begin(), ids->end());
        for (const unsigned int point : points)
          if (point >= content.points.size())
            reject_damaged(file,
                           fmt::format("cell {} has a point that does not exist", c));

        const bool is_curved =
          type == VTK_QUADRATIC_TETRA || type == VTK_LAGRANGE_TETRAHEDRON;
        if ((type == VTK_TETRA || is_curved) && points.size() >= 4)
          {
            content.tetrahedra.push_back({points[0], points[1], points[2], points[3]});
            content.is_quadratic = content.is_quadratic || points.size() > 4;
          }
        else if ((type == VTK_TRIANGLE || type == VTK_POLYGON ||
                  type == VTK_QUADRATIC_TRIANGLE || type == VTK_LAGRANGE_TRIANGLE) &&
                 (points.size() == 3 || points.size() == 6))
          content.polygons.push_back(
            {points, labels ? static_cast<int>(labels->GetComponent(c, 0)) : -1});
        else if (points.empty())
          reject_damaged(file, fmt::format("cell {} has no points", c));
        else
          reject_element(file,
                         type == VTK_WEDGE ? "prism"
                                           : vtkCellTypes::GetClassNameFromTypeId(type),
                         content.points[points[0]]);
      }
    return content;
  }

  PointArrays
  read_point_arrays(const std::string &file)
  {
    const vtkSmartPointer<vtkPointSet> data = read_data_set(file, Arrays::all);
    PointArrays content{points_of(*data, file), {}};
    for (int a = 0; a < data->GetPointData()->GetNumberOfArrays(); ++a)
      if (vtkDataArray *array = data->GetPointData()->GetArray(a);
          array && array->GetName())
        {
          std::vector<double> values(array->GetNumberOfValues());
          for (vtkIdType p = 0; p < array->GetNumberOfTuples(); ++p)
            array->GetTuple(p, values.data() + p * array->GetNumberOfComponents());
          if (!content.arrays.emplace(array->GetName(), std::move(values)).second)
            reject_damaged(file,
                           fmt::format("two arrays are named {}", array->GetName()));
        }
    return content;
  }
} // namespace hb_ns
