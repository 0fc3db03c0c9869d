#include "mesh_page.h"

#include "base/text/text.h"
#include "base/text/text_file.h"
#include "mesh/check/check.h"
#include "mesh/geometry.h"
#include "mesh/surface/search.h"
#include "mesh/surface/surface.h"
#include "results/files/encoding.h"
#include "results/files/safe_writing.h"
#include "thinned_surface.h"

#include <fmt/core.h>
#include <mesh_view_page.h>
#include <nlohmann/json.hpp>

namespace hb_ns
{
  using Json = nlohmann::ordered_json;

  namespace
  {
    /// Follows the document type of a page that we may replace.
    constexpr const char *fault_mark = "<!-- hb_ns refused this surface -->";

    Point
    centre_of(const Patch &patch)
    {
      Point sum = {};
      for (std::size_t v = 0; v < patch.points.size(); ++v)
        sum += patch.vertex_areas[v] * patch.points[v];
      return (1 / patch.area) * sum;
    }

    Json
    face_views(const Mesh &mesh, const std::set<std::string> &caps)
    {
      double n_triangles = 0;
      for (const Face &face : mesh.faces)
        n_triangles += face.triangles.size();
      Json views = Json::array();
      for (const Face &face : mesh.faces)
        {
          const Patch patch(mesh, face);
          const double share = 0.7 * face.triangles.size() / n_triangles;
          Json &view = views.emplace_back(
            ThinnedSurface(patch, 0, share).as_json(patch, mesh.vertices[0]));
          view["name"] = face.name;
          view["number"] = face.number;
          view["kind"] = face.interior               ? "section"
                         : caps.count(face.name) > 0 ? "cap"
                                                     : "wall";
          view["area"] = patch.area;
          view["size"] = face.triangles.size();
          view["centre"] = centre_of(patch).entries;
        }
      return views;
    }

    /// A rectangle in space.
    struct Window
    {
      Point centre;
      /// Unit vectors to the right and upwards.
      std::array<Point, 2> axes;
      std::array<double, 2> half_sides;
    };

    /// The corners of the polygon in which the window's plane cuts a cell, if it does.
    std::vector<Point>
    cut_through(const std::array<Point, 4> &corners, const Window &window)
    {
      const Point normal = cross(window.axes[0], window.axes[1]);
      const auto height = [&](const Point &point) {
        return dot(point - window.centre, normal);
      };
      std::vector<Point> polygon;
      for (const Point &above : corners)
        for (const Point &below : corners)
          if (height(above) > 0 && height(below) <= 0)
            polygon.push_back(above + height(above) / (height(above) - height(below)) *
                                        (below - above));
      if (polygon.size() == 4)
        std::swap(polygon[2], polygon[3]);
      return polygon;
    }

    /// For each cell: its quality, then x and y of four corners in half widths.
    Json
    cut_view(const Mesh &mesh, const Window &window, const std::string &title)
    {
      constexpr std::size_t most_values = 9 * 25'000;
      std::vector<float> values;
      for (const Tetrahedron &cell : mesh.cells)
        if (std::vector<Point> polygon = cut_through(mesh.corners(cell), window);
            !polygon.empty())
          {
            const auto is_within = [&](const unsigned int d) {
              return std::abs(dot(polygon[0] - window.centre, window.axes[d])) <
                     1.5 * window.half_sides[d];
            };
            if (!is_within(0) || !is_within(1))
              continue;
            values.push_back(cell_quality(mesh, cell));
            polygon.resize(4, polygon.back());
            for (const Point &corner : polygon)
              for (const Point &axis : window.axes)
                values.push_back(dot(corner - window.centre, axis) /
                                 window.half_sides[0]);
          }
      if (values.size() > most_values)
        {
          // The cells are too small to see, so look closer at the wall.
          const auto [right, up] = window.half_sides;
          return cut_view(mesh,
                          {window.centre + 0.3 * up * window.axes[1],
                           window.axes,
                           {0.6 * right, 0.6 * up}},
                          title);
        }
      return {{"title", title},
              {"aspect", window.half_sides[1] / window.half_sides[0]},
              {"cells", base64(bytes_of(values))}};
    }

