#include "driven_velocity.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  DrivenVelocity::DrivenVelocity(std::vector<Part> all_parts,
                                 const std::vector<bool> &on_wall)
    : parts(std::move(all_parts))
    , links(parts.size())
  {
    // Parts of the highest priority at a vertex are averaged, so their order does not
    // matter.
    struct Claims
    {
      std::array<unsigned int, 2> by_priority{};
      unsigned int place = 0;
    };

    std::map<unsigned int, Claims> claims;
    for (const Part &part : parts)
      for (const unsigned int vertex : part.patch->vertices)
        if (!on_wall[vertex])
          ++claims[vertex].by_priority[part.condition->has_priority()];
    for (auto &[vertex, claim] : claims)
      {
        claim.place = driven.size();
        driven.push_back(vertex);
      }

    normals.resize(driven.size());
    for (unsigned int p = 0; p < parts.size(); ++p)
      {
        const Patch &patch = *parts[p].patch;
        const bool priority = parts[p].condition->has_priority();
        for (unsigned int v = 0; v < patch.vertices.size(); ++v)
          if (!on_wall[patch.vertices[v]])
            {
              const Claims &claim = claims.at(patch.vertices[v]);
              normals[claim.place] += patch.vertex_normals[v];
              if (priority || claim.by_priority[1] == 0)
                links[p].push_back({v, claim.place, 1. / claim.by_priority[priority]});
            }
      }
  }

  template <typename Number, typename Values>
  std::vector<Vector3<Number>>
  DrivenVelocity::join(const Values &values_of) const
  {
    std::vector<Vector3<Number>> velocity(driven.size());
    for (unsigned int p = 0; p < parts.size(); ++p)
      {
        const std::vector<Vector3<Number>> values = values_of(*parts[p].condition);
        for (const Link &link : links[p])
          velocity[link.place] += link.weight * values[link.local];
      }

    Number net_flux = 0;
    for (unsigned int v = 0; v < correction.size(); ++v)
      net_flux += dot(velocity[v], normals[v]);
    for (unsigned int v = 0; v < correction.size(); ++v)
      velocity[v] -= net_flux * correction[v];
    return velocity;
  }

  void
  DrivenVelocity::balance(const double period,
                          const Section &boundaries,
                          const Units &units)
  {
    constexpr unsigned int n_instants = 61;
    constexpr double tolerance = 0.01;
    double worst_flux = 0;
    double peak_throughput = 0;
    std::vector<double> speeds(driven.size());
    for (unsigned int i = 0; i < n_instants; ++i)
      {
        const std::vector<Point> velocity = at(period * i / n_instants);
        double flux = 0;
        double throughput = 0;
        for (unsigned int v = 0; v < driven.size(); ++v)
          {
            flux += dot(velocity[v], normals[v]);
            throughput += norm(velocity[v]) * norm(normals[v]) / 2;
            speeds[v] += norm(velocity[v]);
          }
        worst_flux = std::max(worst_flux, std::abs(flux));
        peak_throughput = std::max(peak_throughput, throughput);
      }
    if (peak_throughput == 0)
      return;
    if (worst_flux > tolerance * peak_throughput)
      boundaries.reject(fmt::format(
        "The velocity is prescribed on every face, but the fluxes do not balance: inflow "
        "and outflow differ by up to {:.4g} {} ({:.3g} %). Make them equal, or give one "
        "face a pressure. If they are equal in theory, refine the mesh.",
        worst_flux, units.label(dimensions::flow), 100 * worst_flux / peak_throughput));

    // In proportion to the local speed, so that profiles keep their shape.
    double flux = 0;
    for (unsigned int v = 0; v < driven.size(); ++v)
      flux += speeds[v] * norm(normals[v]);
    for (unsigned int v = 0; v < driven.size(); ++v)
      correction.push_back((speeds[v] / (flux * norm(normals[v]))) * normals[v]);
  }

  const std::vector<unsigned int> &
  DrivenVelocity::vertices() const
  {
    return driven;
  }

  std::vector<Vector3<Complex>>
  DrivenVelocity::harmonic(const unsigned int k) const
  {
    return join<Complex>([k](const VelocityCondition &part) { return part.harmonic(k); });
  }

  Complex
  DrivenVelocity::inflow(const unsigned int k) const
  {
    const std::vector<Vector3<Complex>> velocity = harmonic(k);
    Complex flow = 0;
    for (unsigned int v = 0; v < velocity.size(); ++v)
      flow -= dot(velocity[v], normals[v]);
    return flow;
  }

  std::vector<Point>
  DrivenVelocity::at(const double time) const
  {
    return join<double>([time](const VelocityCondition &part) { return part.at(time); });
  }
} // namespace hb_ns
