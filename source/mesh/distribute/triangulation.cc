#include "triangulation.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/grid/tria_description.h>

#include <algorithm>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    /**
     * A description usually gives the owners in its `cell_infos`. Sorting these takes
     * deal.II longer than all the rest, and without refinement the cells keep our order
     * anyway.
     */
    class UnrefinedTriangulation
      : public dealii::parallel::fullydistributed::Triangulation<3>
    {
    public:
      UnrefinedTriangulation(const MeshPart &part, MPI_Comm communicator)
        : Triangulation(communicator)
        , part(&part)
      {
        dealii::TriangulationDescription::Description<3, 3> description;
        description.comm = communicator;
        description.settings = dealii::TriangulationDescription::default_setting;
        description.smoothing = none;
        for (const MeshPart::Vertex &vertex : part.vertices)
          description.coarse_cell_vertices.emplace_back(vertex.point[0], vertex.point[1],
                                                        vertex.point[2]);
        description.coarse_cells.reserve(part.cells.size());
        for (const MeshPart::Cell &cell : part.cells)
          {
            description.coarse_cells.emplace_back(4).vertices.assign(
              cell.vertices.begin(), cell.vertices.end());
            description.coarse_cell_index_to_coarse_cell_id.push_back(cell.id);
          }
        create_triangulation(description);
        AssertThrow(
          this->part == nullptr,
          dealii::ExcMessage("This deal.II has not asked for the cells' owners."));
      }

    private:
      /// The last thing that create_triangulation() does, and the first to need owners.
      void
      update_number_cache() override
      {
        if (part != nullptr)
          for (const auto &cell : active_cell_iterators())
            {
              const MeshPart::Cell &own = part->cells[cell->index()];
              Assert(cell->vertex_index(0) == own.vertices[0] &&
                       cell->vertex_index(3) == own.vertices[3],
                     dealii::ExcMessage("This deal.II has reordered the cells."));
              cell->set_subdomain_id(own.owner);
            }
        part = nullptr;
        // NOLINTNEXTLINE(bugprone-parent-virtual-call): the parent's is private.
        TriangulationBase::update_number_cache();
        number_cache.number_of_global_coarse_cells = number_cache.n_global_active_cells;
      }

      const MeshPart *part;
    };
  } // namespace

  std::shared_ptr<const Triangulation>
  create_triangulation(const MeshPart &part, MPI_Comm communicator)
  {
    return std::make_shared<UnrefinedTriangulation>(part, communicator);
  }

  std::vector<Halo::Address>
  vertex_addresses(const Triangulation &triangulation)
  {
    dealii::DoFHandler<3> dof_handler(triangulation);
    dof_handler.distribute_dofs(dealii::FE_SimplexP<3>(1));

    // Each rank owns one range of the degrees of freedom, in the order of the ranks.
    std::vector<dealii::types::global_dof_index> ends = mpi::concatenate(
      triangulation.get_communicator(), std::vector{dof_handler.n_locally_owned_dofs()});
    std::partial_sum(ends.begin(), ends.end(), ends.begin());

    std::vector<Halo::Address> addresses(triangulation.n_vertices());
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (!cell->is_artificial())
        for (unsigned int corner = 0; corner < 4; ++corner)
          {
            const auto dof = cell->vertex_dof_index(corner, 0);
            const unsigned int owner =
              std::upper_bound(ends.begin(), ends.end(), dof) - ends.begin();
            addresses[cell->vertex_index(corner)] = {
              owner, dof - (owner == 0 ? 0 : ends[owner - 1])};
          }
    return addresses;
  }
} // namespace hb_ns
