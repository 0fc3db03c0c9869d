#include "base/parallel/guest.h"
#include "triangulation.h"

#include <hb_ns/base/mpi.h>
#include <hb_ns/mesh/from_triangulation.h>

#include <deal.II/distributed/tria_base.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// A cell of a triangulation, with all that a Mesh needs of it.
    struct CellRecord
    {
      dealii::types::coarse_cell_id id;
      Tetrahedron vertices;
      /// By side; internal_face_boundary_id for one between two cells.
      std::array<dealii::types::boundary_id, 4> boundary_ids;
      std::array<Triangle, 4> sides;
    };

    void
    require_tetrahedra(const Triangulation &triangulation)
    {
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->n_vertices() != 4)
          throw InputError("The triangulation has cells that are no tetrahedra. Use "
                           "GridGenerator::convert_hypercube_to_simplex_mesh().");
    }

    std::vector<CellRecord>
    cell_records(const Triangulation &triangulation, const bool only_owned)
    {
      std::vector<CellRecord> records;
      for (const auto &cell : triangulation.active_cell_iterators())
        if (!only_owned || cell->is_locally_owned())
          {
            CellRecord &record = records.emplace_back();
            record.id = cell->id().get_coarse_cell_id();
            for (unsigned int i = 0; i < 4; ++i)
              {
                record.vertices[i] = cell->vertex_index(i);
                record.boundary_ids[i] = cell->face(i)->boundary_id();
                for (unsigned int corner = 0; corner < 3; ++corner)
                  record.sides[i][corner] = cell->face(i)->vertex_index(corner);
              }
          }
      return records;
    }

    std::vector<Point>
    vertex_points(const Triangulation &triangulation)
    {
      std::vector<Point> points;
      points.reserve(triangulation.n_vertices());
      for (const auto &vertex : triangulation.get_vertices())
        points.push_back({{vertex[0], vertex[1], vertex[2]}});
      return points;
    }

    Mesh
    mesh_of_records(std::vector<Point> points,
                    const std::vector<CellRecord> &records,
                    const std::map<unsigned int, std::string> &face_names)
    {
      Mesh mesh;
      mesh.source = "the triangulation";
      mesh.vertices = std::move(points);
      std::map<std::string, Face> faces;
      for (const CellRecord &record : records)
        {
          mesh.cells.push_back(record.vertices);
          for (unsigned int i = 0; i < 4; ++i)
            if (const unsigned int id = record.boundary_ids[i];
                id != dealii::numbers::internal_face_boundary_id)
              {
                const std::string name =
                  face_names.count(id) > 0 ? face_names.at(id) : std::to_string(id);
                Face &face = faces[name];
                face.name = name;
                face.number = id;
                face.triangles.push_back(record.sides[i]);
              }
        }
      for (auto &named : faces)
        mesh.faces.push_back(std::move(named.second));
      return mesh;
    }

    /// One rank's cells, in its own vertex numbers.
    struct Piece
    {
      std::vector<CellRecord> records;
      std::vector<Point> points;
      /// The same on every rank that has the vertex.
      std::vector<std::array<unsigned int, 2>> addresses;
    };

    /// Cells go by their ids and vertices by their first cell, so the mesh, and with it a
    /// checkpoint, is the same on any number of ranks.
    Mesh
    joined_mesh(const std::vector<Piece> &pieces,
                const std::map<unsigned int, std::string> &face_names)
    {
      std::vector<std::pair<const CellRecord *, const Piece *>> cells;
      for (const Piece &piece : pieces)
        for (const CellRecord &record : piece.records)
          cells.emplace_back(&record, &piece);
      std::stable_sort(cells.begin(), cells.end(), [](const auto &a, const auto &b) {
        return a.first->id < b.first->id;
      });

      std::vector<std::vector<unsigned int>> numbers;
      numbers.reserve(pieces.size());
      for (const Piece &piece : pieces)
        numbers.emplace_back(piece.points.size(), dealii::numbers::invalid_unsigned_int);
      std::vector<Point> points;
      std::vector<CellRecord> records;
      records.reserve(cells.size());
      for (const auto &cell : cells)
        {
          const auto renumber = [&, piece = cell.second](unsigned int &vertex) {
            const auto [owner, place] = piece->addresses[vertex];
            unsigned int &number = numbers[owner][place];
            if (number == dealii::numbers::invalid_unsigned_int)
              {
                number = points.size();
                points.push_back(piece->points[vertex]);
              }
            vertex = number;
          };
          CellRecord &record = records.emplace_back(*cell.first);
          std::for_each(record.vertices.begin(), record.vertices.end(), renumber);
          for (Triangle &side : record.sides)
            std::for_each(side.begin(), side.end(), renumber);
        }
      return mesh_of_records(std::move(points), records, face_names);
    }

    Mesh
    gathered_mesh(const Triangulation &triangulation,
                  const std::map<unsigned int, std::string> &face_names)
    {
      const OwnCommunicator ranks(triangulation.get_communicator());
      mpi::collectively(ranks, [&] { require_tetrahedra(triangulation); });
      std::vector<Piece> pieces{
        {cell_records(triangulation, true), vertex_points(triangulation), {}}};
      for (const auto &[owner, place] : vertex_addresses(triangulation))
        pieces[0].addresses.push_back({owner, place});

      if (!mpi::is_root(ranks))
        {
          mpi::send(ranks, 0, pieces[0].records);
          mpi::send(ranks, 0, pieces[0].points);
          mpi::send(ranks, 0, pieces[0].addresses);
          return {};
        }
      for (unsigned int rank = 1; rank < mpi::size(ranks); ++rank)
        pieces.push_back({mpi::receive<CellRecord>(ranks, rank),
                          mpi::receive<Point>(ranks, rank),
                          mpi::receive<std::array<unsigned int, 2>>(ranks, rank)});
      return joined_mesh(pieces, face_names);
    }
  } // namespace

  Mesh
  mesh_from_triangulation(const Triangulation &triangulation,
                          const std::map<unsigned int, std::string> &face_names)
  {
    if (dynamic_cast<const dealii::parallel::DistributedTriangulationBase<3> *>(
          &triangulation) != nullptr)
      return gathered_mesh(triangulation, face_names);
    require_tetrahedra(triangulation);
    return mesh_of_records(vertex_points(triangulation),
                           cell_records(triangulation, false), face_names);
  }
} // namespace hb_ns
