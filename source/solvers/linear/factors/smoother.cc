#include "smoother.h"

#include "base/simd/vectorized.h"

#include <map>

namespace hb_ns::multigrid
{
  namespace
  {
    Graph
    with_rows_of(Graph graph, const Graph &more)
    {
      for (unsigned int node = 0; node < more.n_nodes(); ++node)
        {
          std::vector<unsigned int> row(more[node].begin(), more[node].end());
          graph.add_node(row);
        }
      return graph;
    }
  } // namespace

  GhostRows::GhostRows(const Graph &owned_rows, const Halo &halo)
  {
    MPI_Comm communicator = halo.communicator();
    const unsigned int rank = mpi::rank(communicator);
    const unsigned int n_couplings = owned_rows.neighbours.size();

    struct Row
    {
      Halo::Address node;
      unsigned int start;
      unsigned int end;
    };

    std::vector<Row> rows(halo.n_nodes());
    for (unsigned int node = 0; node < halo.n_owned(); ++node)
      rows[node] = {{rank, node}, owned_rows.starts[node], owned_rows.starts[node + 1]};
    halo.update(rows.data());

    std::map<Halo::Address, unsigned int> ghost_at;
    std::vector<Halo::Address> couplings;
    for (unsigned int ghost = halo.n_owned(); ghost < halo.n_nodes(); ++ghost)
      {
        ghost_at[rows[ghost].node] = ghost;
        for (unsigned int place = rows[ghost].start; place < rows[ghost].end; ++place)
          couplings.emplace_back(halo.owner(ghost), place);
      }
    std::vector<Halo::Address> owned_columns(n_couplings);
    for (unsigned int place = 0; place < n_couplings; ++place)
      owned_columns[place] = rows[owned_rows.neighbours[place]].node;
    std::vector<Halo::Address> columns(couplings.size());
    Halo(communicator, n_couplings, couplings)
      .fetch(owned_columns.data(), columns.data());

    std::vector<Halo::Address> kept;
    std::size_t i = 0;
    for (unsigned int ghost = halo.n_owned(); ghost < halo.n_nodes(); ++ghost)
      {
        for (const std::size_t end = i + rows[ghost].end - rows[ghost].start; i < end;
             ++i)
          if (const auto &[owner, number] = columns[i];
              owner == rank || ghost_at.count(columns[i]) > 0)
            {
              pattern.neighbours.push_back(owner == rank ? number : ghost_at[columns[i]]);
              kept.push_back(couplings[i]);
            }
        pattern.starts.push_back(kept.size());
      }
    coupling_halo = Halo(communicator, n_couplings, kept);
  }

  template <typename Node>
  Smoother<Node>::Smoother(const Graph &pattern,
                           const Halo &halo,
                           const std::vector<Band> &bands)
    : halo(halo)
    , bands(bands)
    , ghost_rows(pattern, halo)
    , factors(with_rows_of(pattern, ghost_rows.pattern), bands, bands.back().end)
  {
  }

  template <typename Node>
  template <typename Entry>
  void
  Smoother<Node>::factor(const LevelMatrix<Entry> &matrix)
  {
    const std::vector<Entry> ghost_couplings = ghost_rows.fetch(matrix);
    const unsigned int n_owned = halo.n_owned();
    factors.factor([&](const RowEntries<Node> &entries) {
      const bool is_owned = entries.row < n_owned;
      const Graph &pattern = is_owned ? matrix.pattern : ghost_rows.pattern;
      const std::vector<Entry> &couplings = is_owned ? matrix.couplings : ghost_couplings;
      const unsigned int row = is_owned ? entries.row : entries.row - n_owned;
      vectorized([&] {
        entries.set(pattern[row], &couplings[pattern.starts[row]], bands);
        entries.add_admittances(matrix.admittances, bands.back().end, bands);
        for (std::size_t band = 0; band < bands.size(); ++band)
          for (unsigned int d = 0; d < 3; ++d)
            entries[entries.row][band].columns[d].lanes[d] *= diagonal_excess;
      });
    });
  }

  template <typename Node>
  void
  Smoother<Node>::solve(Node *const x) const
  {
    halo.update(x, bands.back().end);
    factors.solve(x);
  }

  template class Smoother<RealNode>;
  template class Smoother<ComplexNode>;
  template void
  Smoother<RealNode>::factor(const LevelMatrix<Coupling> &);
  template void
  Smoother<ComplexNode>::factor(const LevelMatrix<Coupling> &);
  template void
  Smoother<RealNode>::factor(const LevelMatrix<StepCoupling> &);
} // namespace hb_ns::multigrid
