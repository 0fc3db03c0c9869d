#include "base/text/text.h"
#include "simulation_state.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/study/distributed_solution.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_fe.h>

#include <algorithm>
#include <set>

namespace hb_ns
{
  namespace
  {
    /// A vertex, and a point in one of its cells, which tells the sides of a slit apart.
    struct Corner
    {
      Point point;
      Point cell_centre;
    };

    Point
    as_point(const dealii::Point<3> &point)
    {
      return {{point[0], point[1], point[2]}};
    }

    MeshPoint
    place_of(const Corner &corner, const Mesh &mesh, const Locator &locator)
    {
      if (std::optional<MeshPoint> place = locator.find(corner.cell_centre))
        for (unsigned int i = 0; i < 4; ++i)
          if (mesh.vertices[place->corners[i]].entries == corner.point.entries)
            {
              place->weights = {};
              place->weights[i] = 1;
              return *place;
            }
      return locator.require(corner.point);
    }

    /// The coefficients at these corners, in the order of a PeriodicField.
    std::vector<Complex>
    coefficients_at(const std::vector<Corner> &corners,
                    const Mesh &mesh,
                    const Locator &locator,
                    const PeriodicField &flow)
    {
      const std::size_t width = flow.n_components * flow.n_harmonics;
      std::vector<Complex> coefficients(corners.size() * width);
      for (std::size_t c = 0; c < corners.size(); ++c)
        {
          const MeshPoint place = place_of(corners[c], mesh, locator);
          for (unsigned int i = 0; i < 4; ++i)
            for (std::size_t j = 0; j < width; ++j)
              coefficients[c * width + j] +=
                place.weights[i] * flow.coefficients[place.corners[i] * width + j];
        }
      return coefficients;
    }

    /// By face. One without a number of its own gets the lowest that is free.
    std::vector<dealii::types::boundary_id>
    boundary_ids_of(const Mesh &mesh)
    {
      std::multiset<int> taken;
      for (const Face &face : mesh.faces)
        taken.insert(face.number);
      std::vector<dealii::types::boundary_id> ids;
      int next_free = 0;
      for (const Face &face : mesh.faces)
        {
          while (taken.count(next_free) > 0)
            ++next_free;
          const bool has_own = face.number >= 0 && taken.count(face.number) == 1;
          ids.push_back(has_own ? face.number : next_free++);
        }
      return ids;
    }

    /// The solver has no use for boundary ids, so its triangulation gets them only here.
    void
    set_boundary_ids(const Triangulation &triangulation, const Mesh &mesh, MPI_Comm ranks)
    {
      using Corners = std::array<std::array<double, 3>, 4>;

      struct Side
      {
        /// The side's own in ascending order, then the one behind it.
        Corners corners;
        dealii::types::boundary_id id;
      };

      const auto key_of = [](const Tetrahedron &cell, const Triangle &side,
                             const auto &point_of) {
        Corners corners{};
        for (const unsigned int vertex : cell)
          corners[std::find(side.begin(), side.end(), vertex) - side.begin()] =
            point_of(vertex).entries;
        std::sort(corners.begin(), corners.begin() + 3);
        return corners;
      };

      std::vector<Side> sides;
      const std::vector<dealii::types::boundary_id> ids = boundary_ids_of(mesh);
      for (unsigned int f = 0; f < mesh.faces.size(); ++f)
        for (std::size_t i = 0; i < mesh.faces[f].triangles.size(); ++i)
          if (const Face &face = mesh.faces[f]; !face.interior)
            sides.push_back(
              {key_of(mesh.cells[face.cells[i]], face.triangles[i],
                      [&](const unsigned int v) { return mesh.vertices[v]; }),
               ids[f]});
      mpi::broadcast(ranks, sides);
      std::map<Corners, dealii::types::boundary_id> id_of;
      for (const Side &side : sides)
        id_of.emplace(side.corners, side.id);

      for (const auto &cell : triangulation.active_cell_iterators())
        for (const auto &side : cell->face_iterators())
          if (side->at_boundary())
            {
              const auto found = id_of.find(key_of(
                {cell->vertex_index(0), cell->vertex_index(1), cell->vertex_index(2),
                 cell->vertex_index(3)},
                {side->vertex_index(0), side->vertex_index(1), side->vertex_index(2)},
                [&](const unsigned int v) {
                  return as_point(triangulation.get_vertices()[v]);
                }));
              // The far sides of ghost cells look like the boundary too.
              Assert(found != id_of.end() || !cell->is_locally_owned(),
                     dealii::ExcInternalError());
              if (found != id_of.end())
                side->set_boundary_id(found->second);
            }
    }
  } // namespace

