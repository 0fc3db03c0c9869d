#include "image_header.h"

#include "base/limits.h"
#include "base/text/text.h"
#include "base/text/text_file.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

namespace hb_ns
{
  namespace
  {
    std::string
    field_key(const std::string &name)
    {
      return replace_all(lower_case(trim(name)), " ", "");
    }
  } // namespace

  void
  set_sizes(VoxelGrid &grid, const std::vector<double> &sizes, const std::string &file)
  {
    double n_voxels = 1;
    std::vector<std::string> words;
    for (const double size : sizes)
      {
        if (!(size >= 1) || size != std::floor(size))
          reject_damaged(file, fmt::format("it has {} voxels along an axis", size));
        n_voxels *= size;
        words.push_back(fmt::format("{:.0f}", size));
      }
    const std::string shape = fmt::format("{} has {} voxels", file, join(words, " x "));
    if (sizes.size() < 3 || sizes[0] == 1 || sizes[1] == 1 || sizes[2] == 1)
      throw InputError(shape + ", which is a single slice. Give the whole volume.");
    if (n_voxels > limits::max_voxels)
      throw InputError(fmt::format("{}; the limit is {:.0f} million. Crop it to the "
                                   "vessel, or if it is damaged, copy it again.",
                                   shape, 1e-6 * limits::max_voxels));
    if (n_voxels != sizes[0] * sizes[1] * sizes[2])
      throw InputError(shape + ", so several layers, colours or times. Export one of "
                               "them as a label map.");
    std::copy_n(sizes.begin(), 3, grid.sizes.begin());
  }

  void
  set_unit(VoxelGrid &grid, const std::string &unit, const std::string &file)
  {
    const std::string name = lower_case(unit);
    if (name == "mm" || name == "cm" || name == "m")
      grid.unit = name;
    else if (starts_with(name, "millimet") || starts_with(name, "centimet"))
      grid.unit = name.substr(0, 1) + "m";
    else if (name == "um" || name == "µm" || starts_with(name, "micro"))
      {
        grid.origin = 1e-3 * grid.origin;
        for (Point &step : grid.steps)
          step = 1e-3 * step;
      }
    else if (!name.empty())
      throw InputError(fmt::format("{} has the unit '{}'. Save it in mm, cm or m.", file,
                                   excerpt(unit)));
  }

  void
  check_directions(const VoxelGrid &grid, const std::string &file)
  {
    const auto &[x, y, z] = grid.steps;
    const auto [least, most] = std::minmax({norm(x), norm(y), norm(z)});
    if (!(std::abs(grid.voxel_volume()) > 0.1 * norm(x) * norm(y) * norm(z) &&
          least > 1e-12 && most < 1e12 && most < 100 * least &&
          norm(grid.origin) < 1e9 * least))
      reject_damaged(file, fmt::format("its voxels of {:.3g} x {:.3g} x {:.3g} are flat, "
                                       "or have no place",
                                       norm(x), norm(y), norm(z)));
  }

  HeaderFields::HeaderFields(const std::string &file,
                             const char separator,
                             const std::string &last)
    : file(file)
  {
    const std::string start = read_file_start(file, limits::max_image_header_bytes);
    while (n_bytes < start.size())
      {
        const std::size_t end = std::min(start.find('\n', n_bytes), start.size());
        const std::string line = trim(start.substr(n_bytes, end - n_bytes));
        n_bytes = end + 1;
        if (line.empty() && last.empty())
          return;
        const std::size_t middle = line.find(separator);
        // NRRD has ":=" for remarks that say nothing of the voxels.
        if (middle == std::string::npos || line[0] == '#' ||
            line.compare(middle, 2, ":=") == 0)
          continue;
        const std::string key = field_key(line.substr(0, middle));
        const std::string value = trim(line.substr(middle + 1));
        if (fields.emplace(key, value).first->second != value)
          reject_damaged(file, "its header gives '" + excerpt(key) + "' twice");
        if (!last.empty() && key == field_key(last))
          return;
      }
  }

  std::string
  HeaderFields::text(const std::vector<std::string> &names) const
  {
    for (const std::string &name : names)
      if (const auto field = fields.find(field_key(name)); field != fields.end())
        return field->second;
    return "";
  }

  std::vector<double>
  HeaderFields::numbers(const std::vector<std::string> &names,
                        const std::size_t count) const
  {
    const std::string given = text(names);
    std::string list = lower_case(given);
    for (const char *const mark : {"(", ")", ",", "none", "nan"})
      list = replace_all(list, mark, " ");
    const std::vector<std::string> words = split_words(list);
    std::vector<double> values;
    for (const std::string &word : words)
      if (const auto number = parse_number(word))
        values.push_back(*number);
    if (!given.empty() && (words.size() != count || values.size() != count))
      reject_damaged(file, fmt::format("its {} is '{}', and not {} number(s)", names[0],
                                       excerpt(given), count));
    return values;
  }

  long
  HeaderFields::count(const std::string &name, const long otherwise) const
  {
    const std::vector<double> values = numbers({name}, 1);
    if (values.empty())
      return otherwise;
    if (values[0] < -1 || values[0] > 1e9 || values[0] != std::floor(values[0]))
      reject_damaged(file, fmt::format("its {} is {}", name, values[0]));
    return static_cast<long>(values[0]);
  }

  void
  HeaderFields::reject(const std::string &name, const std::string &remedy) const
  {
    if (text({name}).empty())
      reject_damaged(file, "its header has no " + name);
    throw InputError(fmt::format("{}: its {} is '{}', which cannot be read. {}", file,
                                 name, excerpt(text({name})), remedy));
  }
} // namespace hb_ns
