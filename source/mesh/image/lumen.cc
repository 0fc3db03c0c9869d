#include "lumen.h"

#include "base/text/text.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace hb_ns
{
  namespace
  {
    constexpr std::size_t most_labels = 2000;

    /// The box's twelve edges, which a vessel seldom reaches.
    std::vector<float>
    values_on_edges(const Image &image)
    {
      const auto &sizes = image.grid.sizes;
      std::vector<float> values;
      for (unsigned int corner = 0; corner < 8; ++corner)
        for (unsigned int axis = 0; axis < 3; ++axis)
          {
            std::array<std::size_t, 3> at{};
            for (unsigned int d = 0; d < 3; ++d)
              at[d] = (corner >> d & 1) * (sizes[d] - 1);
            for (at[axis] = 0; at[axis] < sizes[axis]; ++at[axis])
              values.push_back(
                image.values[at[0] + sizes[0] * (at[1] + sizes[1] * at[2])]);
          }
      return values;
    }

    /// Empty unless most values come in runs, as labels do and grey values do not.
    std::set<float>
    labels_in(const std::vector<float> &values)
    {
      struct Count
      {
        std::size_t n_voxels = 0, n_runs = 0;
      };

      std::map<float, Count> counts;
      for (auto start = values.begin(); start != values.end();)
        {
          const auto end = std::find_if(
            start, values.end(), [&](const float value) { return value != *start; });
          counts[*start].n_voxels += end - start;
          ++counts[*start].n_runs;
          if (counts.size() > most_labels)
            return {};
          start = end;
        }
      std::set<float> labels;
      std::size_t n_in_runs = 0;
      for (const auto &[label, count] : counts)
        {
          labels.insert(label);
          n_in_runs += count.n_voxels >= 2 * count.n_runs;
        }
      const bool are_whole =
        std::all_of(labels.begin(), labels.end(),
                    [](const float label) { return label == std::floor(label); });
      return labels.size() <= 2 || (are_whole && 2 * n_in_runs >= labels.size())
               ? labels
               : std::set<float>();
    }

    /// A level set passes zero in small steps and goes straight on, where a scan's noise
    /// turns back.
    bool
    is_level_set(const std::vector<float> &values, const std::size_t n_in_row)
    {
      constexpr double largest_step = 50, most_turns = 0.2;
      double n_crossings = 0, n_turns = 0, steps = 0;
      for (std::size_t row = 0; row < values.size(); row += n_in_row)
        for (std::size_t v = row + 2; v + 1 < row + n_in_row; ++v)
          if ((values[v - 1] < 0) != (values[v] < 0))
            {
              const double step = double(values[v]) - values[v - 1];
              ++n_crossings;
              steps += std::abs(step);
              n_turns += step * (values[v - 1] - values[v - 2]) < 0 ||
                         step * (values[v + 1] - values[v]) < 0;
            }
      return n_crossings > 0 && n_turns < 2 * most_turns * n_crossings &&
             steps < largest_step * n_crossings;
    }

    /// A network's probabilities, or a mask that was resampled: nearly all voxels are
    /// sure.
    bool
    holds_fractions(const std::vector<float> &values)
    {
      std::size_t n_empty = 0, n_inside = 0, n_full = 0;
      for (const float value : values)
        {
          if (value < -0.01 || value > 1.01)
            return false;
          n_empty += value < 0.02;
          n_inside += value > 0.5;
          n_full += value > 0.98;
        }
      return n_full > 0.25 * n_inside && n_empty > 0.6 * (values.size() - n_inside);
    }

    std::string
    list_of_labels(const std::set<float> &labels)
    {
      std::vector<std::string> words;
      words.reserve(labels.size());
      for (const float label : labels)
        words.push_back(fmt::format("{}", label));
      return excerpt(join(words));
    }

    /// Two values may be a mask that is inverted. Label maps keep 0 for the background.
    float
    background_among(const std::set<float> &present, const std::vector<float> &edges)
    {
      if (present.size() > 2 && present.count(0) > 0)
        return 0;
      return *std::max_element(present.begin(), present.end(),
                               [&](const float a, const float b) {
                                 return std::count(edges.begin(), edges.end(), a) <
                                        std::count(edges.begin(), edges.end(), b);
                               });
    }

    Lumen
    lumen_of_labels(const Image &image,
                    const std::set<float> &present,
                    const std::vector<double> &wanted,
                    Log &log)
    {
      if (present.size() == 1)
        throw InputError(fmt::format("{} is empty: every voxel is {}. Segment it again.",
                                     image.source, *present.begin()));
      const std::vector<float> edges = values_on_edges(image);
      std::set<float> offered = present;
      offered.erase(background_among(present, edges));

      std::set<float> labels, absent;
      for (const double label : wanted)
        (present.count(static_cast<float>(label)) > 0 ? labels : absent)
          .insert(static_cast<float>(label));
      if (wanted.empty())
        labels = offered;
      if (labels.empty())
        throw InputError(
          fmt::format("{} has none of the labels {}. Set Mesh/Labels to some of {}.",
                      image.source, list_of_labels(absent), list_of_labels(offered)));
      // One case may serve patients of whom some lack a vessel.
      if (!absent.empty())
        log.warn(fmt::format("{} has no label {}, only {}. Check Mesh/Labels.",
                             image.source, list_of_labels(absent),
                             list_of_labels(offered)));
      if (2. * std::count_if(edges.begin(), edges.end(),
                             [&](const float value) { return labels.count(value) > 0; }) >
          edges.size())
        throw InputError(fmt::format("{}: the voxels of label {} fill the image's edges, "
                                     "so they hold the vessel's surroundings. "
                                     "Set Mesh/Labels to the vessel's, among {}.",
                                     image.source, list_of_labels(labels),
                                     list_of_labels(offered)));

      // Most voxels are background, and fail the first test.
      const float least = *labels.begin();
      return {(labels.size() == 1 ? "label " : "labels ") + list_of_labels(labels),
              std::nullopt, [=](const float value) {
                return value >= least && labels.count(value) > 0;
              }};
    }
  } // namespace

  Lumen
  lumen_of(const Image &image, const std::vector<double> &labels, Log &log)
  {
    const std::vector<float> &values = image.values;
    if (!std::all_of(values.begin(), values.end(),
                     [](const float value) { return std::isfinite(value); }))
      throw InputError(image.source + " has voxels that are NaN or infinite. Give them "
                                      "the background's value.");
    if (const std::set<float> present = labels_in(values); !present.empty())
      return lumen_of_labels(image, present, labels, log);

    const bool is_fraction = holds_fractions(values);
    if (!is_fraction && !is_level_set(values, image.grid.sizes[0]))
      {
        const auto [least, most] = std::minmax_element(values.begin(), values.end());
        throw InputError(fmt::format(
          "{} has grey values from {:.4g} to {:.4g}, so it is a scan and not a mask. "
          "Segment it first, as with 3D Slicer, TotalSegmentator or nnU-Net. "
          "Probabilities must run from 0 to 1.",
          image.source, *least, *most));
      }
    if (!labels.empty())
      throw InputError(image.source + " is a level set, which has no labels. Leave "
                                      "Mesh/Labels empty.");
    const float level = is_fraction ? 0.5 : 0;
    const std::vector<float> edges = values_on_edges(image);
    const bool is_high_inside =
      2. * std::count_if(edges.begin(), edges.end(),
                         [&](const float value) { return value < level; }) >
      edges.size();
    return {
      fmt::format("a level set, {} {} inside", is_high_inside ? "above" : "below", level),
      level, [=](const float value) {
        return is_high_inside ? value > level : value < level;
      }};
  }
} // namespace hb_ns