  struct DistributedSolution::Implementation
  {
    void
    take(const Simulation::Implementation &state, const Triangulation &triangulation)
    {
      const Mesh &mesh = state.run->run.geometry->mesh;
      communicator = state.communicator;
      mpi::collectively(*communicator, [&] {
        for (const auto &cell : triangulation.active_cell_iterators())
          if (cell->n_vertices() != 4)
            throw InputError("A DistributedSolution needs a triangulation of tetrahedra. "
                             "On other cells, interpolate a SolutionFunction.");
      });
      dof_handler.reinit(triangulation);
      dof_handler.distribute_dofs(dealii::FESystem<3>(dealii::FE_SimplexP<3>(1), 4));
      dealii::IndexSet relevant;
      dealii::DoFTools::extract_locally_relevant_dofs(dof_handler, relevant);
      partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(
        dof_handler.locally_owned_dofs(), relevant, triangulation.get_communicator());
      fetch(list_owned_vertices(), mesh, *state.locator, state.solved().flow);

      std::vector<dealii::types::boundary_id> ids = boundary_ids_of(mesh);
      mpi::broadcast(*communicator, ids);
      for (unsigned int f = 0; f < ids.size(); ++f)
        {
          std::string name;
          if (f < mesh.faces.size() && !mesh.faces[f].interior)
            name = mesh.faces[f].name;
          mpi::broadcast(*communicator, name);
          if (!name.empty())
            boundary_ids[name] = ids[f];
        }
    }

    /// Fills `places` too.
    std::vector<Corner>
    list_owned_vertices()
    {
      std::vector<Corner> corners;
      std::vector<bool> is_listed(dof_handler.get_triangulation().n_vertices());
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (unsigned int v = 0; v < 4 && cell->is_locally_owned(); ++v)
          if (!is_listed[cell->vertex_index(v)] &&
              partitioner->in_local_range(cell->vertex_dof_index(v, 0)))
            {
              is_listed[cell->vertex_index(v)] = true;
              corners.push_back({as_point(cell->vertex(v)), as_point(cell->center())});
              for (unsigned int component = 0; component < 4; ++component)
                places.push_back(
                  partitioner->global_to_local(cell->vertex_dof_index(v, component)));
            }
      AssertDimension(places.size(), partitioner->locally_owned_size());
      return corners;
    }

    /// The first rank, which has the whole flow, answers each rank in turn.
    void
    fetch(const std::vector<Corner> &corners,
          const Mesh &mesh,
          const Locator &locator,
          const PeriodicField &whole)
    {
      MPI_Comm ranks = *communicator;
      flow = {whole.period, 4, whole.n_harmonics, {}};
      mpi::broadcast(ranks, flow.period);
      mpi::broadcast(ranks, flow.n_harmonics);
      for (unsigned int rank = 0; rank < mpi::size(ranks); ++rank)
        {
          if (rank > 0 && rank == mpi::rank(ranks))
            mpi::send(ranks, 0, corners);
          std::vector<Complex> answer;
          mpi::on_root(ranks, [&] {
            answer =
              coefficients_at(rank == 0 ? corners : mpi::receive<Corner>(ranks, rank),
                              mesh, locator, whole);
          });
          if (rank == mpi::rank(ranks))
            flow.coefficients =
              rank == 0 ? std::move(answer) : mpi::receive<Complex>(ranks, 0);
          else if (mpi::is_root(ranks))
            mpi::send(ranks, rank, answer);
        }
    }

