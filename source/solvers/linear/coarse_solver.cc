#include "coarse_solver.h"

#include "base/simd/vectorized.h"

#include <numeric>

namespace hb_ns::multigrid
{
  template <typename Node>
  CoarseSolver<Node>::CoarseSolver(const Discretization &space,
                                   const LevelPattern &local,
                                   const Halo &halo,
                                   const std::vector<Band> &bands)
    : space(space)
    , n_owned(halo.n_owned())
    , teams(halo.communicator(), bands.size())
    , harmonics(teams.n_teams)
    , counts(mpi::concatenate(halo.communicator(), std::vector<int>(1, n_owned)))
  {
    for (unsigned int band = 0; band < bands.size(); ++band)
      {
        for (unsigned int k = bands[band].first; k < bands[band].end; ++k)
          harmonics[band % teams.n_teams].push_back(k);
        if (band % teams.n_teams == teams.own)
          own_bands.push_back(bands[band]);
      }

    for (const int count : counts)
      starts.push_back(starts.back() + count);
    std::vector<unsigned int> numbers(halo.n_nodes());
    std::iota(numbers.begin(), numbers.end(), starts[mpi::rank(halo.communicator())]);
    halo.update(numbers.data());

    std::vector<std::array<unsigned int, 2>> edges;
    for (unsigned int row = 0; row < n_owned; ++row)
      for (const unsigned int column : local.pattern[row])
        edges.push_back({numbers[row], numbers[column]});
    edges = teams.gather(edges);
    std::vector<OutletNode> outlet_nodes = local.outlet_nodes;
    for (OutletNode &outlet_node : outlet_nodes)
      outlet_node.node = numbers[outlet_node.node];
    outlet_nodes = teams.gather(outlet_nodes);

    if (teams.leads())
      set_up_pattern(edges, outlet_nodes);
    factors = make_direct_solver<Node>(teams.members, whole.pattern, own_bands,
                                       space.n_harmonics());
  }

  template <typename Node>
  void
  CoarseSolver<Node>::set_up_pattern(
    const std::vector<std::array<unsigned int, 2>> &edges,
    const std::vector<OutletNode> &outlet_nodes)
  {
    const unsigned int n_nodes = starts.back();
    const auto graph_of = [](std::vector<std::vector<unsigned int>> rows) {
      Graph graph;
      for (std::vector<unsigned int> &row : rows)
        graph.add_node(row);
      return graph;
    };
    std::vector<std::vector<unsigned int>> rows(n_nodes);
    for (const auto &[row, column] : edges)
      rows[row].push_back(column);
    order = dissection_numbering(graph_of(rows));

    for (unsigned int outlet = 0; outlet < space.outlets.size(); ++outlet)
      {
        order.push_back(n_nodes + outlet);
        rows.push_back({n_nodes + outlet});
      }
    for (const auto &[normal, node, outlet] : outlet_nodes)
      {
        rows[node].push_back(n_nodes + outlet);
        rows[n_nodes + outlet].push_back(node);
      }
    whole.pattern = contract(graph_of(rows), order, order.size());
    whole.couplings.resize(whole.pattern.neighbours.size());

    // An outlet's row is P / Z - Q, so only its diagonal depends on the band.
    for (const auto &[normal, node, outlet] : outlet_nodes)
      {
        whole.couplings[whole.pattern.position(order[node], n_nodes + outlet)]
          .steady.columns[3] = normal;
        for (unsigned int d = 0; d < 3; ++d)
          whole.couplings[whole.pattern.position(n_nodes + outlet, order[node])]
            .steady.columns[d]
            .lanes[3] = -normal[d];
      }
    for (const auto &[row, column] : edges)
      targets.push_back(whole.pattern.position(order[row], order[column]));
  }

  template <typename Node>
  std::complex<float>
  CoarseSolver<Node>::impedance(const unsigned int outlet, const Band &band) const
  {
    const OutletEquation &equation = space.outlets[outlet];
    return std::complex<float>(equation.impedance[(band.first + band.end - 1) / 2] +
                               1e-9 * equation.cap_resistance);
  }

