#include "multigrid.h"

#include "base/large_array.h"
#include "base/simd/vectorized.h"

namespace hb_ns::multigrid
{
  namespace
  {
    /// The frequencies that the mesh's smoother can tell apart: it acts between
    /// neighbouring vertices, so within the time that viscosity takes to cross a cell.
    double
    frequency_resolution(const Discretization &space)
    {
      // A wall's admittance follows the frequency on any mesh.
      if (space.wall)
        return 0;
      std::vector<double> sums(2);
      for (const double volume : space.mesh.vertex_volumes)
        {
          sums[0] += volume * std::cbrt(volume * volume);
          sums[1] += volume;
        }
      mpi::sum(space.communicator(), sums);
      // That of a fluid at rest in regular tetrahedra, where the volume is.
      const double tau =
        space.constants.density * sums[0] / sums[1] / (12 * space.constants.viscosity);
      return 0.5 / tau;
    }
  } // namespace

  template <typename Node, typename Entry>
  Multigrid<Node, Entry>::Multigrid(const Discretization &space,
                                    const double frequency,
                                    LevelMatrix<Entry> galerkin,
                                    Timer &timer)
    : space(space)
    , timer(timer)
    , n_harmonics(space.n_harmonics())
    , frequency(frequency)
  {
    AssertDimension(galerkin.pattern.n_nodes(), space.mesh.n_owned());
    double resolution = frequency_resolution(space);
    add_level(std::move(galerkin), space.mesh.halo);
    const std::vector<Point> *centres = &space.mesh.vertices;

    // Deeper levels would be cheaper, but smoothing on them is unstable in fast flow.
    constexpr unsigned int most_coarsenings = 2;
    constexpr double few_nodes = 300;
    while (levels.size() <= most_coarsenings &&
           mpi::sum(space.communicator(), levels.back().halo.n_owned()) > few_nodes)
      {
        Level &fine = levels.back();
        fine.smoother.emplace(
          fine.matrix.pattern, fine.halo,
          make_bands(n_harmonics, frequency, usual_band_ratio, resolution));
        // The next level's cells are twice as wide.
        resolution /= 4;
        fine.aggregation.emplace(fine.matrix.pattern, fine.halo, *centres,
                                 levels.size() == 1 ? wall_profile(space)
                                                    : std::vector<float>());
        centres = &fine.aggregation->coarse_centres;
        add_level({fine.aggregation->set_up_pattern(fine.matrix), {}},
                  fine.aggregation->coarse_halo);
        Level &coarse = levels.back();
        fine.aggregation->sum_couplings(fine.matrix, coarse.matrix);
        coarse.galerkin_couplings = coarse.matrix.couplings;
      }
    if (space.wall)
      wall.emplace(space, frequency);
    // A wave's phase along the vessel allows no error in its frequency.
    coarse_solver.emplace(
      space, levels.back().matrix, levels.back().halo,
      make_bands(n_harmonics, frequency, wall ? 1 : usual_band_ratio));
  }

  template <typename Node, typename Entry>
  void
  Multigrid<Node, Entry>::add_level(LevelMatrix<Entry> matrix, const Halo &halo)
  {
    Level &level = levels.emplace_back(Level{std::move(matrix), halo});
    resize_large(level.right_side, halo.n_owned() * n_harmonics);
    resize_large(level.x, halo.n_nodes() * n_harmonics);
    resize_large(level.defect, halo.n_nodes() * n_harmonics);
  }

  template <typename Node, typename Entry>
  void
  Multigrid<Node, Entry>::factor()
  {
    if (wall)
      levels[0].matrix.admittances = wall->admittances();
    for (unsigned int l = 0; l + 1 < levels.size(); ++l)
      {
        const Timer::Scope scope(timer, "Multigrid: factor smoothers");
        if (wall)
          {
            std::vector<std::complex<float>> &fine = levels[l].matrix.admittances;
            std::vector<std::complex<float>> &sums = levels[l + 1].matrix.admittances;
            levels[l].halo.update(fine.data(), n_harmonics);
            sums.assign(levels[l + 1].halo.n_nodes() * n_harmonics, 0);
            for (std::size_t i = 0; i < levels[l].halo.n_owned() * n_harmonics; ++i)
              sums[levels[l].aggregation->groups[i / n_harmonics] * n_harmonics +
                   i % n_harmonics] += fine[i];
          }
        levels[l].smoother->factor(levels[l].matrix);

        // Constants on groups make second derivatives twice too stiff, which matters for
        // the pressure. Its least-squares couplings to the velocity must be halved with
        // its Laplacian: otherwise the term is no longer a square, and fast flow is
        // unstable.
        Level &coarse = levels[l + 1];
        levels[l].aggregation->sum_couplings(levels[l].matrix, coarse.matrix);

        for (std::size_t i = 0; i < coarse.galerkin_couplings.size(); ++i)
          coarse.matrix.couplings[i].average_pressure_terms(coarse.galerkin_couplings[i]);
      }
    const Timer::Scope scope(timer, "Multigrid: factor coarse level");
    const LevelMatrix<Entry> &coarsest = levels.back().matrix;
    const auto first = coarsest.couplings.begin();
    coarse_solver->factor(
      std::vector<Coupling>(first, first + coarsest.pattern.neighbours.size()),
      coarsest.admittances);
  }

