#include "vessel_picture.h"

#include "base/text/text.h"
#include "base/text/text_file.h"
#include "mesh/geometry.h"
#include "mesh/remesh/symmetric_matrix.h"
#include "results/files/encoding.h"
#include "results/files/png.h"
#include "results/files/safe_writing.h"

#include <fmt/core.h>

#include <filesystem>
#include <limits>

namespace hb_ns
{
  namespace
  {
    constexpr const char *picture_mark = "<!-- A vessel, drawn by hb_ns -->";
    /// In pixels.
    constexpr int picture_width = 720, picture_height = 540, picture_margin = 45;

    enum class Hue : std::uint8_t
    {
      wall,
      inlet,
      outlet
    };
    constexpr std::array<Colour, 3> hues{
      {{225, 215, 200}, {215, 35, 25}, {30, 100, 215}}};
    constexpr unsigned int n_shades = 48;

    /// Looks at the vessel's broadest side, with its longest from left to right.
    class Camera
    {
    public:
      explicit Camera(const Mesh &mesh)
      {
        Point mean = {};
        for (const Point &vertex : mesh.vertices)
          mean += (1. / mesh.vertices.size()) * vertex;
        SymmetricMatrix spread;
        for (const Point &vertex : mesh.vertices)
          spread += SymmetricMatrix::outer(vertex - mean, vertex - mean);
        const PrincipalAxes principal(spread);
        axes = {principal.directions[2], principal.directions[1],
                cross(principal.directions[2], principal.directions[1])};

        std::array<double, 2> sides{};
        for (const unsigned int d : {0, 1})
          {
            const auto [low, high] = std::minmax_element(
              mesh.vertices.begin(), mesh.vertices.end(),
              [&](const Point &a, const Point &b) { return dot(a - b, axes[d]) < 0; });
            sides[d] = dot(*high - *low, axes[d]);
            centre += 0.5 * dot(*high + *low, axes[d]) * axes[d];
          }
        scale = std::min((picture_width - 2 * picture_margin) / sides[0],
                         (picture_height - 2 * picture_margin) / sides[1]);
      }

      /// In pixels: to the right, downwards, and towards the viewer.
      Point
      project(const Point &point) const
      {
        const Point offset = scale * (point - centre);
        return {{0.5 * picture_width + dot(offset, axes[0]),
                 0.5 * picture_height - dot(offset, axes[1]), dot(offset, axes[2])}};
      }

      /// Pixels for a unit of length.
      double scale;

    private:
      std::array<Point, 3> axes;
      Point centre = {};
    };

    /// Each pixel shows the nearest triangle, lit from the viewer.
    class Raster
    {
    public:
      void
      draw(const std::array<Point, 3> &corners, const Hue hue)
      {
        const Point &a = corners[0], &b = corners[1], &c = corners[2];
        const Point normal = cross(b - a, c - a);
        if (normal[2] == 0)
          return;
        const auto shade =
          static_cast<unsigned int>(std::abs(unit(normal)[2]) * (n_shades - 1));
        const auto [left, right] = std::minmax({a[0], b[0], c[0]});
        const auto [top, bottom] = std::minmax({a[1], b[1], c[1]});
        for (int row = std::ceil(top); row <= bottom; ++row)
          for (int column = std::ceil(left); column <= right; ++column)
            {
              const Point at{{double(column), double(row), 0}};
              const Point weights = (1 / normal[2]) * Point{{cross(b - at, c - at)[2],
                                                             cross(c - at, a - at)[2],
                                                             cross(a - at, b - at)[2]}};
              const double nearness = dot(weights, Point{{a[2], b[2], c[2]}});
              if (const int pixel = row * picture_width + column;
                  std::min({weights[0], weights[1], weights[2]}) >= 0 &&
                  nearness > nearest[pixel])
                {
                  nearest[pixel] = nearness;
                  pixels[pixel] = 1 + static_cast<unsigned int>(hue) * n_shades + shade;
                }
            }
      }

      std::string
      png() const
      {
        std::vector<Colour> palette{{255, 255, 255}};
        for (const Colour &hue : hues)
          for (unsigned int shade = 0; shade < n_shades; ++shade)
            for (std::uint8_t &channel : palette.emplace_back(hue))
              channel *= 0.3 + 0.7 * shade / n_shades;
        return png_file(picture_width, pixels, palette);
      }

    private:
      static constexpr int n_pixels = picture_width * picture_height;
      std::vector<std::uint8_t> pixels = std::vector<std::uint8_t>(n_pixels);
      std::vector<double> nearest =
        std::vector<double>(n_pixels, -std::numeric_limits<double>::infinity());
    };

    struct CapMark
    {
      std::string name;
      Hue hue;
      double area;
      Point place;
    };

