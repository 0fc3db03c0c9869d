#include "vtu.h"

#include "encoding.h"

#include <deal.II/base/data_out_base.h>
#include <fmt/core.h>
#include <zlib.h>

#include <cstdint>
#include <sstream>

namespace hb_ns
{
  namespace
  {
    /// VTK's form: the sizes of the blocks, then the blocks.
    std::string
    compressed_blocks(const std::string_view bytes)
    {
      constexpr std::size_t block_size = 1 << 20;
      std::vector<std::uint64_t> header = {(bytes.size() + block_size - 1) / block_size,
                                           block_size, bytes.size() % block_size};
      std::string blocks;
      std::vector<Bytef> buffer(compressBound(std::min(block_size, bytes.size())));
      for (std::size_t start = 0; start < bytes.size(); start += block_size)
        {
          const std::string_view block = bytes.substr(start, block_size);
          uLongf size = buffer.size();
          if (compress2(buffer.data(), &size,
                        reinterpret_cast<const Bytef *>(block.data()), block.size(),
                        Z_BEST_SPEED) != Z_OK)
            throw std::bad_alloc();
          header.push_back(size);
          blocks += bytes_of(buffer).substr(0, size);
        }
      return base64(bytes_of(header)) + base64(blocks);
    }

    std::string
    data_array(const std::string &type,
               const std::string &name,
               const std::size_t n_components,
               const std::string_view bytes)
    {
      const std::string shape =
        n_components > 1 ? fmt::format(R"( NumberOfComponents="{}")", n_components) : "";
      return fmt::format(
        "<DataArray type=\"{}\" Name=\"{}\"{} format=\"binary\">\n{}\n</DataArray>\n",
        type, escape_markup(name), shape, compressed_blocks(bytes));
    }
  } // namespace

  template <std::size_t n_corners>
  VtuEncoder::VtuEncoder(const std::vector<Point> &points,
                         const std::vector<std::array<unsigned int, n_corners>> &cells)
    : n_points(points.size())
    , n_cells(cells.size())
  {
    constexpr std::uint8_t vtk_triangle = 5;
    constexpr std::uint8_t vtk_tetrahedron = 10;
    const std::vector<std::uint8_t> types(n_cells, n_corners == 3 ? vtk_triangle
                                                                  : vtk_tetrahedron);
    std::vector<std::int32_t> offsets(n_cells);
    for (std::size_t c = 0; c < n_cells; ++c)
      offsets[c] = n_corners * (c + 1);
    grid = fmt::format("<Points>\n{}</Points>\n<Cells>\n{}{}{}</Cells>\n",
                       data_array("Float64", "Points", 3, bytes_of(points)),
                       data_array("Int32", "connectivity", 1, bytes_of(cells)),
                       data_array("Int32", "offsets", 1, bytes_of(offsets)),
                       data_array("UInt8", "types", 1, bytes_of(types)));
  }

  template VtuEncoder::VtuEncoder(const std::vector<Point> &,
                                  const std::vector<Triangle> &);
  template VtuEncoder::VtuEncoder(const std::vector<Point> &,
                                  const std::vector<Tetrahedron> &);

  std::string
  VtuEncoder::encode(const std::vector<PointArray> &arrays) const
  {
    std::string text = fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">
<UnstructuredGrid>
<Piece NumberOfPoints="{}" NumberOfCells="{}">
<PointData>
)",
                                   n_points, n_cells);
    for (const auto &[name, values] : arrays)
      {
        Assert(values.size() % n_points == 0,
               dealii::ExcMessage(name + " does not fit the points."));
        text += data_array("Float32", name, values.size() / n_points, bytes_of(values));
      }
    text += "</PointData>\n";
    text += grid;
    text += "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
    return text;
  }

  void
  VtuEncoder::add_frames(const std::string &name,
                         const unsigned int n_frames,
                         const std::function<std::vector<PointArray>(double)> &arrays_at,
                         ResultOutput &output) const
  {
    std::vector<std::pair<double, std::string>> frames;
    for (unsigned int frame = 0; frame < n_frames; ++frame)
      {
        const double time = output.solution().flow.period * frame / n_frames;
        const std::string file = fmt::format("frames/{}-{:04}.vtu", name, frame);
        output.add_file(file, encode(arrays_at(time)));
        frames.emplace_back(time, file);
      }
    std::ostringstream index;
    dealii::DataOutBase::write_pvd_record(index, frames);
    output.add_file(name + ".pvd", index.str());
  }

  unsigned int
  frames_per_period(const Section &output)
  {
    return output.integer("Frames per period", 0, 10'000);
  }

  std::vector<PointArray>
  flow_arrays(const std::vector<double> &values, const std::string &suffix)
  {
    std::vector<PointArray> arrays = {{"Velocity" + suffix, {}},
                                      {"Pressure" + suffix, {}}};
    for (std::size_t i = 0; i < values.size(); ++i)
      arrays[i % 4 == pressure_component].values.push_back(values[i]);
    return arrays;
  }
} // namespace hb_ns
