#include "mesh/centreline/centrelines.h"

#include "import/guess_inlets.h"
#include "mesh/geometry.h"
#include "mesh/read/files.h"

#include <support/files.h>
#include <support/voxels.h>

#include <vtkCell.h>
#include <vtkDataArray.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkXMLPolyDataReader.h>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  /// Also gives how far along the path that is.
  std::pair<double, double>
  gap_to(const Centrelines::Line &path, const Point &point)
  {
    std::pair<double, double> best(1e300, 0);
    for (std::size_t i = 1; i < path.stations.size(); ++i)
      {
        const Centrelines::Station &before = path.stations[i - 1];
        const Point step = path.stations[i].place - before.place;
        const double share =
          std::clamp(dot(point - before.place, step) / dot(step, step), 0., 1.);
        best = std::min(best, {norm(before.place + share * step - point),
                               before.distance + share * norm(step)});
      }
    return best;
  }

  void
  expect_lines_of_vmtk(const std::string &model, const std::string &lines_file)
  {
    SCOPED_TRACE(model);
    Log log;
    const Mesh mesh = read_mesh(data_path(model), "", log);
    const Centrelines ours(
      prepare_surface(Surface(mesh), {{}, !mesh.cells.empty()}, log));
    const vtkNew<vtkXMLPolyDataReader> reader;
    reader->SetFileName(data_path(lines_file).c_str());
    reader->Update();
    vtkPolyData &theirs = *reader->GetOutput();
    vtkDataArray &radii =
      *theirs.GetPointData()->GetArray("MaximumInscribedSphereRadius");
    double n_points = 0, n_near = 0;
    for (vtkIdType line = 0; line < theirs.GetNumberOfCells(); ++line)
      {
        vtkIdList &ids = *theirs.GetCell(line)->GetPointIds();
        std::vector<Point> points(ids.GetNumberOfIds());
        double length = 0;
        for (std::size_t i = 0; i < points.size(); ++i)
          {
            theirs.GetPoint(ids.GetId(i), points[i].entries.data());
            length += norm(points[i] - points[i > 0 ? i - 1 : 0]);
          }
        const auto misfit = [&](const Centrelines::Line &path) {
          return gap_to(path, points[0]).first + gap_to(path, points.back()).first;
        };
        const Centrelines::Line &path = *std::min_element(
          ours.paths.begin(), ours.paths.end(),
          [&](const auto &a, const auto &b) { return misfit(a) < misfit(b); });
        // Some of theirs stop short of the caps.
        const double stretch =
          gap_to(path, points.back()).second - gap_to(path, points[0]).second;
        EXPECT_NEAR(std::abs(stretch) / length, 1, 0.05) << "to " << path.cap;
        for (std::size_t i = 0; i < points.size(); i += 20, ++n_points)
          n_near += gap_to(path, points[i]).first < 0.3 * radii.GetTuple1(ids.GetId(i));
      }
    EXPECT_GT(n_near / n_points, 0.9);
  }

  std::vector<Point>
  guessed_inlets(const std::vector<Tube> &tubes)
  {
    Log log;
    Surface surface = prepared_mask(mask_of(tubes, grid_around(tubes)), log);
    std::set<std::string> inlets;
    for (const Territory &territory :
         guess_inlets(surface.as_mesh(), surface.cap_names()))
      {
        inlets.insert(territory.inlets.begin(), territory.inlets.end());
        EXPECT_EQ(territory.outlets.size(), 2);
      }
    for (Surface::Part &part : surface.parts)
      part.is_cap = inlets.count(part.name) > 0;
    return cap_centres(surface);
  }
} // namespace

TEST(Centrelines, GoRoundALoop)
{
  const Point start{{0, 0, 24}}, wide{{13, 0, 44}}, narrow{{-15, 0, 44}}, end{{0, 0, 64}};
  const std::vector<Tube> tubes{{{}, start, 4.5}, {start, wide, 4},
                                {wide, end, 4},   {start, narrow, 3},
                                {narrow, end, 3}, {end, {{0, 0, 90}}, 4}};
  Log log;
  const Centrelines lines(prepared_mask(mask_of(tubes, grid_around(tubes)), log));
  ASSERT_EQ(lines.paths.size(), 1);
  ASSERT_EQ(lines.links.size(), 1);
  EXPECT_LT(gap_to(lines.paths[0], 0.5 * (start + wide)).first, 0.6);
  EXPECT_LT(gap_to(lines.links[0], 0.5 * (start + narrow)).first, 0.6);
  EXPECT_LT(gap_to(lines.links[0], 0.5 * (end + narrow)).first, 0.6);
}

TEST(Centrelines, TellTheInlets)
{
  // Two trees that a thin vessel joins.
  std::vector<Tube> tubes{{{{0, 0, 26}}, {{44, 0, 26}}, 2}};
  for (const auto &[x, radius] : {std::pair(0., 4.6), {44., 4}})
    tubes.insert(tubes.end(), {{{{x, 0, 0}}, {{x, 0, 36}}, radius},
                               {{{x, 0, 36}}, {{x + 9, 0, 60}}, 2.9},
                               {{{x, 0, 36}}, {{x - 11, 0, 60}}, 2.7}});
  const std::vector<Point> inlets = guessed_inlets(tubes);
  ASSERT_EQ(inlets.size(), 2);
  EXPECT_LT(std::max(inlets[0][2], inlets[1][2]), 10);

  // A coarctation, and a fork behind it.
  const std::vector<Point> inlet =
    guessed_inlets({{{}, {{0, 0, 30}}, 6},
                    {{{0, 0, 30}}, {{0, 0, 48}}, 2.2},
                    {{{0, 0, 48}}, {{0, 0, 100}}, 5},
                    {{{0, 0, 100}}, {{12, 0, 125}}, 3.4},
                    {{{0, 0, 100}}, {{-12, 0, 125}}, 3.2}});
  ASSERT_EQ(inlet.size(), 1);
  EXPECT_LT(inlet[0][2], 15);
}

TEST(RealCentrelines, AreThoseOfVmtk)
{
  SKIP_WITHOUT_DATA();
  for (const std::string name : {"C0024", "C0032", "C0061", "C0096"})
    expect_lines_of_vmtk("aneurysms/" + name + "_model.vtp",
                         "aneurysms/" + name + "_centerlines.vtp");
  for (const std::string name : {"aorta", "coronary"})
    expect_lines_of_vmtk(name + "/mesh-complete", "centrelines/" + name + ".vtp");
}
