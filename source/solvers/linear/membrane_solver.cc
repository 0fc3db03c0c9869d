#include "membrane_solver.h"

#include "base/simd/vectorized.h"

#include <hb_ns/base/mpi.h>

#include <Eigen/Eigenvalues>

#include <numeric>
#include <random>

namespace hb_ns::multigrid
{
  namespace
  {
    /// A column for each shape, with three rows for each node.
    using Shapes = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

    /// For an even number of loads.
    Shapes
    deflections(const BlockCholesky &factors, const Shapes &loads)
    {
      const std::size_t width = loads.cols() / 2;
      std::vector<ComplexNode> x(loads.rows() / 3 * width);
      const auto lane_of = [&](const std::size_t row,
                               const std::size_t column) -> float & {
        return reinterpret_cast<float *>(&x[row / 3 * width])[4 * column + row % 3];
      };
      for (Eigen::Index row = 0; row < loads.rows(); ++row)
        for (Eigen::Index column = 0; column < loads.cols(); ++column)
          lane_of(row, column) = loads(row, column);
      factors.solve(x.data(), width);
      return Shapes::NullaryExpr(loads.rows(), loads.cols(), lane_of);
    }

  } // namespace

  MembraneSolver::MembraneSolver(const Discretization &space)
    : space(space)
  {
    const Membrane &wall = *space.wall;
    MPI_Comm communicator = space.communicator();
    counts = mpi::concatenate(communicator,
                              std::vector<int>{static_cast<int>(wall.nodes.size())});
    std::partial_sum(counts.begin(), counts.end(), std::back_inserter(starts));
    std::vector<unsigned int> numbers(space.mesh.vertices.size());
    for (unsigned int node = 0; node < wall.nodes.size(); ++node)
      numbers[wall.nodes[node].vertex] = starts[mpi::rank(communicator)] + node;
    space.mesh.halo.update(numbers.data());

    struct Entry
    {
      unsigned int row;
      unsigned int column;
      Matrix3<double> block;
    };

    std::vector<Entry> entries;
    for (unsigned int node = 0; node < wall.nodes.size(); ++node)
      for (unsigned int i = wall.pattern.starts[node]; i < wall.pattern.starts[node + 1];
           ++i)
        if (const unsigned int vertex = wall.pattern.neighbours[i]; space.moves(vertex))
          entries.push_back(
            {numbers[wall.nodes[node].vertex], numbers[vertex], wall.stiffness[i]});
    entries = mpi::concatenate(communicator, entries);
    if (!mpi::is_root(communicator))
      return;

    Graph graph;
    for (auto entry = entries.begin(); entry != entries.end();)
      {
        std::vector<unsigned int> row;
        for (; entry != entries.end() && entry->row == graph.n_nodes(); ++entry)
          row.push_back(entry->column);
        graph.add_node(row);
      }
    order = dissection_numbering(graph);
    pattern = contract(graph, order, order.size());
    stiffness.resize(entries.size());
    for (const auto &[row, column, block] : entries)
      stiffness[pattern.position(order[row], order[column])] = block;
  }

  void
  MembraneSolver::factor(const double sigma, const double highest_frequency)
  {
    std::vector<Inertia> own;
    fluid_masses.clear();
    for (const Membrane::Node &node : space.wall->nodes)
      {
        // Short waves take along far less. The iteration bears that only while the mass
        // is softer than the spring.
        const double added_mass = 1 / (1 / node.added_mass + sigma * sigma / node.spring);
        Matrix3<double> &mass = fluid_masses.emplace_back();
        for (unsigned int d = 0; d < 3; ++d)
          {
            mass[d] =
              (added_mass * node.normal[d] / dot(node.normal, node.normal)) * node.normal;
            mass[d][d] +=
              space.constants.density * space.mesh.vertex_volumes[node.vertex];
          }
        own.push_back({node.damping, node.mass, mass});
      }
    own = mpi::concatenate(space.communicator(), own);

    mpi::on_root(space.communicator(), [&] {
      inertias.resize(own.size());
      std::vector<Matrix3<double>> blocks = stiffness;
      for (std::size_t i = 0; i < own.size(); ++i)
        {
          inertias[order[i]] = own[i];
          Matrix3<double> &diagonal = blocks[pattern.position(order[i], order[i])];
          diagonal += (sigma * sigma) * own[i].fluid_mass;
          for (unsigned int d = 0; d < 3; ++d)
            diagonal[d][d] += sigma * (own[i].damping + sigma * own[i].wall_mass);
        }
      factors.emplace(pattern, blocks);
      if (highest_frequency > 0)
        find_modes(sigma, highest_frequency);
    });
  }

