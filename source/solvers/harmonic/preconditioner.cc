#include "preconditioner.h"

#include "averaged_jacobian.h"
#include "harmonic_transform.h"
#include "solvers/linear/multigrid.h"

#include <hb_ns/base/mpi.h>

#include <numeric>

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
        , averaged_jacobian(problem)
        , transform(problem)
        , levels(problem,
                 problem.time.frequency(),
                 averaged_jacobian.galerkin_pressure(),
                 timer)
      {
      }

      void
      update(const Jacobian &jacobian, const Jacobian::Rule rule) override
      {
        {
          const Timer::Scope scope(timer, "Multigrid: assemble");
          averaged_jacobian.assemble(jacobian, levels.matrix(), rule);

          transform.balance_instants(jacobian.state());
        }
        if (levels.wall)
          {
            const Timer::Scope scope(timer, "Multigrid: factor walls");
            levels.wall->set_harmonics(pseudo_rate(jacobian));
          }
        levels.factor();
      }

      void
      vmult(std::vector<float> &correction,
            const std::vector<float> &rows,
            const Ending ending) override
      {
        const Timer::Scope scope(timer, "Multigrid: cycle");
        transform.to_harmonics(rows, levels.right_side(), levels.outlets);
        const Node *const harmonics = levels.cycle(ending);
        transform.to_instants(harmonics, levels.outlets, correction);
      }

    private:
      /// Its mean over the volume.
      double
      pseudo_rate(const Jacobian &jacobian) const
      {
        const auto total = [&](const auto &values) {
          return mpi::sum(problem.communicator(),
                          std::accumulate(values.begin(), values.end(), 0.));
        };
        return total(jacobian.pseudo_mass()) /
               (problem.n_points * problem.constants.density *
                total(problem.mesh.vertex_volumes));
      }

      const Problem &problem;
      Timer &timer;
      AveragedJacobian averaged_jacobian;
      HarmonicTransform<Node> transform;
      Multigrid<Node, Coupling> levels;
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