    /// Dots also show the caps that are hidden. Names that would crowd the picture are
    /// left out.
    std::string
    marks_svg(std::vector<CapMark> marks)
    {
      std::stable_sort(marks.begin(), marks.end(),
                       [](const CapMark &a, const CapMark &b) {
                         return std::pair(a.hue, -a.area) < std::pair(b.hue, -b.area);
                       });
      std::string dots, names;
      std::vector<std::pair<Point, double>> taken;
      for (const CapMark &mark : marks)
        {
          const bool is_inlet = mark.hue == Hue::inlet;
          const auto [red, green, blue] = hues[static_cast<unsigned int>(mark.hue)];
          const std::string fill =
            fmt::format("fill=\"#{:02x}{:02x}{:02x}\"", red, green, blue);
          dots.insert(
            0, fmt::format(
                 "<circle cx=\"{:.0f}\" cy=\"{:.0f}\" r=\"{}\" {} stroke=\"white\"/>\n",
                 mark.place[0], mark.place[1], is_inlet ? 9 : 4, fill));
          const std::string label = mark.name + (is_inlet ? " (inlet)" : "");
          const double half_width = std::min(5.5 * label.size(), 0.5 * picture_width);
          constexpr std::size_t most_names = 30;
          for (const double below : {-13, 25})
            if (const Point at{
                  {std::clamp(mark.place[0], half_width, picture_width - half_width),
                   mark.place[1] + below, 0}};
                taken.size() < most_names &&
                std::none_of(taken.begin(), taken.end(), [&](const auto &other) {
                  return std::abs(at[0] - other.first[0]) < half_width + other.second &&
                         std::abs(at[1] - other.first[1]) < 18;
                }))
              {
                taken.emplace_back(at, half_width);
                names += fmt::format("<text x=\"{:.0f}\" y=\"{:.0f}\" {}>{}</text>\n",
                                     at[0], at[1], fill, escape_markup(label));
                break;
              }
        }
      return dots +
             "<g font-weight=\"bold\" font-size=\"17\" text-anchor=\"middle\" "
             "stroke=\"white\" "
             "stroke-width=\"3\" paint-order=\"stroke\">\n" +
             names + "</g>\n";
    }

    std::string
    scale_bar_svg(const double pixels_per_mm)
    {
      const double most_mm = 0.2 * picture_width / pixels_per_mm;
      const double power = std::pow(10, std::floor(std::log10(most_mm)));
      const double mm = power * (most_mm >= 5 * power ? 5 : most_mm >= 2 * power ? 2 : 1);
      return fmt::format(
        "<path d=\"M10 {0}h{1:.0f}\" stroke=\"black\" stroke-width=\"3\"/>\n"
        "<text x=\"{2:.0f}\" y=\"{3}\">{4:g} mm</text>\n",
        picture_height - 6, mm * pixels_per_mm, 16 + mm * pixels_per_mm,
        picture_height - 1, mm);
    }
  } // namespace

  std::string
  VesselPicture::svg(const Mesh &mesh) const
  {
    const Camera camera(mesh);
    Raster raster;
    std::vector<CapMark> marks;
    for (const Face &face : mesh.faces)
      {
        const Hue hue = inlets.count(face.name) > 0    ? Hue::inlet
                        : outlets.count(face.name) > 0 ? Hue::outlet
                                                       : Hue::wall;
        const double area = mesh.area(face);
        Point centre = {};
        for (const Triangle &triangle : face.triangles)
          {
            raster.draw({camera.project(mesh.vertices[triangle[0]]),
                         camera.project(mesh.vertices[triangle[1]]),
                         camera.project(mesh.vertices[triangle[2]])},
                        hue);
            centre += norm(mesh.area_vector(triangle)) / area * centre_of(mesh, triangle);
          }
        if (hue != Hue::wall)
          marks.push_back({face.name, hue, area, camera.project(centre)});
      }

    std::string lines;
    int bottom = picture_height + 4;
    for (const std::string &caption : captions)
      lines += fmt::format("<text x=\"10\" y=\"{}\">{}</text>\n", bottom += 20,
                           escape_markup(caption));
    return fmt::format("{0}\n<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {1} "
                       "{2}\" font-family=\"sans-serif\" font-size=\"14\">\n"
                       "<rect width=\"{1}\" height=\"{2}\" fill=\"white\"/>\n"
                       "<image width=\"{1}\" height=\"{3}\" "
                       "href=\"data:image/png;base64,{4}\"/>\n{5}{6}{7}</svg>\n",
                       picture_mark, picture_width, bottom + 10, picture_height,
                       base64(raster.png()), marks_svg(marks),
                       scale_bar_svg(camera.scale / unit_in_mm), lines);
  }

  bool
  is_vessel_picture(const std::string &file)
  {
    std::error_code unknown;
    return std::filesystem::is_regular_file(file, unknown) &&
           starts_with(read_file_start(file, 100), picture_mark);
  }

  std::string
  place_for_picture(const std::string &file)
  {
    return is_present(file) && !is_vessel_picture(file) ? spare_name(file) : file;
  }
} // namespace hb_ns
