#include <hb_ns/base/simd/vectorized.h>
#include <hb_ns/solvers/linear/coarse_solver.h>

#include <numeric>

namespace hb_ns::multigrid
{
  template <typename Node>
  CoarseSolver<Node>::CoarseSolver(const Problem &problem,
                                   const LevelPattern &local,
                                   const Halo &halo,
                                   const std::vector<Band> &bands)
    : problem(problem)
  {
    MPI_Comm communicator = halo.communicator();
    const unsigned int rank = mpi::rank(communicator);
    for (unsigned int band = rank; band < bands.size(); band += mpi::size(communicator))
      own_bands.push_back(bands[band]);

    const std::vector<unsigned int> counts =
      mpi::concatenate(communicator, std::vector{halo.n_owned()});
    const unsigned int n_nodes = std::accumulate(counts.begin(), counts.end(), 0U);
    std::vector<unsigned int> numbers(halo.n_nodes());
    std::iota(numbers.begin(), numbers.end(),
              std::accumulate(counts.begin(), counts.begin() + rank, 0U));
    halo.update(numbers.data());

    std::vector<std::array<unsigned int, 2>> edges;
    for (unsigned int row = 0; row < halo.n_owned(); ++row)
      for (const unsigned int column : local.pattern[row])
        edges.push_back({numbers[row], numbers[column]});
    edges = mpi::concatenate(communicator, edges);
    std::vector<OutletNode> outlet_nodes = local.outlet_nodes;
    for (OutletNode &outlet_node : outlet_nodes)
      outlet_node.node = numbers[outlet_node.node];
    outlet_nodes = mpi::concatenate(communicator, outlet_nodes);

    const auto graph_of = [](std::vector<std::vector<unsigned int>> rows) {
      Graph graph;
      for (std::vector<unsigned int> &row : rows)
        graph.add_node(row);
      return graph;
    };
    std::vector<std::vector<unsigned int>> rows(n_nodes);
    for (const auto &[row, column] : edges)
      rows[row].push_back(column);
    std::vector<unsigned int> order = dissection_numbering(graph_of(rows));

    for (unsigned int outlet = 0; outlet < problem.outlets.size(); ++outlet)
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
    for (unsigned int node = 0; node < halo.n_owned(); ++node)
      owned_rows.push_back(order[numbers[node]]);

    factors.emplace(with_fill(whole.pattern), own_bands, problem.time.n_harmonics());
  }

  template <typename Node>
  std::complex<float>
  CoarseSolver<Node>::impedance(const unsigned int outlet, const Band &band) const
  {
    const OutletEquation &equation = problem.outlets[outlet];
    return std::complex<float>(equation.impedance[(band.first + band.end - 1) / 2] +
                               1e-9 * equation.cap_resistance);
  }

  template <typename Node>
  void
  CoarseSolver<Node>::factor(const std::vector<Coupling> &local,
                             const std::vector<std::complex<float>> &admittances)
  {
    const std::vector<Coupling> gathered =
      mpi::concatenate(problem.communicator(), local);
    for (std::size_t i = 0; i < gathered.size(); ++i)
      whole.couplings[targets[i]] = gathered[i];
    const std::size_t n_harmonics = problem.time.n_harmonics();
    if (problem.wall)
      {
        whole.admittances.assign(whole.pattern.n_nodes() * n_harmonics, 0);
        for (std::size_t node = 0; node < owned_rows.size(); ++node)
          std::copy_n(&admittances[node * n_harmonics], n_harmonics,
                      &whole.admittances[owned_rows[node] * n_harmonics]);
        MPI_Allreduce(MPI_IN_PLACE, whole.admittances.data(),
                      2 * whole.admittances.size(), MPI_FLOAT, MPI_SUM,
                      problem.communicator());
      }

    // Without an outlet the pressure level is free; a leak at the last node fixes it.
    if (problem.outlets.empty())
      {
        RealNode &column = whole.couplings.back().steady.columns[3];
        column.lanes[3] += column[3] + std::pow(problem.mesh.mean_cell_size, 3) /
                                         problem.constants.viscosity;
      }

    const unsigned int first_outlet = whole.pattern.n_nodes() - problem.outlets.size();
    factors->factor([&](const RowEntries<Node> &entries) {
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
    });
  }

  template <typename Node>
  void
  CoarseSolver<Node>::solve(Node *const owned, std::vector<Node> &outlets)
  {
    const std::size_t n_harmonics = problem.time.n_harmonics();
    const std::size_t n_values = whole.pattern.n_nodes() * n_harmonics;
    const std::size_t first_outlet = n_values - outlets.size();
    const auto sum_over_ranks = [&] {
      MPI_Allreduce(MPI_IN_PLACE, x.data(), n_values * Node::n_lanes, MPI_FLOAT, MPI_SUM,
                    problem.communicator());
    };

    x.assign(n_values, Node{});
    for (std::size_t node = 0; node < owned_rows.size(); ++node)
      std::copy_n(owned + node * n_harmonics, n_harmonics,
                  &x[owned_rows[node] * n_harmonics]);
    std::copy(outlets.begin(), outlets.end(), x.begin() + first_outlet);
    sum_over_ranks();

    std::vector<bool> is_own(n_harmonics);
    for (const Band &band : own_bands)
      for (unsigned int k = band.first; k < band.end; ++k)
        {
          is_own[k] = true;
          for (unsigned int outlet = 0; outlet < problem.outlets.size(); ++outlet)
            {
              Node &value = x[first_outlet + outlet * n_harmonics + k];
              value = times(1.F / impedance(outlet, band), value);
            }
        }
    factors->solve(x.data());
    for (unsigned int k = 0; k < n_harmonics; ++k)
      if (!is_own[k])
        for (std::size_t i = k; i < n_values; i += n_harmonics)
          x[i] = Node{};
    sum_over_ranks();

    for (std::size_t node = 0; node < owned_rows.size(); ++node)
      std::copy_n(&x[owned_rows[node] * n_harmonics], n_harmonics,
                  owned + node * n_harmonics);
    std::copy(x.begin() + first_outlet, x.end(), outlets.begin());
  }

  template class CoarseSolver<RealNode>;
  template class CoarseSolver<ComplexNode>;
} // namespace hb_ns::multigrid
