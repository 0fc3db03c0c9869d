#include <hb_ns/base/large_array.h>
#include <hb_ns/base/simd/vectorized.h>
#include <hb_ns/solvers/linear/aggregation.h>
#include <hb_ns/solvers/linear/averaged_jacobian.h>
#include <hb_ns/solvers/linear/coarse_solver.h>
#include <hb_ns/solvers/linear/harmonic_transform.h>
#include <hb_ns/solvers/linear/preconditioner.h>
#include <hb_ns/solvers/linear/smoother.h>

#include <deque>

namespace hb_ns::multigrid
{
  namespace
  {
    template <typename Node>
    class Cycle : public Preconditioner
    {
    public:
      Cycle(const Problem &problem, Timer &timer)
        : problem(problem)
        , timer(timer)
        , n_harmonics(problem.time.n_harmonics())
        , averaged_jacobian(problem)
        , transform(problem)
      {
        const std::vector<Band> bands = make_bands(n_harmonics, problem.time.frequency());
        add_level(averaged_jacobian.empty_matrix(), problem.mesh.halo);
        averaged_jacobian.assemble_galerkin_pressure(levels[0].matrix);
        const std::vector<Point> *centres = &problem.mesh.vertices;

        // Deeper levels would be cheaper, but smoothing on them is unstable in fast flow.
        constexpr unsigned int most_coarsenings = 2;
        constexpr double few_nodes = 300;
        while (levels.size() <= most_coarsenings &&
               mpi::sum(problem.communicator(), levels.back().halo.n_owned()) > few_nodes)
          {
            Level &fine = levels.back();
            fine.smoother.emplace(fine.matrix.pattern, fine.halo, bands);
            fine.aggregation.emplace(fine.matrix.pattern, fine.halo, *centres);
            centres = &fine.aggregation->coarse_centres;
            add_level(fine.aggregation->set_up_matrix(fine.matrix),
                      fine.aggregation->coarse_halo);
          }
        coarse_solver.emplace(problem, levels.back().matrix, levels.back().halo, bands);
      }

      void
      update(const Jacobian &jacobian) override
      {
        {
          const Timer::Scope scope(timer, "Multigrid: assemble");
          averaged_jacobian.assemble(jacobian, levels[0].matrix);
          transform.balance_instants(jacobian.state());
          for (unsigned int l = 0; l + 1 < levels.size(); ++l)
            levels[l].aggregation->coarsen(levels[l].matrix, levels[l + 1].matrix);
        }
        {
          const Timer::Scope scope(timer, "Multigrid: factor smoothers");
          for (unsigned int l = 0; l + 1 < levels.size(); ++l)
            levels[l].smoother->factor(levels[l].matrix);
        }
        const Timer::Scope scope(timer, "Multigrid: factor coarse level");
        coarse_solver->factor(levels.back().matrix);
      }

      void
      vmult(std::vector<float> &correction, const std::vector<float> &rows) override
      {
        const Timer::Scope scope(timer, "Multigrid: cycle");
        transform.to_harmonics(rows, levels[0].right_side.data(), outlets);
        cycle(0);
        transform.to_instants(levels[0].x.data(), outlets, correction);
      }

    private:
      struct Level
      {
        LevelMatrix matrix;
        Halo halo;
        std::vector<Node> right_side;
        std::vector<Node> x;
        std::vector<Node> defect;
        std::optional<Smoother<Node>> smoother;
        std::optional<Aggregation> aggregation;
      };

      void
      add_level(LevelMatrix matrix, const Halo &halo)
      {
        Level &level =
          levels.emplace_back(Level{std::move(matrix), halo, {}, {}, {}, {}, {}});
        resize_large(level.right_side, halo.n_owned() * n_harmonics);
        resize_large(level.x, halo.n_nodes() * n_harmonics);
        resize_large(level.defect, halo.n_nodes() * n_harmonics);
      }

      void
      compute_defect(Level &level) const
      {
        level.halo.update(level.x.data(), n_harmonics);
        level.matrix.residual(problem.time.frequency(), n_harmonics,
                              level.right_side.data(), level.x.data(),
                              level.defect.data());
      }

      /// The smoother holds the outlets' pressures at zero, but its flows count in their
      /// rows.
      void
      move_flows_to_outlets(const Level &level)
      {
        for (const auto &[normal, node, outlet] : level.matrix.outlet_nodes)
          for (unsigned int k = 0; k < n_harmonics; ++k)
            {
              const Node &u = level.x[node * n_harmonics + k];
              const Complex flow = normal[0] * entry(u, 0) + normal[1] * entry(u, 1) +
                                   normal[2] * entry(u, 2);
              outlets[outlet * n_harmonics + k] +=
                times(std::complex<float>(problem.outlets[outlet].impedance[k] * flow),
                      Node::of(0, 0, 0, 1));
            }
      }

      void
      subtract_outlet_pressures(Level &level) const
      {
        for (const auto &[normal, node, outlet] : level.matrix.outlet_nodes)
          for (unsigned int k = 0; k < n_harmonics; ++k)
            level.defect[node * n_harmonics + k] -=
              times(entry(outlets[outlet * n_harmonics + k], 3),
                    Node::of(normal[0], normal[1], normal[2], 0));
      }

      void
      cycle(const unsigned int l)
      {
        Level &level = levels[l];
        std::copy(level.right_side.begin(), level.right_side.end(), level.x.begin());
        if (l + 1 == levels.size())
          return coarse_solver->solve(level.x.data(), outlets);

        Level &coarse = levels[l + 1];
        const std::vector<unsigned int> &groups = level.aggregation->groups;
        const std::size_t n_owned = level.halo.n_owned();

        level.smoother->solve(level.x.data());
        compute_defect(level);
        move_flows_to_outlets(level);
        vectorized([&] {
          std::fill(coarse.right_side.begin(), coarse.right_side.end(), Node{});
          for (std::size_t node = 0; node < n_owned; ++node)
            for (unsigned int k = 0; k < n_harmonics; ++k)
              coarse.right_side[groups[node] * n_harmonics + k] +=
                level.defect[node * n_harmonics + k];
        });

        cycle(l + 1);

        vectorized([&] {
          for (std::size_t node = 0; node < n_owned; ++node)
            for (unsigned int k = 0; k < n_harmonics; ++k)
              level.x[node * n_harmonics + k] += coarse.x[groups[node] * n_harmonics + k];
        });
        compute_defect(level);
        subtract_outlet_pressures(level);
        level.smoother->solve(level.defect.data());
        vectorized([&] {
          for (std::size_t i = 0; i < n_owned * n_harmonics; ++i)
            level.x[i] += level.defect[i];
        });
      }

      const Problem &problem;
      Timer &timer;
      const std::size_t n_harmonics;
      AveragedJacobian averaged_jacobian;
      HarmonicTransform<Node> transform;
      std::deque<Level> levels;
      std::optional<CoarseSolver<Node>> coarse_solver;
      /// On the way down the right sides of the outlets' rows, on the way up their
      /// pressures.
      std::vector<Node> outlets;
    };
  } // namespace

  std::unique_ptr<Preconditioner>
  make_preconditioner(const Problem &problem, Timer &timer)
  {
    const Timer::Scope scope(timer, "Multigrid: build levels");
    if (problem.time.n_points() == 1)
      return std::make_unique<Cycle<RealNode>>(problem, timer);
    return std::make_unique<Cycle<ComplexNode>>(problem, timer);
  }
} // namespace hb_ns::multigrid
