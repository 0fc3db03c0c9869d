#include "gmsh_model.h"
#include "mesh/isolated.h"
#include "shapes.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>
#include <gmsh.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// One end of a segment.
    struct End
    {
      Point point;
      /// The unit vector into the segment.
      Point inwards;
      double radius;
      std::string name = {};
    };

    End
    end_of(const Segment &segment, const unsigned int e)
    {
      return {segment.ends[e], (e == 0 ? 1 : -1) / norm(segment.axis()) * segment.axis(),
              segment.radii[e]};
    }

    /// The ends of all segments that meet at this one, itself included.
    std::vector<End>
    junction_at(const End &end, const std::vector<Segment> &segments)
    {
      std::vector<End> junction;
      for (const Segment &segment : segments)
        for (unsigned int e = 0; e < 2; ++e)
          if (norm(segment.ends[e] - end.point) < 1e-6 * end.radius)
            junction.push_back(end_of(segment, e));
      return junction;
    }

    /// The radius of the widest other vessel that an end lies in; 0 if there is none.
    double
    host_radius(const End &end, const Segment &own, const std::vector<Segment> &segments)
    {
      double radius = 0;
      for (const Segment &other : segments)
        if (const double fraction = other.fraction_at(end.point);
            &other != &own && fraction > 0 && fraction < 1 &&
            other.distance_to_axis(end.point) < other.radius_near(end.point))
          radius = std::max(radius, other.radius_near(end.point));
      return radius;
    }

    bool
    is_free(const End &end, const Segment &own, const std::vector<Segment> &segments)
    {
      return junction_at(end, segments).size() == 1 &&
             host_radius(end, own, segments) == 0;
    }

    std::vector<End>
    named_caps(const std::vector<Segment> &segments, const std::string &source)
    {
      std::vector<End> caps;
      for (const Segment &segment : segments)
        {
          const std::size_t n_before = caps.size();
          for (unsigned int e = 0; e < 2; ++e)
            if (is_free(end_of(segment, e), segment, segments))
              caps.push_back(end_of(segment, e));
          if (caps.size() > n_before)
            caps.back().name = segment.name;
          else if (!segment.name.empty())
            throw InputError(
              fmt::format("{}: the segment named '{}' has no free end. Remove the name.",
                          source, segment.name));
        }
      const bool has_inlet = std::any_of(
        caps.begin(), caps.end(), [](const End &cap) { return cap.name == "inlet"; });
      unsigned int n_outlets = 0;
      for (End &cap : caps)
        if (cap.name.empty())
          cap.name = &cap == caps.data() && !has_inlet
                       ? "inlet"
                       : fmt::format("outlet_{}", ++n_outlets);
      return caps;
    }

    /// Whether the widest vessel runs straight through, which leaves no gap to close.
    bool
    runs_through(const std::vector<End> &junction, const double widest)
    {
      for (const End &a : junction)
        for (const End &b : junction)
          if (norm(a.inwards + b.inwards) < 1e-6 &&
              (junction.size() == 2 || std::min(a.radius, b.radius) == widest))
            return true;
      return false;
    }

    /// The solid modeller trips over coincidences, such as a seam where surfaces touch.
    struct Attempt
    {
      /// A ball's radius over its widest vessel's. At 1 the two would only touch.
      double swelling;
      /// Turns the seams about the axes.
      double twist;
      bool balls_on_side_branches;
    };

    /// Zero if the end needs no ball, or if another end at the same place brings it.
    double
    ball_radius(const End &end,
                const Segment &own,
                const std::vector<Segment> &segments,
                const Attempt &attempt)
    {
      const std::vector<End> junction = junction_at(end, segments);
      if (norm(junction[0].inwards - end.inwards) > 0 || is_free(end, own, segments))
        return 0;
      double widest = 0;
      for (const End &other : junction)
        widest = std::max(widest, other.radius);
      const double host = junction.size() == 1 ? host_radius(end, own, segments) : 0;
      // A branch as wide as its host touches the host's wall, and gmsh hangs or crashes
      // there.
      const bool grazes =
        junction.size() == 1
          ? widest > 0.9 * host
          : std::count_if(junction.begin(), junction.end(), [&](const End &other) {
              return other.radius > 0.9 * widest;
            }) > 2;
      if (grazes)
        return attempt.swelling * std::max(widest, host);
      const bool is_closed = junction.size() == 1 || runs_through(junction, widest);
      return is_closed && (junction.size() == 2 || !attempt.balls_on_side_branches)
               ? 0
               : attempt.swelling * widest;
    }

    void
    build_solid(const std::vector<Segment> &segments,
                const Attempt &attempt,
                const std::string &source)
    {
      namespace occ = gmsh::model::occ;
      gmsh::vectorpair parts;
      for (const Segment &segment : segments)
        {
          const auto [x, y, z] = segment.ends[0].entries;
          const auto [dx, dy, dz] = segment.axis().entries;
          const auto [r0, r1] = segment.radii;
          parts.emplace_back(3, r0 == r1 ? occ::addCylinder(x, y, z, dx, dy, dz, r0)
                                         : occ::addCone(x, y, z, dx, dy, dz, r0, r1));
          if (attempt.twist != 0)
            occ::rotate({parts.back()}, x, y, z, dx, dy, dz, attempt.twist);
          for (unsigned int e = 0; e < 2; ++e)
            if (const double radius =
                  ball_radius(end_of(segment, e), segment, segments, attempt);
                radius > 0)
              {
                const auto [cx, cy, cz] = segment.ends[e].entries;
                parts.emplace_back(3, occ::addSphere(cx, cy, cz, radius));
                if (attempt.twist != 0)
                  occ::rotate({parts.back()}, cx, cy, cz, 1, 2, 3, attempt.twist);
              }
        }
      gmsh::vectorpair solids = parts;
      std::vector<gmsh::vectorpair> origins;
      if (parts.size() > 1)
        occ::fuse({parts[0]}, {parts.begin() + 1, parts.end()}, solids, origins);
      if (solids.size() != 1)
        throw InputError(fmt::format(
          "{}: the segments form {} separate pieces. Start each at the end, or "
          "on the axis, of another.",
          source, solids.size()));
      occ::synchronize();
    }

    std::vector<SurfaceGroup>
    caps_and_wall(const std::vector<End> &caps, const std::string &source)
    {
      std::vector<SurfaceGroup> groups;
      groups.reserve(caps.size() + 1);
      for (const End &cap : caps)
        groups.push_back({cap.name, int(groups.size() + 1), {}});
      groups.push_back({"wall", int(groups.size() + 1), {}});

      gmsh::vectorpair surfaces;
      gmsh::model::getEntities(surfaces, 2);
      for (const auto &[dimension, surface] : surfaces)
        {
          Point centre = {};
          double area = 0;
          gmsh::model::occ::getCenterOfMass(dimension, surface, centre[0], centre[1],
                                            centre[2]);
          gmsh::model::occ::getMass(dimension, surface, area);
          const auto cap = std::find_if(caps.begin(), caps.end(), [&](const End &end) {
            return norm(centre - end.point) < 1e-3 * end.radius &&
                   std::abs(area / (pi * end.radius * end.radius) - 1) < 1e-3;
          });
          groups[cap - caps.begin()].surfaces.push_back(surface);
        }
      for (std::size_t c = 0; c < caps.size(); ++c)
        if (groups[c].surfaces.empty())
          throw InputError(fmt::format(
            "{}: another segment cuts the cap '{}'. Make its segment longer, or "
            "let it end exactly where the other does.",
            source, caps[c].name));
      return groups;
    }
  } // namespace

  Mesh
  generate_tree(const std::vector<Segment> &segments,
                const CellSize &size,
                const ShapePart part,
                const MeshingLimits &limits,
                const std::string &source)
  {
    const double seconds =
      part == ShapePart::surface
        ? limits.seconds_for(size.n_cells(segments), segments.size())
        : limits.seconds_for(size.n_cells(segments), source, segments.size());
    const std::string failure = source + ": the segments cannot be meshed";
    const std::string remedy = "Avoid vessels that just touch, or lower Cell size.";
    const std::vector<End> caps = named_caps(segments, source);

    const std::vector<Attempt> attempts = {{1.06, 0, false},
                                           {1.08, pi / 2, false},
                                           {1.06, 0.7, true},
                                           {1.1, 2, true},
                                           {1.17, 4, true}};
    for (std::size_t attempt = 0;; ++attempt)
      try
        {
          const auto mesh = [&] {
            build_solid(segments, attempts[attempt], source);
            const std::vector<SurfaceGroup> groups = caps_and_wall(caps, source);
            generate_elements(
              [&](const Point &point) { return size.at(point, segments); }, part);
            return extract_mesh(groups, source);
          };
          return isolated([&] { return with_gmsh(failure, remedy, mesh); }, seconds,
                          failure, remedy);
        }
      catch (const InputError &)
        {
          if (attempt + 1 == attempts.size())
            throw;
        }
  }
} // namespace hb_ns
