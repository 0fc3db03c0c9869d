#include <hb_ns/equations/state.h>
#include <hb_ns/solvers/knob.h>
#include <hb_ns/solvers/methods.h>
#include <hb_ns/solvers/newton_system.h>

#include <fmt/core.h>

#include <algorithm>
#include <hb_ns/base/text.h>

namespace hb_ns
{
  namespace
  {
    /// Newton's method, damped by a pseudo-time step that grows as the residual falls.
    class Newton
    {
    public:
      Newton(const Problem &problem, const SolverSettings &settings, Progress &progress)
        : problem(problem)
        , settings(settings)
        , progress(progress)
        , system(problem, progress.timer)
        , cfl_number(settings.cfl_number.value_or(30))
      {
      }

      void
      solve(Start start)
      {
        state = std::move(start.boundary_state);
        reference = system.residual(state);
        residual = reference > 0 ? 1 : 0;
        if (reference > 0 && start.guess)
          {
            state = std::move(*start.guess);
            residual = system.residual(state) / reference;
          }
        else if (reference > 0 && settings.maximum_steps > 0)
          take_stokes_step();

        for (unsigned int step = start.guess ? 0 : 1;
             residual > settings.tolerance && step < settings.maximum_steps; ++step)
          {
            progress.save_if_due();
            take_step();
          }
        progress.convergence.residual = residual;
        progress.convergence.converged = residual <= settings.tolerance;
      }

      std::vector<double> state;

    private:
      /// With the fluid at rest, the Jacobian is that of periodic Stokes flow.
      void
      take_stokes_step()
      {
        system.linearize_at_rest(state);
        system.update_preconditioner();
        const auto outcome = system.solve(knob("STOL", 0.1), 30);

        system.step(state, 1, state);
        residual = system.residual(state) / reference;
        progress.record_step(residual, outcome.iterations, "Stokes");
      }

      std::vector<float>
      pseudo_mass() const
      {
        const DistributedMesh &mesh = problem.mesh;
        const double speed =
          problem.inflow_speed > 0 ? problem.inflow_speed : mean_speed(problem, state);
        const double rate = speed / (cfl_number * mesh.mean_cell_size);
        std::vector<float> masses(mesh.n_owned());
        const double local = knob("LOCAL", 0);
        for (unsigned int vertex = 0; vertex < masses.size(); ++vertex)
          {
            double own = 0;
            for (std::size_t i = problem.index(vertex); i < problem.index(vertex, 3); ++i)
              own += state[i] * state[i];
            own = std::sqrt(own / problem.time.n_points()) /
                  (cfl_number * std::cbrt(1.5 * mesh.vertex_volumes[vertex]));
            masses[vertex] = problem.constants.density * mesh.vertex_volumes[vertex] *
                             ((1 - local) * rate + local * own);
          }
        return masses;
      }

      void
      take_step()
      {
        if (const char *e = std::getenv("EXP"))
          {
            for (auto v : split(e, ';'))
              {
                std::vector<std::string> names;
                for (auto kv : split_words(v))
                  {
                    auto p = split(kv, '=');
                    setenv(p[0].c_str(), p[1].c_str(), 1);
                    names.push_back(p[0]);
                  }
                cfl_number = knob("CFL", 30);
                system.linearize(state, pseudo_mass());
                system.update_preconditioner();
                auto o = system.solve(knob("LTOL", 0.1), knob("MAXIT", 12));
                system.step(state, 1, trial);
                double r = system.residual(trial) / reference;
                system.residual(state);
                progress.log.print(
                  fmt::format("EXP {:50} its {} lin {:.3g} res {:.3g} -> {:.3g}", v,
                              o.iterations, o.reduction, residual, r));
                for (auto n : names)
                  unsetenv(n.c_str());
              }
            MPI_Finalize();
            std::exit(0);
          }
        system.linearize(state, pseudo_mass());
        system.update_preconditioner();
        const double tolerance = std::clamp(
          knob("LAST", 0.7) * settings.tolerance / residual, knob("LTOL", 0.1), 0.5);
        const auto outcome = system.solve(tolerance, knob("MAXIT", 30));

        double length = 1;
        double new_residual = 0;
        double defect = 0, first_defect = 0;
        for (;; length /= 2)
          {
            system.step(state, length, trial);
            new_residual = system.residual(trial) / reference;
            defect = system.pseudo_time_residual(length) / reference / residual;
            if (length == 1)
              first_defect = defect;
            if (defect < knob("ACCEPT", 1) || length < 0.2)
              break;
          }
        for (std::size_t i = 0; i < state.size(); ++i)
          state[i] -= trial[i];
        const double moved = mean_speed(problem, state) / mean_speed(problem, trial);
        progress.record_step(
          new_residual, outcome.iterations,
          fmt::format("CFL {:.3g} length {} linear {:.2g} moved {:.3g} defect {:.2g}",
                      cfl_number, length, outcome.reduction, moved, first_defect));
        cfl_number *=
          outcome.reduction > knob("LFAIL", 2) * tolerance
            ? 0.5
            : std::clamp(std::pow(knob("TARGET", 0.8) / first_defect, knob("POW", 1)),
                         0.5, 10.);
        cfl_number = std::min(cfl_number, knob("CFLMAX", 1e9));
        state.swap(trial);
        residual = new_residual;
      }

      const Problem &problem;
      const SolverSettings &settings;
      Progress &progress;
      NewtonSystem system;
      std::vector<double> trial;
      double reference = 0;
      double residual = 0;
      double cfl_number;
    };
  } // namespace

  std::vector<double>
  solve_with_newton(const Problem &problem,
                    Start start,
                    const SolverSettings &settings,
                    Progress &progress)
  {
    Newton newton(problem, settings, progress);
    progress.protect([&] { return gather_flow(problem, newton.state); },
                     [&] { newton.solve(std::move(start)); });
    return std::move(newton.state);
  }
} // namespace hb_ns