    /// From values by owned vertex and then component.
    Vector
    vector_of(const std::vector<double> &values) const
    {
      AssertDimension(values.size(), places.size());
      Vector vector(partitioner);
      for (std::size_t i = 0; i < places.size(); ++i)
        vector.local_element(places[i]) = values[i];
      vector.update_ghost_values();
      return vector;
    }

    std::shared_ptr<const OwnCommunicator> communicator;
    /// Null on a triangulation of the caller's.
    std::shared_ptr<const Triangulation> own_triangulation;
    dealii::DoFHandler<3> dof_handler;
    dealii::MappingFE<3> mapping{dealii::FE_SimplexP<3>(1)};
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
    /// At the owned vertices.
    PeriodicField flow;
    /// Where each of its series stands in this rank's part of a vector.
    std::vector<unsigned int> places;
    std::map<std::string, dealii::types::boundary_id> boundary_ids;
  };

  DistributedSolution::DistributedSolution(const Simulation &simulation)
    : implementation(std::make_unique<Implementation>())
  {
    const Simulation::Implementation &state = *simulation.implementation;
    state.solved();
    state.guarded([&] {
      implementation->own_triangulation =
        state.run->run.geometry->distributed->triangulation();
      set_boundary_ids(*implementation->own_triangulation, simulation.mesh(),
                       *state.communicator);
      implementation->take(state, *implementation->own_triangulation);
    });
  }

  DistributedSolution::DistributedSolution(const Simulation &simulation,
                                           const dealii::Triangulation<3> &triangulation)
    : implementation(std::make_unique<Implementation>())
  {
    const Simulation::Implementation &state = *simulation.implementation;
    state.solved();
    state.guarded([&] { implementation->take(state, triangulation); });
  }

  DistributedSolution::~DistributedSolution() = default;

  const dealii::Triangulation<3> &
  DistributedSolution::triangulation() const
  {
    return dof_handler().get_triangulation();
  }

  const dealii::DoFHandler<3> &
  DistributedSolution::dof_handler() const
  {
    return implementation->dof_handler;
  }

  const dealii::Mapping<3> &
  DistributedSolution::mapping() const
  {
    return implementation->mapping;
  }

  dealii::types::boundary_id
  DistributedSolution::boundary_id(const std::string &face) const
  {
    std::vector<std::string> names;
    for (const auto &[name, id] : implementation->boundary_ids)
      {
        if (name == face)
          return id;
        names.push_back(name);
      }
    throw InputError("The mesh has no boundary face '" + face +
                     "'. Choose one of: " + join(names) + ".");
  }

  double
  DistributedSolution::period() const
  {
    return implementation->flow.period;
  }

  unsigned int
  DistributedSolution::n_harmonics() const
  {
    return implementation->flow.n_harmonics;
  }

  DistributedSolution::Vector
  DistributedSolution::at_time(const double time) const
  {
    return implementation->vector_of(implementation->flow.at_time(time));
  }

  DistributedSolution::Harmonic
  DistributedSolution::harmonic(const unsigned int k) const
  {
    const PeriodicField &flow = implementation->flow;
    std::vector<double> real(implementation->places.size());
    std::vector<double> imaginary(real.size());
    for (std::size_t i = 0; i < real.size() && k < flow.n_harmonics; ++i)
      {
        real[i] = flow(i / 4, i % 4, k).real();
        imaginary[i] = flow(i / 4, i % 4, k).imag();
      }
    return {implementation->vector_of(real), implementation->vector_of(imaginary)};
  }
} // namespace hb_ns
