#include "run.h"

#include <fmt/core.h>

namespace hb_ns
{
  const DistributedMesh &
  Run::distributed_mesh()
  {
    if (!geometry->distributed)
      {
        const Timer::Scope scope(timer, "Distribute the mesh");
        geometry->distributed.emplace(geometry->mesh, settings->partitioner,
                                      communicator);
      }
    return *geometry->distributed;
  }

  FlowModel
  Run::flow_model()
  {
    return {distributed_mesh(), geometry->mesh, conditions ? &*conditions : nullptr,
            settings->physics};
  }

  void
  Run::read_conditions(std::optional<BoundaryConditions> &read,
                       Section &own_parameters,
                       const Mesh &mesh,
                       Log &own_log) const
  {
    read.emplace(own_parameters.subsection("Boundaries"), mesh,
                 settings->for_boundaries(own_parameters), own_log);
  }

  MemoryBudget
  Run::memory_budget() const
  {
    const Mesh &mesh = geometry->mesh;
    MemoryBudget memory{
      {mesh.vertices.size(), mesh.cells.size(), 1, mpi::size(communicator),
       Method::multigrid, !settings->physics.fluid.viscosity->is_constant()},
      mpi::sum(communicator,
               memory_limit ? *memory_limit : memory_per_rank(communicator))};
    for (unsigned int face = 0; conditions && face < mesh.faces.size(); ++face)
      memory.size.n_elastic_vertices += conditions->wall_materials(face).size();
    if (conditions)
      memory.size.n_scalars = settings->transport.most_scalars(conditions->caps().size());
    memory.size.n_scalar_points = settings->transport.n_time_points.value_or(0);
    mpi::broadcast(communicator, memory);
    return memory;
  }

  std::vector<FaceWaveforms>
  Run::faces()
  {
    const PartialField on_faces = distributed_mesh().gather_on_faces(solution.flow);
    return face_waveforms(geometry->mesh, on_faces, solution.face_samples);
  }

  void
  Stage::save_or_warn()
  {
    try
      {
        save();
      }
    catch (const InputError &error)
      {
        run.log.warn(
          fmt::format("The run goes on without saving its {}. {}", name, error.what()));
      }
  }
} // namespace hb_ns
