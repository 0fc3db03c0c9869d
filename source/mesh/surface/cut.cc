#include "cross_section.h"
#include "mesh/geometry.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// Adds the halves of the section's triangles, and two caps.
    void
    part_at(Surface &surface, const CrossSection &section)
    {
      const unsigned int n = section.loop.size(), first = surface.points.size();
      std::vector<Point> outline;
      for (const CrossSection::Crossing &crossing : section.loop)
        {
          outline.push_back(crossing.place);
          surface.points.insert(surface.points.end(), 2, crossing.place);
        }
      const auto below = [&](const unsigned int i) {
        return first + 2 * (i % n);
      };
      const auto above = [&](const unsigned int i) {
        return below(i) + 1;
      };
      for (unsigned int i = n; i < 2 * n; ++i)
        {
          const auto &[triangle, edge, place] = section.loop[i - n];
          const Triangle corners = surface.triangles[triangle];
          const unsigned int part = surface.part_of[triangle], high = corners[edge],
                             low = corners[(edge + 1) % 3],
                             third = corners[(edge + 2) % 3];
          surface.add({high, above(i), above(i - 1)}, part);
          surface.add({low, below(i - 1), below(i)}, part);
          const CrossSection::Crossing &entry = section.loop[(i - 1) % n];
          if (surface.triangles[entry.triangle][entry.edge] == third)
            surface.add({high, above(i - 1), third}, part);
          else
            surface.add({low, third, below(i - 1)}, part);
        }

      const std::vector<Triangle> lid = triangulate_polygon(outline, -section.normal);
      if (lid.empty())
        throw SurfaceFault(surface, {section.centre},
                           fmt::format("the surface intersects itself at {}, where it is "
                                       "to be cut. Smooth it there.",
                                       format_point(section.centre)));
      for (const auto &[a, b, c] : lid)
        {
          surface.add({above(a), above(b), above(c)}, surface.parts.size());
          surface.add({below(a), below(c), below(b)}, surface.parts.size() + 1);
        }
      surface.parts.resize(surface.parts.size() + 2, {"", -1, true});
    }

    /// Returns the sections that share a triangle with one that was taken.
    std::vector<CrossSection>
    part_where_free(Surface &surface, const std::vector<CrossSection> &sections)
    {
      std::vector<bool> is_split(surface.triangles.size());
      std::vector<CrossSection> left;
      for (const CrossSection &section : sections)
        if (std::any_of(
              section.loop.begin(), section.loop.end(),
              [&](const auto &crossing) { return is_split[crossing.triangle]; }))
          left.push_back(section);
        else
          {
            part_at(surface, section);
            for (const CrossSection::Crossing &crossing : section.loop)
              is_split[crossing.triangle] = true;
          }
      is_split.resize(surface.triangles.size());
      surface.remove_if([&](const unsigned int t) { return is_split[t]; });
      return left;
    }

    void
    keep_piece_with_most_caps(Surface &surface, const unsigned int first_cap)
    {
      Piece kept;
      std::pair<std::size_t, double> best(0, 0);
      for (const Piece &piece : pieces_of(surface, neighbours_of(surface), false))
        {
          std::set<unsigned int> caps;
          double volume = 0;
          for (const unsigned int t : piece)
            {
              if (surface.part_of[t] >= first_cap)
                caps.insert(surface.part_of[t]);
              volume +=
                dot(surface.centre(t) - surface.centre(piece[0]), surface.area_vector(t));
            }
          if (std::pair(caps.size(), volume) > best)
            {
              best = {caps.size(), volume};
              kept = piece;
            }
        }
      keep_only(surface, kept);
    }
  } // namespace

  void
  cut_at(Surface &surface, const std::vector<CrossSection> &sections)
  {
    const unsigned int first_cap = surface.parts.size();
    for (auto left = part_where_free(surface, sections); !left.empty();)
      {
        std::vector<CrossSection> anew;
        const Slicer slicer(surface);
        for (const CrossSection &section : left)
          if (const auto own = slicer.through(section.centre, section.normal);
              own && !own->meets_cap)
            anew.push_back(*own);
          else
            throw SurfaceFault(
              surface, {section.centre},
              fmt::format("two cuts meet at {}. Move one, or leave it out.",
                          format_point(section.centre)));
        left = part_where_free(surface, anew);
      }
    keep_piece_with_most_caps(surface, first_cap);

    const std::set<unsigned int> parts(surface.part_of.begin(), surface.part_of.end());
    for (unsigned int t = 0; t < surface.triangles.size(); ++t)
      if (const unsigned int part = surface.part_of[t];
          part >= first_cap && parts.count(first_cap + ((part - first_cap) ^ 1)) > 0)
        throw SurfaceFault(
          surface, {surface.centre(t)},
          fmt::format("the cut at {} is in a loop, so both its sides stay. Add a second "
                      "cut beside it.",
                      format_point(surface.centre(t))));
  }
} // namespace hb_ns
