#include "base/text/text.h"
#include "base/text/text_file.h"
#include "image_header.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    VoxelType
    nrrd_type(const HeaderFields &fields)
    {
      std::string name = replace_all(lower_case(fields.text({"type"})), " ", "");
      const bool is_natural = starts_with(name, "u");
      for (const char *const start : {"unsigned", "u", "signed"})
        if (starts_with(name, start))
          name.erase(0, std::string(start).size());
      name = replace_all(name, "_t", "");
      if (name == "float" || name == "double")
        return {VoxelType::real, name == "float" ? 4U : 8U};
      const std::map<std::string, unsigned int> widths{
        {"char", 1}, {"int8", 1},  {"short", 2},    {"shortint", 2},    {"int16", 2},
        {"int", 4},  {"int32", 4}, {"longlong", 8}, {"longlongint", 8}, {"int64", 8}};
      if (widths.count(name) == 0)
        fields.reject("type", "Export it as a label map.");
      return {is_natural ? VoxelType::natural : VoxelType::whole, widths.at(name)};
    }

    void
    place_nrrd_grid(const HeaderFields &fields, VoxelGrid &grid, const std::string &file)
    {
      const std::vector<double> directions = fields.numbers({"space directions"}, 9);
      const std::vector<double> spacings =
        directions.empty() ? fields.numbers({"spacings"}, 3) : std::vector<double>();
      if (directions.empty() && spacings.empty())
        reject_damaged(file, "its header has neither space directions nor spacings");
      for (std::size_t d = 0; d < 3; ++d)
        if (directions.empty())
          grid.steps[d][d] = spacings[d];
        else
          std::copy_n(directions.data() + 3 * d, 3, grid.steps[d].entries.begin());
      const std::vector<double> origin = fields.numbers({"space origin"}, 3);
      std::copy(origin.begin(), origin.end(), grid.origin.entries.begin());

      const std::map<std::string, std::string> letters{
        {"left-posterior-superior", "LPS"},
        {"right-anterior-superior", "RAS"},
        {"left-anterior-superior", "LAS"},
        {"", "of a space that it does not name"}};
      const std::string space = fields.text({"space"});
      grid.convention = letters.count(lower_case(space)) > 0
                          ? letters.at(lower_case(space))
                          : excerpt(space);

      const std::vector<std::string> units =
        split_words(replace_all(fields.text({"space units", "units"}), "\"", " "));
      for (const std::string &unit : units)
        if (unit != units[0])
          reject_damaged(file, "its axes have different units");
      set_unit(grid, units.empty() ? "" : units[0], file);
    }

    void
    find_nrrd_voxels(const HeaderFields &fields,
                     ImageHeader &header,
                     const std::string &file)
    {
      const std::string encoding = lower_case(fields.text({"encoding"}));
      header.is_packed = encoding == "gzip" || encoding == "gz";
      header.is_text = encoding == "ascii" || encoding == "text" || encoding == "txt";
      if (!header.is_packed && !header.is_text && encoding != "raw")
        fields.reject("encoding", "Save it as raw or gzip.");
      const std::string endian = lower_case(fields.text({"endian"}));
      header.is_big_endian = endian == "big";
      if (header.type.n_bytes > 1 && !header.is_text && endian != "big" &&
          endian != "little")
        fields.reject("endian", "Export it again.");

      const std::string data_file = fields.text({"data file"});
      if (starts_with(data_file, "LIST") || contains(data_file, "%"))
        fields.reject("data file", "Save the voxels in one file.");
      if (fields.count("line skip", 0) != 0)
        fields.reject("line skip", "Save it as one .nrrd file.");
      header.data_file = data_file.empty() ? file : path_beside(file, data_file);
      header.start = data_file.empty() ? fields.n_bytes : 0;
      if (const long n_skipped = fields.count("byte skip", 0); n_skipped >= 0)
        header.n_skipped = n_skipped;
      else if (encoding == "raw")
        header.start.reset();
      else
        fields.reject("byte skip", "Save it as one .nrrd file.");
    }
  } // namespace

  ImageHeader
  read_nrrd_header(const std::string &file)
  {
    if (read_file_start(file, 4) != "NRRD")
      reject_damaged(file, "it does not start as an NRRD file does");
    const HeaderFields fields(file, ':');
    ImageHeader header;
    header.type = nrrd_type(fields);
    std::vector<double> sizes = fields.numbers({"sizes"}, fields.count("dimension", 3));
    if (sizes.empty())
      fields.reject("sizes", "");
    // 3D Slicer puts the layers of overlapping segments first.
    if (starts_with(fields.text({"space directions"}), "none"))
      std::rotate(sizes.begin(), sizes.begin() + 1, sizes.end());
    set_sizes(header.grid, sizes, file);
    place_nrrd_grid(fields, header.grid, file);
    find_nrrd_voxels(fields, header, file);
    return header;
  }
} // namespace hb_ns
