#include "refine.h"

#include "base/parallel/interruption.h"
#include "mesh/generate/generate.h"
#include "mesh_study.h"
#include "results/transfer.h"
#include "solvers/errors.h"
#include "study/case.h"

#include <fmt/core.h>

namespace hb_ns
{
  namespace
  {
    /// Of the cell sizes of two meshes. With a smaller one, their difference would be
    /// mostly the scatter between any two meshes.
    constexpr double usual_ratio = 1.5, least_ratio = 1.25;

    class Refinement
    {
    public:
      Refinement(Section case_parameters, MPI_Comm communicator)
        : parameters(std::move(case_parameters))
        , communicator(communicator)
        , terminal(mpi::is_root(communicator))
      {
        mpi::collectively(communicator, [&] {
          units = declare_mesh(parameters);
          Section &mesh = parameters.subsection("Mesh");
          if (!mesh.has("Maximum cells"))
            mesh.set("Maximum cells", "5000000", "the default of hb_ns refine");
          most_cells = mesh.number("Maximum cells", Range::positive);
          target = mesh.number("Target error", Range::positive);
          if (target >= 1)
            mesh.reject("Target error", "Give a fraction, such as 0.05 or 5 %.");
        });
      }

      bool
      run()
      {
        for (; ratio > 0; ++n_meshes)
          try
            {
              if (!solve_on_next_mesh())
                return false;
            }
          catch (const InputError &error)
            {
              if (n_meshes == 0)
                throw;
              terminal.warn(fmt::format("The refinement ends before its target. {} {}",
                                        error.what(), what_is_kept()));
              return false;
            }
        return n_meshes > 1;
      }

    private:
      std::string
      what_is_kept() const
      {
        return fmt::format("The results are those of mesh {}.", n_meshes);
      }

      bool
      solve_on_next_mesh()
      {
        Log log(mpi::is_root(communicator));
        log.print(
          fmt::format("{}=== Mesh {} ===", n_meshes > 0 ? "\n" : "", n_meshes + 1));
        Case next(parameters, communicator, log);
        const Mesh &mesh = next.geometry()->mesh;
        if (n_meshes > 0)
          {
            log.print("Starting from the last mesh's flow, by interpolation");
            std::vector<MeshPoint> places;
            mpi::on_root(communicator, [&] {
              places = nearest_places(last_geometry->mesh, mesh.vertices);
              for (MeshPoint &place : places)
                for (unsigned int &corner : place.corners)
                  corner = last_geometry->distributed->vertex_rows[corner];
            });
            last.flow = interpolated(last.flow, places, next.distributed_mesh());
            last_geometry = nullptr;
          }
        next.start_from_neighbour(std::move(last));

        // Meshing has nothing to save, so a signal may end it at once.
        catch_interruptions();
        const Solution &solution = next.solve();
        if (!next.has_succeeded() && n_meshes > 0)
          {
            terminal.warn("The refinement ends, since this solve failed. " +
                          what_is_kept());
            return false;
          }
        next.write_results([&](Findings &findings) { judge(findings); });
        stop_if_interrupted(communicator);
        release_interruptions();

        mpi::broadcast(communicator, ratio);
        last = {solution.flow, solution.method};
        last_geometry = next.geometry();
        // Only this rank reads the mesh.
        if (ratio > 0)
          mpi::on_root(communicator, [&] {
            make_finer(parameters.subsection("Mesh"), units, mesh, ratio);
          });
        return next.has_succeeded();
      }

      /// Sets the ratio for the next mesh, which is 0 if there is none.
      void
      judge(Findings &findings)
      {
        study.add(findings, ratio);
        findings.target_mesh_error = target;
        Log &log = findings.log();
        const std::optional<Errors> &errors = study.errors();
        if (errors)
          log.print("\nEstimated errors of this mesh: " + describe_mesh_errors(*errors));

        // The margin is for cells that do not grow in number quite as foreseen.
        const double room = 0.85 * most_cells / findings.input.mesh.cells.size();
        ratio = std::min(usual_ratio, std::floor(20 * std::cbrt(room)) / 20);
        const bool has_room = ratio >= least_ratio;
        // Only a third mesh shows whether the first two agreed by chance.
        const bool is_met = errors && worst_reported(*errors) <= target && n_meshes >= 2;
        if (is_met)
          log.print(fmt::format("They meet the target of {:.3g} %.", 100 * target));
        else if (!has_room)
          log.warn(fmt::format(
            "{}, but a finer mesh would pass {:.0f} cells. Raise Mesh/Maximum cells.",
            !errors ? "One mesh does not tell its error"
            : worst_reported(*errors) <= target
              ? "Two meshes give only a rough estimate"
              : fmt::format("The mesh's errors miss the target of {:.3g} %",
                            100 * target),
            most_cells));
        if (is_met || !has_room)
          ratio = 0;
      }

      Section parameters;
      MPI_Comm communicator;
      Log terminal;
      Units units;
      double most_cells = 0, target = 0;

      unsigned int n_meshes = 0;
      double ratio = 1;
      /// On the first rank.
      MeshStudy study;

      std::shared_ptr<Geometry> last_geometry;
      SavedState last;
    };
  } // namespace

  bool
  refine_mesh(Section parameters, MPI_Comm communicator)
  {
    return Refinement(std::move(parameters), communicator).run();
  }
} // namespace hb_ns
