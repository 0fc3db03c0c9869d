#include "check_faces.h"

#include "base/text/text.h"
#include "cell_sides.h"
#include "mesh/geometry.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace hb_ns
{
  namespace
  {
    using SideList = std::vector<std::size_t>;
    constexpr unsigned int no_face = -1;

    SideList
    sides_of_face(const Mesh &mesh, const Face &face, const CellSides &sides)
    {
      SideList found;
      for (const Triangle &triangle : face.triangles)
        {
          found.push_back(sides.find(triangle));
          if (found.back() == sides.size())
            throw InputError(
              fmt::format("{}: the triangle of face '{}' at {} is no side of any "
                          "tetrahedron. The face may belong to another mesh; export the "
                          "volume and its faces together.",
                          mesh.source, face.name, format_place(mesh, triangle)));
        }
      std::sort(found.begin(), found.end());
      found.erase(std::unique(found.begin(), found.end()), found.end());
      return found;
    }

    /// Gives each side to the smallest face that has it, and drops it from the others. A
    /// face that keeps nothing becomes a group of those that it was made of.
    std::vector<unsigned int>
    share_out(Mesh &mesh, const CellSides &sides, std::vector<SideList> &lists)
    {
      std::vector<unsigned int> order(lists.size());
      std::iota(order.begin(), order.end(), 0);
      // Of two faces with the same triangles, "outlet" is a better name than
      // "all_outlets".
      const auto rank = [&](const unsigned int f) {
        const std::string name = lower_case(mesh.faces[f].name);
        return std::pair{lists[f].size(),
                         starts_with(name, "all") || ends_with(name, "s")};
      };
      std::stable_sort(order.begin(), order.end(),
                       [&](const auto a, const auto b) { return rank(a) < rank(b); });

      std::vector<unsigned int> owner(sides.size(), no_face);
      for (const unsigned int f : order)
        {
          SideList own;
          std::map<unsigned int, SideList> shared;
          for (const std::size_t side : lists[f])
            (owner[side] == no_face ? own : shared[owner[side]]).push_back(side);
          for (const auto &[other, common] : shared)
            if (common.size() < lists[other].size())
              throw InputError(fmt::format(
                "{}: faces '{}' and '{}' share {} triangles, one at {}. Remove one of "
                "the faces, or label each triangle once.",
                mesh.source, mesh.faces[other].name, mesh.faces[f].name, common.size(),
                format_place(mesh, sides.triangle(common[0]))));
          if (own.empty())
            for (const auto &part : shared)
              mesh.faces[part.first].groups.push_back(mesh.faces[f].name);
          for (const std::size_t side : own)
            owner[side] = f;
          lists[f] = own;
        }
      return owner;
    }

    void
    check_sides(const Mesh &mesh,
                const CellSides &sides,
                const std::vector<unsigned int> &owner)
    {
      SideList unlabelled;
      for (std::size_t s = 0; s < sides.size(); s += sides.touches_next(s) ? 2 : 1)
        if (sides.touches_next(s) && sides.touches_next(s + 1))
          throw InputError(fmt::format(
            "{}: more than two tetrahedra share the triangle at {}. Remove the duplicate "
            "cells, or mesh again.",
            mesh.source, format_place(mesh, sides.triangle(s))));
        else if (!sides.touches_next(s) && owner[s] == no_face)
          unlabelled.push_back(s);

      if (!unlabelled.empty())
        throw InputError(fmt::format(
          "{}: {} boundary triangles belong to no face, one at {}. Label every cap and "
          "wall: a file for each in mesh-surfaces, or a group of triangles in the "
          "mesher.",
          mesh.source, unlabelled.size(),
          format_place(mesh, sides.triangle(unlabelled[0]))));
    }

    /// The triangles that hang together with `seed`, after turning them to face as it
    /// does.
    std::vector<std::size_t>
    orient_patch(
      const std::size_t seed,
      const CellSides &sides,
      std::multimap<std::pair<unsigned int, unsigned int>, std::size_t> &at_edge,
      SideList &list,
      std::vector<bool> &is_done)
    {
      std::vector<std::size_t> patch{seed};
      is_done[seed] = true;
      for (std::size_t next = 0; next < patch.size(); ++next)
        {
          const Triangle triangle = sides.triangle(list[patch[next]]);
          for (unsigned int i = 0; i < 3; ++i)
            for (const bool same_way : {false, true})
              {
                // Neighbours that face one way run along their edge in opposite ways.
                const unsigned int a = triangle[i], b = triangle[(i + 1) % 3];
                const auto range =
                  at_edge.equal_range(same_way ? std::pair{a, b} : std::pair{b, a});
                for (auto entry = range.first; entry != range.second; ++entry)
                  if (!is_done[entry->second])
                    {
                      is_done[entry->second] = true;
                      list[entry->second] += same_way;
                      patch.push_back(entry->second);
                    }
              }
        }
      return patch;
    }

    /// Chooses of each pair of touching sides the one that faces along the nearest axis.
    void
    orient_section(const Mesh &mesh, const CellSides &sides, SideList &list)
    {
      std::multimap<std::pair<unsigned int, unsigned int>, std::size_t> at_edge;
      for (std::size_t t = 0; t < list.size(); ++t)
        for (unsigned int i = 0; i < 3; ++i)
          at_edge.emplace(
            std::pair{sides.triangle(list[t])[i], sides.triangle(list[t])[(i + 1) % 3]},
            t);

      std::vector<bool> is_done(list.size());
      for (std::size_t seed = 0; seed < list.size(); ++seed)
        if (!is_done[seed])
          {
            const auto patch = orient_patch(seed, sides, at_edge, list, is_done);
            Point normal = {};
            for (const std::size_t t : patch)
              normal += mesh.area_vector(sides.triangle(list[t]));
            const auto [low, high] = std::minmax({normal[0], normal[1], normal[2]});
            if (-low > high)
              for (const std::size_t t : patch)
                list[t] += sides.touches_next(list[t]) ? 1 : -1;
          }
    }

    void
    fill_face(const Mesh &mesh, const CellSides &sides, SideList list, Face &face)
    {
      face.interior = sides.touches_next(list[0]);
      for (const std::size_t side : list)
        if (sides.touches_next(side) != face.interior)
          throw InputError(fmt::format("{}: face '{}' lies partly on the boundary and "
                                       "partly inside the volume (see {} "
                                       "and {}). Split it in two.",
                                       mesh.source, face.name,
                                       format_place(mesh, sides.triangle(list[0])),
                                       format_place(mesh, sides.triangle(side))));
      if (face.interior)
        orient_section(mesh, sides, list);
      for (const std::size_t side : list)
        {
          face.triangles.push_back(sides.triangle(side));
          face.cells.push_back(sides.cell(side));
        }
    }
  } // namespace

  void
  check_faces(Mesh &mesh, Log &log)
  {
    const CellSides sides(mesh);
    std::vector<SideList> lists;
    std::set<std::string> names;
    for (const Face &face : mesh.faces)
      {
        if (!names.insert(face.name).second)
          throw InputError(fmt::format("{}: two faces are called '{}'. Rename one.",
                                       mesh.source, face.name));
        lists.push_back(sides_of_face(mesh, face, sides));
      }
    check_sides(mesh, sides, share_out(mesh, sides, lists));

    std::vector<Face> faces;
    for (std::size_t f = 0; f < lists.size(); ++f)
      {
        Face face = std::move(mesh.faces[f]);
        face.triangles.clear();
        face.cells.clear();
        if (lists[f].empty())
          log.print(fmt::format("Face '{}' has no triangles of its own, and no results.",
                                face.name));
        else
          fill_face(mesh, sides, lists[f], faces.emplace_back(std::move(face)));
      }
    mesh.faces = std::move(faces);
  }
} // namespace hb_ns
