#include "picard_tangent.h"

#include <algorithm>

namespace hb_ns::multigrid
{
  std::vector<float>
  diagonal_terms(const Problem &problem, const Jacobian &jacobian)
  {
    std::vector<float> diagonal = jacobian.pseudo_mass();
    const std::size_t n_points = problem.time.n_points();
    diagonal.resize(problem.mesh.n_owned() * n_points);

    const double backflow = problem.constants.density * problem.constants.backflow / 2;
    for (const OutletEquation &outlet : problem.outlets)
      for (const auto &[vertex, normal, area_share] : outlet.gauge.nodes)
        for (unsigned int n = 0; n < n_points; ++n)
          diagonal[vertex * n_points + n] -=
            backflow * std::min(dot(normal, jacobian.state().velocity(vertex, n)), 0.);
    return diagonal;
  }
} // namespace hb_ns::multigrid