  void
  MembraneSolver::find_modes(const double sigma, const double highest_frequency)
  {
    // A mode beyond this many times the frequency is a spring to within a factor of two.
    constexpr double reach = 1.5;
    constexpr Eigen::Index most_shapes = 128;
    const Eigen::Index n_rows = 3 * inertias.size();
    const auto times_mass = [&](Shapes x, const double wall_share) {
      for (std::size_t node = 0; node < inertias.size(); ++node)
        x.middleRows<3>(3 * node) =
          (Eigen::Map<const Eigen::Matrix3d>(&inertias[node].fluid_mass[0][0]) +
           wall_share * inertias[node].wall_mass * Eigen::Matrix3d::Identity()) *
          x.middleRows<3>(3 * node);
      return x;
    };

    // Subspace iteration, with twice as many shapes as long as the last is too slow.
    Shapes x(n_rows, 0);
    Eigen::VectorXd masses;
    const auto is_slow = [&](const Eigen::Index mode) {
      return masses[mode] * (sigma * sigma + std::pow(reach * highest_frequency, 2)) > 1;
    };
    std::mt19937 generator(1);
    for (Eigen::Index n_shapes = 8; n_shapes <= std::min(most_shapes, n_rows) &&
                                    (x.cols() == 0 || is_slow(x.cols() * 3 / 4));
         n_shapes *= 2)
      {
        const Eigen::Index n_new = n_shapes - x.cols();
        x.conservativeResize(n_rows, n_shapes);
        for (Eigen::Index row = 0; row < n_rows; ++row)
          for (double &value : x.row(row).tail(n_new))
            value = 2. * generator() / std::mt19937::max() - 1;
        for (unsigned int round = 0; round < 2; ++round)
          {
            const Shapes loads = times_mass(x, 1);
            x = deflections(*factors, loads);
            const Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd> ritz(
              x.transpose() * times_mass(x, 1), x.transpose() * loads);
            x *= ritz.eigenvectors().rowwise().reverse();
            masses = ritz.eigenvalues().reverse();
          }
      }

    const Eigen::RowVectorXd of_fluid = x.cwiseProduct(times_mass(x, 0)).colwise().sum();
    Eigen::RowVectorXd damping = Eigen::RowVectorXd::Zero(x.cols());
    for (Eigen::Index row = 0; row < n_rows; ++row)
      damping += inertias[row / 3].damping * x.row(row).cwiseAbs2();
    modes.clear();
    for (Eigen::Index mode = 0; mode < x.cols() && is_slow(mode); ++mode)
      modes.push_back({1 - sigma * (damping[mode] + sigma * masses[mode]), damping[mode],
                       masses[mode] - of_fluid[mode], of_fluid[mode]});
    shapes.clear();
    for (Eigen::Index row = 0; row < n_rows; row += 3)
      for (std::size_t mode = 0; mode < modes.size(); ++mode)
        shapes.push_back(RealNode::of(x(row, mode), x(row + 1, mode), x(row + 2, mode)));
  }

  template <typename Node>
  void
  MembraneSolver::solve_whole(std::vector<Node> &x, const std::vector<Rates> &rates) const
  {
    const std::size_t width = rates.size();
    const auto for_each_shape = [&](const auto &action) {
      vectorized([&] {
        for (std::size_t node = 0; node < order.size(); ++node)
          for (std::size_t k = 0; k < width; ++k)
            {
              Node value = x[node * width + k];
              for (std::size_t mode = 0; mode < modes.size(); ++mode)
                action(in_each_half<Node>(shapes[node * modes.size() + mode]), value,
                       k * modes.size() + mode);
              x[node * width + k] = value;
            }
      });
    };

    std::vector<Node> amplitudes(modes.size() * width);
    for_each_shape([&](const Node &shape, const Node &load, const std::size_t i) {
      amplitudes[i] += shape * load;
    });
    for (std::size_t i = 0; i < amplitudes.size(); ++i)
      {
        const auto &[s, fluid_rate] = rates[i / modes.size()];
        const Mode &mode = modes[i % modes.size()];
        const Complex dynamic_stiffness =
          mode.stiffness +
          s * (mode.damping + s * mode.wall_mass + fluid_rate * mode.fluid_mass);
        const Node load = component<0>(amplitudes[i]) + component<1>(amplitudes[i]) +
                          component<2>(amplitudes[i]);
        amplitudes[i] = times(std::complex<float>(1. / dynamic_stiffness - 1.), load);
      }
    factors->solve(x.data(), width);
    for_each_shape([&](const Node &shape, Node &displacement, const std::size_t i) {
      displacement += shape * amplitudes[i];
    });
    for (std::size_t node = 0; node < order.size(); ++node)
      for (std::size_t k = 0; k < width; ++k)
        x[node * width + k] =
          times(std::complex<float>(rates[k].wall), x[node * width + k]);
  }

  template <typename Node>
  void
  MembraneSolver::solve(std::vector<Node> &x, const std::vector<Rates> &rates) const
  {
    const std::size_t width = rates.size();
    const mpi::RecordType record(width * sizeof(Node));
    std::vector<Node> gathered(order.size() * width);
    MPI_Gatherv(x.data(), x.size() / width, record.type, gathered.data(), counts.data(),
                starts.data(), record.type, 0, space.communicator());
    if (mpi::is_root(space.communicator()))
      {
        std::vector<Node> whole(gathered.size());
        for (std::size_t i = 0; i < order.size(); ++i)
          std::copy_n(&gathered[i * width], width, &whole[order[i] * width]);
        solve_whole(whole, rates);
        for (std::size_t i = 0; i < order.size(); ++i)
          std::copy_n(&whole[order[i] * width], width, &gathered[i * width]);
      }
    MPI_Scatterv(gathered.data(), counts.data(), starts.data(), record.type, x.data(),
                 x.size() / width, record.type, 0, space.communicator());
  }

  template void
  MembraneSolver::solve(std::vector<RealNode> &, const std::vector<Rates> &) const;
  template void
  MembraneSolver::solve(std::vector<ComplexNode> &, const std::vector<Rates> &) const;
} // namespace hb_ns::multigrid
