#include "base/text/text.h"
#include "base/text/text_file.h"
#include "image_header.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    VoxelType
    meta_type(const HeaderFields &fields)
    {
      std::string name = lower_case(fields.text({"ElementType"}));
      if (name == "met_float" || name == "met_double")
        return {VoxelType::real, name == "met_float" ? 4U : 8U};
      const bool is_natural = starts_with(name, "met_u");
      name = replace_all(name, "met_u", "met_");
      const std::map<std::string, unsigned int> widths{{"met_char", 1},
                                                       {"met_short", 2},
                                                       {"met_int", 4},
                                                       {"met_long", 4},
                                                       {"met_long_long", 8}};
      if (widths.count(name) == 0)
        fields.reject("ElementType", "Export it as a label map.");
      return {is_natural ? VoxelType::natural : VoxelType::whole, widths.at(name)};
    }

    void
    place_meta_grid(const HeaderFields &fields, VoxelGrid &grid)
    {
      const std::vector<double> directions =
        fields.numbers({"TransformMatrix", "Rotation", "Orientation"}, 9);
      const std::vector<double> spacings =
        fields.numbers({"ElementSpacing", "ElementSize"}, 3);
      for (std::size_t d = 0; d < 3; ++d)
        {
          if (!directions.empty())
            std::copy_n(directions.data() + 3 * d, 3, grid.steps[d].entries.begin());
          if (!spacings.empty())
            grid.steps[d] = spacings[d] * grid.steps[d];
        }
      const std::vector<double> origin =
        fields.numbers({"Offset", "Origin", "Position"}, 3);
      std::copy(origin.begin(), origin.end(), grid.origin.entries.begin());
      grid.convention = "LPS, as ITK writes them";
    }
  } // namespace

  ImageHeader
  read_meta_header(const std::string &file)
  {
    const HeaderFields fields(file, '=', "ElementDataFile");
    const auto holds = [&](const std::vector<std::string> &names, const bool otherwise) {
      const std::string value = lower_case(fields.text(names));
      if (!value.empty() && value != "true" && value != "false" && value != "1" &&
          value != "0")
        fields.reject(names[0], "Export it again.");
      return value.empty() ? otherwise : value == "true" || value == "1";
    };
    ImageHeader header;
    header.type = meta_type(fields);
    std::vector<double> sizes = fields.numbers({"DimSize"}, fields.count("NDims", 3));
    if (sizes.empty())
      fields.reject("DimSize", "");
    if (const long n_channels = fields.count("ElementNumberOfChannels", 1);
        n_channels != 1)
      sizes.push_back(n_channels);
    set_sizes(header.grid, sizes, file);
    place_meta_grid(fields, header.grid);
    if (const std::string unit = fields.text({"DistanceUnits"}); unit != "?")
      set_unit(header.grid, unit, file);

    header.is_text = !holds({"BinaryData"}, true);
    header.is_packed = holds({"CompressedData"}, false);
    header.is_big_endian =
      holds({"BinaryDataByteOrderMSB", "ElementByteOrderMSB"}, false);
    const std::string data_file = fields.text({"ElementDataFile"});
    if (data_file.empty() || starts_with(data_file, "LIST") || contains(data_file, "%"))
      fields.reject("ElementDataFile", "Save the voxels in one file.");
    const bool is_local = same_name(data_file, "LOCAL");
    header.data_file = is_local ? file : path_beside(file, data_file);
    header.start = is_local ? fields.n_bytes : 0;
    if (const long start = fields.count("HeaderSize", 0); start > 0)
      header.start = start;
    else if (start < 0 && !header.is_packed)
      header.start.reset();
    return header;
  }
} // namespace hb_ns