  template <typename Node>
  void
  CoarseSolver<Node>::factor(const std::vector<Coupling> &local,
                             const std::vector<std::complex<float>> &admittances)
  {
    const std::vector<Coupling> gathered = teams.gather(local);
    for (std::size_t i = 0; i < gathered.size(); ++i)
      whole.couplings[targets[i]] = gathered[i];
    const std::size_t n_harmonics = space.n_harmonics();
    if (space.wall)
      {
        const auto by_rank = teams.gather(
          std::vector(admittances.begin(), admittances.begin() + n_owned * n_harmonics));
        whole.admittances.assign(whole.pattern.n_nodes() * n_harmonics, 0);
        for (std::size_t i = 0; i < by_rank.size(); ++i)
          whole.admittances[order[i / n_harmonics] * n_harmonics + i % n_harmonics] =
            by_rank[i];
      }

    // Without an outlet the pressure level is free; a leak at the last node fixes it.
    if (space.outlets.empty() && teams.leads())
      {
        RealNode &column = whole.couplings.back().steady.columns[3];
        column.lanes[3] +=
          column[3] + std::pow(space.mesh.mean_cell_size, 3) / space.constants.viscosity;
      }

    const unsigned int first_outlet = whole.pattern.n_nodes() - space.outlets.size();
    const auto write_row = [&](const RowEntries<Node> &entries) {
      const unsigned int row = entries.row;
      vectorized([&] {
        entries.clear();
        entries.set(whole.pattern[row], &whole.couplings[whole.pattern.starts[row]],
                    own_bands);
        entries.add_admittances(whole.admittances, n_harmonics, own_bands);
      });
      if (row >= first_outlet)
        for (std::size_t band = 0; band < own_bands.size(); ++band)
          entries[row][band].columns[3] += times(
            1.F / impedance(row - first_outlet, own_bands[band]), Node::of(0, 0, 0, 1));
    };
    mpi::collectively(space.communicator(), [&] { factors->factor(write_row); });
  }

  template <typename Node>
  void
  CoarseSolver<Node>::gather(const Node *const owned)
  {
    const std::size_t n_harmonics = space.n_harmonics();
    const std::vector<unsigned int> &own = harmonics[teams.own];
    std::vector<Node> by_rank(teams.leads() ? starts.back() * own.size() : 0);
    for (unsigned int team = 0; team < teams.n_teams; ++team)
      {
        std::vector<Node> part;
        for (std::size_t node = 0; node < n_owned; ++node)
          for (const unsigned int k : harmonics[team])
            part.push_back(owned[node * n_harmonics + k]);
        const mpi::RecordType record(harmonics[team].size() * sizeof(Node));
        MPI_Gatherv(part.data(), n_owned, record.type, by_rank.data(), counts.data(),
                    starts.data(), record.type, teams.leader_of(team),
                    space.communicator());
      }
    x.resize(whole.pattern.n_nodes() * n_harmonics);
    for (std::size_t i = 0; i < by_rank.size(); ++i)
      x[order[i / own.size()] * n_harmonics + own[i % own.size()]] = by_rank[i];
  }

  template <typename Node>
  void
  CoarseSolver<Node>::scatter(Node *const owned)
  {
    const std::size_t n_harmonics = space.n_harmonics();
    const std::vector<unsigned int> &own = harmonics[teams.own];
    std::vector<Node> by_rank(teams.leads() ? starts.back() * own.size() : 0);
    for (std::size_t i = 0; i < by_rank.size(); ++i)
      by_rank[i] = x[order[i / own.size()] * n_harmonics + own[i % own.size()]];
    for (unsigned int team = 0; team < teams.n_teams; ++team)
      {
        std::vector<Node> part(n_owned * harmonics[team].size());
        const mpi::RecordType record(harmonics[team].size() * sizeof(Node));
        MPI_Scatterv(by_rank.data(), counts.data(), starts.data(), record.type,
                     part.data(), n_owned, record.type, teams.leader_of(team),
                     space.communicator());
        auto next = part.begin();
        for (std::size_t node = 0; node < n_owned; ++node)
          for (const unsigned int k : harmonics[team])
            owned[node * n_harmonics + k] = *next++;
      }
  }

  template <typename Node>
  void
  CoarseSolver<Node>::solve(Node *const owned, std::vector<Node> &outlets)
  {
    const std::size_t n_harmonics = space.n_harmonics();
    const std::size_t first_outlet = starts.back() * n_harmonics;
    const auto sum_outlets_over_ranks = [&] {
      MPI_Allreduce(MPI_IN_PLACE, outlets.data(), outlets.size() * Node::n_lanes,
                    MPI_FLOAT, MPI_SUM, space.communicator());
    };
    const auto for_own_outlet_values = [&](const auto &action) {
      for (unsigned int outlet = 0; outlet < space.outlets.size() && teams.leads();
           ++outlet)
        for (const Band &band : own_bands)
          for (unsigned int k = band.first; k < band.end; ++k)
            action(outlet * n_harmonics + k, impedance(outlet, band));
    };

    gather(owned);
    sum_outlets_over_ranks();
    for_own_outlet_values([&](const std::size_t i, const std::complex<float> z) {
      x[first_outlet + i] = times(1.F / z, outlets[i]);
    });

    factors->solve(x.data());

    scatter(owned);
    std::fill(outlets.begin(), outlets.end(), Node{});
    for_own_outlet_values([&](const std::size_t i, const std::complex<float> /*z*/) {
      outlets[i] = x[first_outlet + i];
    });
    sum_outlets_over_ranks();
  }

  template class CoarseSolver<RealNode>;
  template class CoarseSolver<ComplexNode>;
} // namespace hb_ns::multigrid
