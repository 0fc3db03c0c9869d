#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/large_array.h>
#include <hb_ns/mesh/distribute/distributed_mesh.h>

#include <deal.II/base/exceptions.h>
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    unsigned int
    lowest_vertex(const Tetrahedron &cell)
    {
      return std::min(std::min(cell[0], cell[1]), std::min(cell[2], cell[3]));
    }

    Graph
    vertex_graph(const std::vector<Tetrahedron> &cells, const Halo &halo)
    {
      const Graph cells_around = cells_around_vertices(cells, halo.n_owned());
      Graph graph;
      std::vector<unsigned int> row;
      std::vector<unsigned int> last_row_with(halo.n_nodes(), DistributedMesh::no_vertex);
      for (unsigned int owned = 0; owned < halo.n_owned(); ++owned)
        {
          row.clear();
          for (const unsigned int cell : cells_around[owned])
            for (const unsigned int vertex : cells[cell])
              if (std::exchange(last_row_with[vertex], owned) != owned)
                row.push_back(vertex);
          graph.add_node(row);
        }
      return graph;
    }

    /// Those of the part's cells that have an owned vertex, in the given `numbers`.
    std::vector<Tetrahedron>
    touching_cells(const MeshPart &part,
                   const std::vector<unsigned int> &numbers,
                   const unsigned int n_owned,
                   std::vector<unsigned int> *const ids = nullptr)
    {
      std::vector<Tetrahedron> cells;
      cells.reserve(part.cells.size());
      for (MeshPart::Cell cell : part.cells)
        {
          for (unsigned int &vertex : cell.vertices)
            vertex = numbers[vertex];
          if (lowest_vertex(cell.vertices) >= n_owned)
            continue;
          cells.push_back(cell.vertices);
          if (ids != nullptr)
            ids->push_back(cell.id);
        }
      return cells;
    }
  } // namespace

  DistributedMesh::DistributedMesh(const Mesh &mesh,
                                   const Partitioner partitioner,
                                   MPI_Comm communicator)
  {
    std::size_t n_cells = mesh.cells.size();
    mpi::broadcast(communicator, n_cells);
    // What deal.II takes at the peak of building a triangulation.
    constexpr std::size_t bytes_per_cell = 1200;
    expect_allocations(bytes_per_cell * n_cells / mpi::size(communicator));

    const CellCurve curve(mesh);
    part = send_parts(mesh, curve, partition(mesh, curve, partitioner, communicator),
                      communicator);
    const bool some_rank_is_idle = mpi::any(communicator, part.cells.empty());
    mpi::on_root(communicator, [&] {
      if (some_rank_is_idle)
        throw InputError(
          fmt::format("{}: {} cells are too few for {} ranks. Use fewer ranks.",
                      mesh.source, mesh.cells.size(), mpi::size(communicator)));
    });

    const std::vector<Halo::Address> addresses =
      vertex_addresses(*create_triangulation(part, communicator));
    number_vertices(addresses, communicator);
    list_cells();
    measure_volumes(n_cells);

    owned_counts = mpi::concatenate(communicator, std::vector<int>(1, n_owned()));
    owned_starts.resize(owned_counts.size() + 1);
    std::partial_sum(owned_counts.begin(), owned_counts.end(), owned_starts.begin() + 1);
    Assert(!mpi::is_root(communicator) ||
             owned_starts.back() == static_cast<int>(mesh.vertices.size()),
           dealii::ExcMessage("Every vertex has exactly one owner."));
    gathered_numbers.resize(mesh.vertices.size());
    MPI_Gatherv(mesh_numbers.data(), n_owned(), MPI_UNSIGNED, gathered_numbers.data(),
                owned_counts.data(), owned_starts.data(), MPI_UNSIGNED, 0, communicator);
  }

  std::shared_ptr<const Triangulation>
  DistributedMesh::triangulation() const
  {
    std::shared_ptr<const Triangulation> held = held_triangulation.lock();
    if (mpi::any(communicator(), held == nullptr))
      held_triangulation = held = create_triangulation(part, communicator());
    return held;
  }

  void
  DistributedMesh::number_vertices(const std::vector<Halo::Address> &addresses,
                                   MPI_Comm communicator)
  {
    const auto is_owned = [&, rank = mpi::rank(communicator)](const unsigned int vertex) {
      return addresses[vertex].first == rank;
    };

    std::vector<Halo::Address> ghosts;
    for (const MeshPart::Cell &cell : part.cells)
      if (std::any_of(cell.vertices.begin(), cell.vertices.end(), is_owned))
        for (const unsigned int vertex : cell.vertices)
          if (!is_owned(vertex))
            ghosts.push_back(addresses[vertex]);
    std::sort(ghosts.begin(), ghosts.end());
    ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());

    unsigned int owned_count = 0;
    for (unsigned int vertex = 0; vertex < addresses.size(); ++vertex)
      owned_count += is_owned(vertex) ? 1 : 0;
    halo = Halo(communicator, owned_count, ghosts);

    std::vector<unsigned int> &numbers = triangulation_vertices;
    numbers.assign(addresses.size(), no_vertex);
    for (unsigned int vertex = 0; vertex < addresses.size(); ++vertex)
      if (is_owned(vertex))
        numbers[vertex] = addresses[vertex].second;
      else if (const auto [ghost, end] =
                 std::equal_range(ghosts.begin(), ghosts.end(), addresses[vertex]);
               ghost != end)
        numbers[vertex] = owned_count + (ghost - ghosts.begin());

    // The banded order serves both the cache and the incomplete factorisation.
    graph = vertex_graph(touching_cells(part, numbers, owned_count), halo);
    std::vector<unsigned int> banded = banded_numbering(graph);
    banded.resize(halo.n_nodes());
    std::iota(banded.begin() + owned_count, banded.end(), owned_count);
    graph = contract(graph, banded, owned_count);
    halo.renumber(banded);

    vertices.resize(halo.n_nodes());
    mesh_numbers.resize(halo.n_nodes());
    for (unsigned int vertex = 0; vertex < numbers.size(); ++vertex)
      if (unsigned int &number = numbers[vertex]; number != no_vertex)
        {
          AssertIndexRange(number, banded.size());
          number = banded[number];
          vertices[number] = part.vertices[vertex].point;
          mesh_numbers[number] = part.vertices[vertex].mesh_number;
        }
  }

  void
  DistributedMesh::list_cells()
  {
    std::vector<unsigned int> ids;
    const std::vector<Tetrahedron> unsorted =
      touching_cells(part, triangulation_vertices, n_owned(), &ids);
    std::vector<unsigned int> starts(n_owned() + 1);
    for (const Tetrahedron &cell : unsorted)
      ++starts[lowest_vertex(cell) + 1];
    // In the order of their vertices, cells find them in the cache.
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    cells.resize(unsorted.size());
    cell_numbers.resize(unsorted.size());
    for (std::size_t i = 0; i < unsorted.size(); ++i)
      {
        const unsigned int place = starts[lowest_vertex(unsorted[i])]++;
        cells[place] = unsorted[i];
        cell_numbers[place] = ids[i];
      }

    for (FaceTriangle triangle : part.triangles)
      {
        for (unsigned int &vertex : triangle.vertices)
          vertex = triangulation_vertices[vertex];
        triangle.opposite_vertex = triangulation_vertices[triangle.opposite_vertex];
        if (*std::min_element(triangle.vertices.begin(), triangle.vertices.end()) <
            n_owned())
          triangles.push_back(triangle);
      }
  }

  void
  DistributedMesh::measure_volumes(const std::size_t n_cells)
  {
    vertex_volumes.resize(n_owned());
    for (const Tetrahedron &cell : cells)
      {
        const Point base = area_vector({{cell[0], cell[1], cell[2]}, cell[3], 0});
        const double volume = dot(base, vertices[cell[3]] - vertices[cell[0]]) / 3;
        Assert(volume > 0, dealii::ExcMessage("A cell has lost its orientation."));
        for (const unsigned int vertex : cell)
          if (vertex < n_owned())
            vertex_volumes[vertex] += volume / 4;
      }
    const double volume = mpi::sum(
      communicator(), std::accumulate(vertex_volumes.begin(), vertex_volumes.end(), 0.));

    mean_cell_size = std::cbrt(6 * std::sqrt(2) * volume / n_cells);
  }

  Point
  DistributedMesh::area_vector(const FaceTriangle &triangle) const
  {
    const auto &[a, b, c] = triangle.vertices;
    return 0.5 * cross(vertices[b] - vertices[a], vertices[c] - vertices[a]);
  }

  std::vector<Complex>
  DistributedMesh::gather(const std::vector<Complex> &owned,
                          const unsigned int width) const
  {
    // A state has the outlets' unknowns after those of the vertices.
    Assert(owned.size() >= std::size_t{n_owned()} * width,
           dealii::ExcMessage("Some owned vertices have no values."));
    const mpi::RecordType record(width * sizeof(Complex));
    std::vector<Complex> by_rank(gathered_numbers.size() * width);
    MPI_Gatherv(owned.data(), n_owned(), record.type, by_rank.data(), owned_counts.data(),
                owned_starts.data(), record.type, 0, communicator());

    std::vector<Complex> whole(by_rank.size());
    for (std::size_t i = 0; i < gathered_numbers.size(); ++i)
      std::copy_n(&by_rank[i * width], width,
                  &whole[std::size_t{gathered_numbers[i]} * width]);
    return whole;
  }

  std::vector<Complex>
  DistributedMesh::scatter(const std::vector<Complex> &whole,
                           const unsigned int width) const
  {
    AssertDimension(whole.size(), gathered_numbers.size() * width);
    std::vector<Complex> by_rank(gathered_numbers.size() * width);
    for (std::size_t i = 0; i < gathered_numbers.size(); ++i)
      std::copy_n(&whole[std::size_t{gathered_numbers[i]} * width], width,
                  &by_rank[i * width]);

    const mpi::RecordType record(width * sizeof(Complex));
    std::vector<Complex> owned(std::size_t{n_owned()} * width);
    MPI_Scatterv(by_rank.data(), owned_counts.data(), owned_starts.data(), record.type,
                 owned.data(), n_owned(), record.type, 0, communicator());
    return owned;
  }

  Graph
  cells_around_vertices(const std::vector<Tetrahedron> &cells,
                        const unsigned int n_vertices)
  {
    Graph graph;
    std::vector<unsigned int> &starts = graph.starts;
    starts.resize(n_vertices + 2);
    for (const Tetrahedron &cell : cells)
      for (const unsigned int vertex : cell)
        if (vertex < n_vertices)
          ++starts[vertex + 2];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    graph.neighbours.resize(starts.back());
    for (unsigned int cell = 0; cell < cells.size(); ++cell)
      for (const unsigned int vertex : cells[cell])
        if (vertex < n_vertices)
          graph.neighbours[starts[vertex + 1]++] = cell;
    starts.pop_back();
    return graph;
  }
} // namespace hb_ns
