#include "result_case.h"

#include "base/text/csv.h"
#include "results/spread_solution.h"

namespace hb_ns::tests
{
  void
  ResultCase::set_flow(const Field &field, const unsigned int n_harmonics)
  {
    read(subsection("in", "Faces = 1 | Type = inflow | Table = 0 1; 0.2 9; 0.8 1") +
         subsection("out", "Faces = 2 | Type = pressure | Pressure = 0"));
    const std::size_t n_vertices = mesh.vertices.size();
    solution.method = "multigrid";
    solution.n_time_points = 2 * n_harmonics - 1;
    solution.convergence = {true, 1e-4, 2, 9, {{0.1, 4, 1}, {1e-4, 5, 2}}};
    solution.flow = {0.8, 4, n_harmonics,
                     std::vector<Complex>(4 * n_harmonics * n_vertices)};
    solution.reaction = {0.8, 3, n_harmonics,
                         std::vector<Complex>(3 * n_harmonics * n_vertices)};
    for (unsigned int v = 0; v < n_vertices; ++v)
      for (unsigned int k = 0; k < n_harmonics; ++k)
        for (unsigned int c = 0; c < 4; ++c)
          solution.flow(v, c, k) = field(mesh.vertices[v], k)[c];
  }

  void
  ResultCase::set_plug_flow()
  {
    set_flow([](const Point &p, const unsigned int k) -> std::array<Complex, 4> {
      return {0, 0, k == 0 ? 2 : 1, k == 0 ? 100 - 10 * p[2] : 0};
    });
  }

  Results
  ResultCase::results(const std::string &settings) const
  {
    Section all =
      parse_parameters(subsection("Output", settings), folder.path("case.prm"));
    all.subsection("Output").declare(Results::entries());
    return {all.subsection("Output"),
            mesh,
            *conditions,
            {setting.density, nullptr},
            setting.units};
  }

  Scalars
  ResultCase::write(const std::string &settings)
  {
    Results own = results(settings);
    return write(own);
  }

  Scalars
  ResultCase::write(Results &results,
                    const RunFacts &facts,
                    const std::function<void(RunFacts &)> &last_words)
  {
    const DistributedMesh distributed(mesh, Partitioner::p4est, MPI_COMM_SELF);
    Solution owned = solution;
    owned.flow = distributed.scatter(solution.flow);
    owned.reaction = distributed.scatter(solution.reaction);
    SpreadSolution spread(owned, mesh, distributed, setting.units);
    return results.write(spread, log, facts, last_words);
  }

  void
  ResultCase::save_progress(Results &&results)
  {
    save_progress(results);
  }

  void
  ResultCase::save_progress(Results &results)
  {
    const DistributedMesh distributed(mesh, Partitioner::p4est, MPI_COMM_SELF);
    write_checkpoint(make_checkpoint(mesh, distributed,
                                     distributed.scatter(solution.flow), setting.units),
                     results.claim_progress_file(log), MPI_COMM_SELF);
  }

  std::string
  ResultCase::output(const std::string &file) const
  {
    return folder.path("output/" + file);
  }
} // namespace hb_ns::tests
