#include "caps.h"

#include "base/text/text.h"
#include "mesh/check/face_types.h"
#include "mesh/geometry.h"
#include "patch.h"
#include "search.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace hb_ns
{
  namespace
  {
    /// A rim that is further than this from its plane, in radii, gets a collar.
    constexpr double flat_enough = 0.02;

    /// Continues the wall from a rim to a copy of it on the vertices `ring`.
    void
    add_collar(Surface &surface, const Rim &rim, const std::vector<unsigned int> &ring)
    {
      for (std::size_t i = 0; i < ring.size(); ++i)
        {
          const std::size_t next = (i + 1) % ring.size();
          const unsigned int part = surface.part_of[rim.wall[i]];
          surface.add({rim.vertices[i], rim.vertices[next], ring[next]}, part);
          surface.add({rim.vertices[i], ring[next], ring[i]}, part);
        }
    }

    bool
    is_level(const Rim &rim, const Surface &surface)
    {
      const auto [lowest, highest] = heights_of(rim, surface);
      return highest - lowest < flat_enough * rim.radius();
    }

    /// Adds a collar up to a plane just beyond a rim, and returns its new vertices.
    std::vector<unsigned int>
    level_off(Surface &surface, const Rim &rim)
    {
      const double highest = heights_of(rim, surface).second;
      std::vector<unsigned int> ring;
      for (const Point &point : points_on(rim, surface))
        {
          const double lift =
            highest + flat_enough * rim.radius() - dot(point - rim.centre, rim.normal());
          ring.push_back(surface.points.size());
          surface.points.push_back(point + lift * rim.normal());
        }
      add_collar(surface, rim, ring);
      return ring;
    }

    /// Over three times as long as wide.
    bool
    is_slit(const Rim &rim)
    {
      return rim.roundness() < 0.7;
    }

    using Chords = std::set<std::pair<unsigned int, unsigned int>>;

    /// The wall's directed edges that have both ends on rims.
    Chords
    chords_of(const Surface &surface, const std::vector<Rim> &rims)
    {
      std::vector<bool> is_on_rim(surface.points.size());
      for (const Rim &rim : rims)
        for (const unsigned int vertex : rim.vertices)
          is_on_rim[vertex] = true;
      Chords chords;
      for (const Triangle &wall : surface.triangles)
        for (unsigned int i = 0; i < 3; ++i)
          if (is_on_rim[wall[i]] && is_on_rim[wall[(i + 1) % 3]])
            chords.emplace(wall[i], wall[(i + 1) % 3]);
      return chords;
    }

    /// Whether a wall's triangle, all of whose corners lie on the rim, has an inner edge
    /// of the lid.
    bool
    shares_inner_edge(const Chords &chords,
                      const Rim &rim,
                      const std::vector<Triangle> &lid)
    {
      for (const Triangle &triangle : lid)
        for (unsigned int i = 0; i < 3; ++i)
          if (chords.count(
                {rim.vertices[triangle[i]], rim.vertices[triangle[(i + 1) % 3]]}) > 0)
            return true;
      return false;
    }

    std::vector<Triangle>
    lid_of(const Surface &surface, const Rim &rim)
    {
      return triangulate_polygon(points_on(rim, surface), rim.normal());
    }

    /// Clipping leaves slivers with two edges on a flat rim, which its lid would cover
    /// again.
    void
    remove_covered_slivers(Surface &surface)
    {
      for (std::set<unsigned int> slivers{0}; !slivers.empty();)
        {
          slivers.clear();
          const std::vector<Rim> rims = open_rims(surface, neighbours_of(surface));
          const Chords chords = chords_of(surface, rims);
          for (const Rim &rim : rims)
            if (std::set<unsigned int> seen;
                rim.vertices.size() > 3 && is_level(rim, surface) &&
                shares_inner_edge(chords, rim, lid_of(surface, rim)))
              for (const unsigned int wall : rim.wall)
                if (!seen.insert(wall).second)
                  slivers.insert(wall);
          surface.remove_if([&](const unsigned int t) { return slivers.count(t) > 0; });
        }
    }
  } // namespace

  void
  cap_openings(Surface &surface)
  {
    remove_covered_slivers(surface);
    const Neighbours neighbours = neighbours_of(surface);
    const std::vector<Rim> rims = open_rims(surface, neighbours);
    std::vector<std::vector<Triangle>> lids;
    for (const Rim &rim : rims)
      {
        const std::vector<Point> points = points_on(rim, surface);
        if (!is_opening(rim, surface, neighbours) ||
            lids.emplace_back(lid_of(surface, rim)).empty())
          throw SurfaceFault(
            surface, points,
            fmt::format("the wall has a tear at {}: a hole of {} edges that is no "
                        "vessel's end, so the surface is not closed. Fill it, or if it "
                        "is an end, cut it straight across.",
                        format_point(rim.centre), points.size()));
      }

    const Chords chords = chords_of(surface, rims);
    for (std::size_t r = 0; r < rims.size(); ++r)
      {
        const std::vector<unsigned int> ring =
          is_level(rims[r], surface) && !shares_inner_edge(chords, rims[r], lids[r])
            ? rims[r].vertices
            : level_off(surface, rims[r]);
        for (const auto &[a, b, c] : lids[r])
          surface.add({ring[a], ring[b], ring[c]}, surface.parts.size());
        surface.parts.push_back({"", -1, true});
      }
  }

  void
  close_rough_rims(Surface &surface, const bool all)
  {
    // In radii, from its lowest vertex to its highest.
    constexpr double most_roughness = 0.2;
    const Neighbours neighbours = neighbours_of(surface);
    for (const Rim &rim : open_rims(surface, neighbours))
      {
        const auto [lowest, highest] = heights_of(rim, surface);
        // The image's edge may leave only a shallow dish of a vessel that passes by.
        const bool is_end =
          is_opening(rim, surface, neighbours) &&
          !(all && alignment_of(rim, surface, neighbours).flare < -steepest_taper);
        if (is_end && !all && !is_slit(rim) &&
            highest - lowest < most_roughness * rim.radius())
          continue;
        fill_rim(surface, rim, surface.parts.size());
        surface.parts.push_back({is_end ? "" : "tear", -1, is_end, true});
      }
  }

  std::optional<Point>
  close_clipped_walls(Surface &surface)
  {
    const Neighbours neighbours = neighbours_of(surface);
    const TriangleTree tree(surface.points, surface.triangles);
    const auto is_window = [&](const Piece &lid) {
      const Rim rim = rims_around(surface, neighbours, lid)[0];
      const unsigned int middle = tree.nearest(rim.centre).triangle;
      const auto behind = tree.first_hit(surface.centre(middle), -rim.normal(), middle);
      return is_slit(rim) && behind && behind->distance < 1.2 * rim.radius();
    };
    std::optional<Point> place;
    for (const Piece &lid : pieces_of(surface, neighbours, true))
      if (const Surface::Part &part = surface.parts[surface.part_of[lid[0]]];
          part.is_provisional && (part.is_cap ? is_window(lid) : surface.voxel_size > 0))
        {
          place = surface.centre(lid[0]);
          const unsigned int wall =
            surface.part_of[rims_around(surface, neighbours, lid)[0].wall[0]];
          for (const unsigned int triangle : lid)
            surface.part_of[triangle] = wall;
        }
    return place;
  }

  void
  recognise_caps(Surface &surface)
  {
    const Neighbours neighbours = neighbours_of(surface);
    const std::vector<Piece> pieces = pieces_of(surface, neighbours, true);
    std::vector<bool> is_flat_part(surface.parts.size(), true);
    for (const Piece &piece : pieces)
      // This lets a slight dome pass.
      if (!is_flat(surface, piece, 0.15))
        is_flat_part[surface.part_of[piece[0]]] = false;

    // The flat sides of a box all touch each other, and none is more of a cap.
    std::vector<bool> is_end = is_flat_part;
    for (const Piece &piece : pieces)
      if (const unsigned int part = surface.part_of[piece[0]]; is_flat_part[part])
        for (const Rim &rim : rims_around(surface, neighbours, piece))
          if (alignment_of(rim, surface, neighbours).at_rim > 0.85 ||
              std::any_of(rim.wall.begin(), rim.wall.end(), [&](const unsigned int t) {
                const unsigned int other = surface.part_of[t];
                return is_flat_part[other] &&
                       is_called_cap(surface.parts[other].name).value_or(true);
              }))
            is_end[part] = false;

    for (unsigned int p = 0; p < surface.parts.size(); ++p)
      if (Surface::Part &part = surface.parts[p]; !part.name.empty())
        part.is_cap = part.kind == FaceKind::unknown || part.kind == FaceKind::foreign
                        ? is_called_cap(part.name).value_or(is_end[p])
                        : part.kind != FaceKind::wall;
  }

  std::set<std::string>
  cap_names_of(const Mesh &mesh)
  {
    Surface surface(mesh);
    recognise_caps(surface);
    return surface.cap_names();
  }

  void
  extend_caps(Surface &surface, const double n_radii)
  {
    const Neighbours neighbours = neighbours_of(surface);
    for (const Piece &cap : pieces_of(surface, neighbours, true))
      if (surface.is_on_cap(cap[0]))
        {
          const std::vector<Rim> rims = rims_around(surface, neighbours, cap);
          const Point area = area_vector_of(surface, cap);
          const Point shift = n_radii * std::sqrt(norm(area) / pi) / norm(area) * area;
          std::map<unsigned int, unsigned int> moved;
          for (const unsigned int triangle : cap)
            for (unsigned int &vertex : surface.triangles[triangle])
              {
                if (moved.emplace(vertex, surface.points.size()).second)
                  surface.points.push_back(surface.points[vertex] + shift);
                vertex = moved[vertex];
              }
          for (const Rim &rim : rims)
            {
              std::vector<unsigned int> ring;
              for (const unsigned int vertex : rim.vertices)
                ring.push_back(moved[vertex]);
              add_collar(surface, rim, ring);
            }
        }
  }
} // namespace hb_ns