    Json
    cut_views(const Mesh &mesh, const std::set<std::string> &caps)
    {
      const auto rank = [&](const Face &face) {
        return std::pair(caps.count(face.name), mesh.area(face));
      };
      const Patch cap(mesh, *std::max_element(mesh.faces.begin(), mesh.faces.end(),
                                              [&](const Face &a, const Face &b) {
                                                return rank(a) < rank(b);
                                              }));
      const double radius = cap.diameter() / 2;
      const bool is_flat = norm(cap.area_vector()) > 0.5 * cap.area;
      const Point inwards =
        is_flat ? (-1 / norm(cap.area_vector())) * cap.area_vector() : Point{{0, 0, 1}};
      const std::array<Point, 2> across = axes_across(inwards);
      const std::array<double, 2> half_sides{1.9 * radius, 1.4 * radius};
      return Json::array(
        {cut_view(mesh, {centre_of(cap) + 0.5 * radius * inwards, across, half_sides},
                  "Across the vessel, behind " + cap.name),
         cut_view(
           mesh,
           {centre_of(cap) + 1.7 * radius * inwards, {inwards, across[0]}, half_sides},
           "Along the vessel, from " + cap.name)});
    }

    std::string
    page_with(Json data, const Mesh &mesh, const std::set<std::string> &caps)
    {
      data["source"] = mesh.source;
      data["origin"] = mesh.vertices[0].entries;
      data["faces"] = face_views(mesh, caps);
      return page_with_data(mesh_view_page,
                            data.dump(-1, ' ', false, Json::error_handler_t::replace));
    }

    bool
    shows_fault(const std::string &file)
    {
      std::error_code unknown;
      return std::filesystem::is_regular_file(file, unknown) &&
             contains(read_file_start(file, 100), fault_mark);
    }

    /// Returns the page's file. It takes the place of no mesh's page, and of no user's.
    std::string
    draw_fault(const SurfaceFault &fault, const std::string &folder)
    {
      Json data{{"fault", fault.what()}, {"places", Json::array()}};
      const std::vector<Point> &places = fault.scene->places;
      for (std::size_t i = 0; i < places.size(); i += 1 + places.size() / 200)
        data["places"].push_back(places[i].entries);
      std::string page = page_with(data, fault.scene->surface, {});
      page.insert(page.find('\n'), fault_mark);

      require_writable_folder(folder);
      std::string file = folder + "/mesh.html";
      if (std::filesystem::exists(file) && !shows_fault(file))
        file = folder + "/fault.html";
      if (std::filesystem::exists(file) && !shows_fault(file))
        move_aside(file);
      write_atomically(file, page);
      return file;
    }
  } // namespace

  std::string
  mesh_html(const Mesh &mesh, const std::set<std::string> &caps, const Log &log)
  {
    std::array<std::size_t, 20> counts{};
    double worst = 1;
    for (const Tetrahedron &cell : mesh.cells)
      {
        const double quality = cell_quality(mesh, cell);
        ++counts[std::min<std::size_t>(quality * counts.size(), counts.size() - 1)];
        worst = std::min(worst, quality);
      }
    return page_with({{"cells", mesh.cells.size()},
                      {"vertices", mesh.vertices.size()},
                      {"volume", enclosed_volume(mesh)},
                      {"worst", worst},
                      {"qualities", counts},
                      {"cuts", cut_views(mesh, caps)},
                      {"warnings", log.warnings()}},
                     mesh, caps);
  }

  void
  with_picture_of_fault(const std::string &folder, const std::function<void()> &work)
  {
    try
      {
        work();
      }
    catch (const SurfaceFault &fault)
      {
        std::string remark;
        try
          {
            remark = draw_fault(fault, folder) + " shows the place.";
          }
        catch (const InputError &error)
          {
            remark = fmt::format("There is no picture: {}", error.what());
          }
        throw InputError(fmt::format("{} {}", fault.what(), remark));
      }
  }

  void
  remove_picture_of_fault(const std::string &folder)
  {
    for (const char *const name : {"/mesh.html", "/fault.html"})
      if (std::error_code ignored; shows_fault(folder + name))
        std::filesystem::remove(folder + name, ignored);
  }
} // namespace hb_ns
