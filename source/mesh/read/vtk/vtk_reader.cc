#include "vtk_reader.h"

#include "base/text/text.h"
#include "mesh/geometry.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>
#include <vtkAlgorithm.h>
#include <vtkCellData.h>
#include <vtkLogger.h>
#include <vtkPointSet.h>
#include <vtkStringOutputWindow.h>

namespace hb_ns
{
  vtkDataArray *
  find_labels(vtkPointSet &data, const ArrayNames &names)
  {
    for (const char *name : names)
      if (vtkDataArray *labels = data.GetCellData()->GetArray(name))
        if (labels->GetNumberOfTuples() == data.GetNumberOfCells())
          return labels;
    return nullptr;
  }

  void
  run_vtk_reader(vtkAlgorithm &reader,
                 const std::string &file,
                 const std::function<void()> &prepare)
  {
    const vtkSmartPointer<vtkOutputWindow> usual = vtkOutputWindow::GetInstance();
    const vtkNew<vtkStringOutputWindow> messages;
    vtkOutputWindow::SetInstance(messages);
    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);

    bool failed = false;
    try
      {
        if (prepare)
          prepare();
        reader.Update();
      }
    catch (const InputError &)
      {
        vtkOutputWindow::SetInstance(usual);
        throw;
      }
    catch (const std::exception &)
      {
        failed = true;
      }
    vtkOutputWindow::SetInstance(usual);
    // The legacy reader only warns of missing numbers.
    if (const std::string said = messages->GetOutput();
        failed || reader.GetErrorCode() != 0 || contains(said, "ERROR") ||
        contains(said, "Error reading"))
      reject_damaged(file, "VTK cannot read it");
  }

  std::vector<Point>
  points_of(vtkPointSet &data, const std::string &file)
  {
    std::vector<Point> points(data.GetNumberOfPoints());
    for (std::size_t p = 0; p < points.size(); ++p)
      data.GetPoint(p, points[p].entries.data());
    require_finite(points, file);
    return points;
  }
} // namespace hb_ns