  template <typename Node, typename Entry>
  const Node *
  Multigrid<Node, Entry>::cycle(const Ending ending)
  {
    Level &finest = levels[0];
    Node *const x = finest.x.data();
    if (wall)
      wall->predict(finest.matrix, right_side());
    descend(0);
    if (ending == Ending::smoothed)
      smooth_again(finest);
    if (wall)
      wall->correct(finest.matrix, right_side(), x);
    return x;
  }

  template <typename Node, typename Entry>
  void
  Multigrid<Node, Entry>::compute_defect(Level &level) const
  {
    level.halo.update(level.x.data(), n_harmonics);
    level.matrix.residual(frequency, n_harmonics, level.right_side.data(), level.x.data(),
                          level.defect.data());
  }

  template <typename Node, typename Entry>
  void
  Multigrid<Node, Entry>::move_flows_to_outlets(const Level &level)
  {
    for (const auto &[normal, node, outlet] : level.matrix.outlet_nodes)
      for (unsigned int k = 0; k < n_harmonics; ++k)
        {
          const Node &u = level.x[node * n_harmonics + k];
          const Complex flow =
            normal[0] * entry(u, 0) + normal[1] * entry(u, 1) + normal[2] * entry(u, 2);
          outlets[outlet * n_harmonics + k] +=
            times(std::complex<float>(space.outlets[outlet].impedance[k] * flow),
                  Node::of(0, 0, 0, 1));
        }
  }

  template <typename Node, typename Entry>
  void
  Multigrid<Node, Entry>::subtract_outlet_pressures(Level &level) const
  {
    for (const auto &[normal, node, outlet] : level.matrix.outlet_nodes)
      for (unsigned int k = 0; k < n_harmonics; ++k)
        level.defect[node * n_harmonics + k] -=
          times(entry(outlets[outlet * n_harmonics + k], 3),
                Node::of(normal[0], normal[1], normal[2], 0));
  }

  template <typename Node, typename Entry>
  void
  Multigrid<Node, Entry>::descend(const unsigned int l)
  {
    Level &level = levels[l];
    std::copy(level.right_side.begin(), level.right_side.end(), level.x.begin());
    if (l + 1 == levels.size())
      return coarse_solver->solve(level.x.data(), outlets);

    Level &coarse = levels[l + 1];
    const std::vector<unsigned int> &groups = level.aggregation->groups;
    const std::size_t n_owned = level.halo.n_owned();
    const auto shares_of = [&](const std::size_t node) {
      const float share = level.aggregation->velocity_shares[node];
      const RealNode shares = RealNode::of(share, share, share, 1);
      if constexpr (is_complex<Node>)
        return join(shares, shares);
      else
        return shares;
    };

    level.smoother->solve(level.x.data());
    compute_defect(level);
    move_flows_to_outlets(level);
    vectorized([&] {
      std::fill(coarse.right_side.begin(), coarse.right_side.end(), Node{});
      for (std::size_t node = 0; node < n_owned; ++node)
        for (unsigned int k = 0; k < n_harmonics; ++k)
          coarse.right_side[groups[node] * n_harmonics + k] +=
            shares_of(node) * level.defect[node * n_harmonics + k];
    });

    descend(l + 1);
    smooth_again(coarse);

    vectorized([&] {
      for (std::size_t node = 0; node < n_owned; ++node)
        for (unsigned int k = 0; k < n_harmonics; ++k)
          level.x[node * n_harmonics + k] +=
            shares_of(node) * coarse.x[groups[node] * n_harmonics + k];
    });
  }

  template <typename Node, typename Entry>
  void
  Multigrid<Node, Entry>::smooth_again(Level &level)
  {
    if (!level.smoother)
      return;
    compute_defect(level);
    subtract_outlet_pressures(level);
    level.smoother->solve(level.defect.data());
    vectorized([&] {
      for (std::size_t i = 0; i < level.right_side.size(); ++i)
        level.x[i] += level.defect[i];
    });
  }

  template class Multigrid<RealNode, Coupling>;
  template class Multigrid<ComplexNode, Coupling>;
  template class Multigrid<RealNode, StepCoupling>;
} // namespace hb_ns::multigrid
