#include <hb_ns/base/large_array.h>
#include <hb_ns/equations/cell_loop.h>
#include <hb_ns/solvers/multigrid/averaged_jacobian.h>

namespace hb_ns::multigrid
{
  namespace
  {
    using Floats = Pack<float>;
    using Direction = Vector3<float>;

    /// Means over a cell and the period.
    template <typename Number>
    struct Moments
    {
      Number tau;
      Vector3<Number> tau_u;
      Matrix3<Number> tau_u_u;

      void
      add(const Number &weighted_tau, const Vector3<Number> &u)
      {
        const Vector3<Number> weighted_u = weighted_tau * u;
        tau += weighted_tau;
        tau_u += weighted_u;
        for (unsigned int i = 0; i < 3; ++i)
          for (unsigned int j = i; j < 3; ++j)
            tau_u_u[i][j] += weighted_u[i] * u[j];
      }
    };

    template <typename Number>
    Moments<float>
    sum_over_lanes(const Moments<Number> &moments)
    {
      Moments<float> sums;
      sums.tau = sum_of_lanes(moments.tau);
      for (unsigned int i = 0; i < 3; ++i)
        {
          sums.tau_u[i] = sum_of_lanes(moments.tau_u[i]);
          for (unsigned int j = i; j < 3; ++j)
            sums.tau_u_u[j][i] = sums.tau_u_u[i][j] = sum_of_lanes(moments.tau_u_u[i][j]);
        }
      return sums;
    }

    /// With a single instant, the lanes are the four points.
    Moments<float>
    instant_moments(const AtCorners<Direction> &velocity,
                    const Metric<float> &metric,
                    const float viscosity,
                    const FormConstants<float> &constants)
    {
      const auto at_points = four_point_rule::spread<float>(velocity);
      Vector3<RealNode> u;
      for (unsigned int d = 0; d < 3; ++d)
        u[d] = RealNode::of(at_points[0][d], at_points[1][d], at_points[2][d],
                            at_points[3][d]);
      Moments<RealNode> moments{};
      moments.add(0.25F * stabilization_time(u, viscosity, metric, constants), u);
      return sum_over_lanes(moments);
    }

    Moments<float>
    cell_moments(const PackedFields<float> &state,
                 const std::vector<Floats> &instant_weights,
                 const Tetrahedron &vertices,
                 const Metric<float> &metric,
                 const float viscosity,
                 const FormConstants<float> &constants)
    {
      Moments<Floats> moments{};
      for (unsigned int pack = 0; pack < state.n_packs(); ++pack)
        for (const Vector3<Floats> &u : four_point_rule::spread<float>(
               InstantLanes<float>{vertices, pack, 0}.read(state).velocity))
          moments.add(0.25F * instant_weights[pack] *
                        stabilization_time(u, viscosity, metric, constants),
                      u);
      return sum_over_lanes(moments);
    }

    RealNode
    as_node(const Direction &direction, const float last = 0)
    {
      return RealNode::of(direction[0], direction[1], direction[2], last);
    }

    /// The parts of rho (du/dt + u . grad u).
    struct Inertia
    {
      /// A real time derivative, as of a time step, which is then part of A0.
      float rate;
      float density;
      /// 1 for Newton's tangent, 0 for Picard's.
      float reaction;
    };

    /**
     * The couplings of one cell. With m the mass matrix, n_a = grad N_a, V the volume and
     * <.> a mean, the paper's Picard tangent is
     *   K = rho sum_c m_ac <u_c> . n_b + mu V n_a . n_b + rho V n_a . <tau u u> n_b,
     *   G = -V n_a / 4 + V (<tau u> . n_a) n_b,  D = V n_b / 4 + V (<tau u> . n_b) n_a,
     *   L = V <tau> n_a . n_b / rho.
     * H u adds its mass and its least-squares terms; H w adds their transposes, negated.
     */
    template <typename Add>
    void
    couple_cell(const CellGeometry<float> &cell,
                const Moments<float> &moments,
                const AtCorners<Direction> &mean_velocity,
                const float viscosity,
                const Inertia &inertia,
                const Add &add)
    {
      const float volume = cell.volume;
      const float density = inertia.density;
      const Direction velocity_sum =
        mean_velocity[0] + mean_velocity[1] + mean_velocity[2] + mean_velocity[3];
      const Matrix3<float> grad_u = gradient(cell, mean_velocity);

      AtCorners<RealNode> gradients;
      AtCorners<float> upwinding;
      for (unsigned int a = 0; a < 4; ++a)
        {
          gradients[a] = as_node(cell.gradients[a]);
          upwinding[a] = volume * dot(moments.tau_u, cell.gradients[a]);
        }
      const float lumped_tau = volume / 4 * moments.tau;

      for (unsigned int a = 0; a < 4; ++a)
        {
          const Direction &n_a = cell.gradients[a];
          const Direction transport =
            (density * volume / 20) * (velocity_sum + mean_velocity[a]) +
            (viscosity * volume) * n_a +
            (density * volume) * product(moments.tau_u_u, n_a);
          for (unsigned int b = 0; b < 4; ++b)
            {
              const Direction &n_b = cell.gradients[b];
              const float mass = density * volume / (a == b ? 10 : 20);
              const float trial_mass = mass + density / 4 * upwinding[a];
              const float k = dot(transport, n_b) + inertia.rate * trial_mass;
              const RealNode d =
                (volume / 4) * gradients[b] +
                (upwinding[b] + inertia.rate * lumped_tau) * gradients[a];

              Coupling coupling;
              for (unsigned int j = 0; j < 3; ++j)
                {
                  // Newton's term: a change of u carries the mean gradient.
                  const Direction along_j{{grad_u[0][j], grad_u[1][j], grad_u[2][j]}};
                  RealNode &column = coupling.steady.columns[j];
                  column =
                    as_node((inertia.reaction * trial_mass) * along_j,
                            d[j] + inertia.reaction * lumped_tau * dot(n_a, along_j));
                  column.lanes[j] += k;
                }
              coupling.steady.columns[3] =
                upwinding[a] * gradients[b] - (volume / 4) * gradients[a];
              coupling.steady.columns[3].lanes[3] =
                4 * lumped_tau / density * dot(n_a, n_b);
              coupling.gradient_and_mass =
                as_node(-lumped_tau * n_b, trial_mass - density / 4 * upwinding[b]);
              coupling.divergence_and_damping =
                as_node(lumped_tau * n_a, moments.tau * mass);
              add(a, b, coupling);
            }
        }
    }

    /// Sets the matrix to what `couple(index, geometry, add)` adds for each cell.
    template <typename Places, typename Couple>
    void
    assemble_cells(const DistributedMesh &mesh,
                   const Places &places,
                   LevelMatrix &matrix,
                   const Couple &couple)
    {
      matrix.couplings.clear();
      resize_large(matrix.couplings, matrix.pattern.neighbours.size());
      vectorized([&] {
        const unsigned int n_owned = matrix.pattern.n_nodes();
        for (std::size_t first = 0; first < mesh.cells.size(); first += Floats::n_lanes)
          {
            const CellBatch<float> batch(mesh, first);
            for (unsigned int lane = 0; lane < batch.n_cells; ++lane)
              couple(first + lane, batch.geometry_of(lane),
                     [&](const unsigned int a, const unsigned int b,
                         const Coupling &coupling) {
                       if (const unsigned int row = batch.cells[lane][a]; row < n_owned)
                         matrix.couplings[matrix.pattern.starts[row] +
                                          places[first + lane][a][b]] += coupling;
                     });
          }
      });
    }

    /// At each vertex, the mean over the instants from `first` to before `end`.
    std::vector<Direction>
    mean_velocities(const PackedFields<float> &state,
                    const std::size_t n_vertices,
                    const unsigned int first,
                    const unsigned int end)
    {
      std::vector<Direction> means(n_vertices);
      for (std::size_t vertex = 0; vertex < n_vertices; ++vertex)
        for (unsigned int n = first; n < end; ++n)
          means[vertex] +=
            (1.F / (end - first)) *
            Direction{{state(vertex, 0, n), state(vertex, 1, n), state(vertex, 2, n)}};
      return means;
    }

    AtCorners<Direction>
    at_corners(const std::vector<Direction> &values, const Tetrahedron &cell)
    {
      return {values[cell[0]], values[cell[1]], values[cell[2]], values[cell[3]]};
    }
  } // namespace

  AveragedJacobian::AveragedJacobian(const Problem &problem)
    : problem(problem)
    , places(problem.mesh.cells.size())
  {
    const DistributedMesh &mesh = problem.mesh;
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      for (unsigned int a = 0; a < 4; ++a)
        if (const unsigned int row = mesh.cells[cell][a]; row < mesh.graph.n_nodes())
          for (unsigned int b = 0; b < 4; ++b)
            places[cell][a][b] =
              mesh.graph.position(row, mesh.cells[cell][b]) - mesh.graph.starts[row];
  }

  LevelMatrix
  AveragedJacobian::empty_matrix() const
  {
    LevelMatrix matrix{problem.mesh.graph, {}, {}};
    for (unsigned int outlet = 0; outlet < problem.outlets.size(); ++outlet)
      for (const auto &[vertex, normal] : problem.outlets[outlet].nodes)
        if (problem.is_prescribed[vertex] == 0)
          matrix.outlet_nodes.push_back(
            {RealNode::of(normal[0], normal[1], normal[2]), vertex, outlet});
    return matrix;
  }

  void
  AveragedJacobian::assemble_galerkin_pressure(LevelMatrix &matrix) const
  {
    assemble_cells(
      problem.mesh, places, matrix,
      [](const std::size_t /*index*/, const CellGeometry<float> &cell, const auto &add) {
        couple_cell(cell, {}, {}, 0, {0, 1, 0}, add);
      });
    remove_prescribed_velocities(matrix);
  }

  void
  AveragedJacobian::assemble(const Jacobian &jacobian, LevelMatrix &matrix) const
  {
    const DistributedMesh &mesh = problem.mesh;
    const unsigned int n_points = problem.time.n_points();
    const FormConstants<float> constants = problem.constants.as<float>();
    const Inertia inertia{static_cast<float>(problem.derivative[0].real()),
                          constants.density, 1};
    const std::vector<Direction> means =
      mean_velocities(jacobian.state(), mesh.vertices.size(), 0, n_points);
    std::vector<Floats> instant_weights((n_points + Floats::n_lanes - 1) /
                                        Floats::n_lanes);
    for (unsigned int n = 0; n < n_points; ++n)
      instant_weights[n / Floats::n_lanes].lanes[n % Floats::n_lanes] = 1.F / n_points;

    assemble_cells(
      mesh, places, matrix,
      [&](const std::size_t index, const CellGeometry<float> &cell, const auto &add) {
        const float viscosity = jacobian.mean_viscosity(index);
        const AtCorners<Direction> velocity = at_corners(means, mesh.cells[index]);
        couple_cell(cell,
                    n_points == 1
                      ? instant_moments(velocity, cell.metric, viscosity, constants)
                      : cell_moments(jacobian.state(), instant_weights, mesh.cells[index],
                                     cell.metric, viscosity, constants),
                    velocity, viscosity, inertia, add);
      });
    add_diagonal_terms(jacobian, matrix);
    remove_prescribed_velocities(matrix);
  }

  void
  AveragedJacobian::assemble_instant(const Jacobian &jacobian,
                                     const unsigned int instant,
                                     const float rate,
                                     LevelMatrix &matrix) const
  {
    const DistributedMesh &mesh = problem.mesh;
    const FormConstants<float> constants = problem.constants.as<float>();
    const std::vector<Direction> velocities =
      mean_velocities(jacobian.state(), mesh.vertices.size(), instant, instant + 1);
    assemble_cells(
      mesh, places, matrix,
      [&](const std::size_t index, const CellGeometry<float> &cell, const auto &add) {
        const float viscosity = jacobian.mean_viscosity(index);
        const AtCorners<Direction> velocity = at_corners(velocities, mesh.cells[index]);
        couple_cell(cell, instant_moments(velocity, cell.metric, viscosity, constants),
                    velocity, viscosity, {rate, constants.density, 0}, add);
      });
    add_diagonal_terms(jacobian, matrix);
    remove_prescribed_velocities(matrix);
  }

  void
  AveragedJacobian::add_diagonal_terms(const Jacobian &jacobian,
                                       LevelMatrix &matrix) const
  {
    std::vector<float> diagonal = jacobian.pseudo_mass();
    diagonal.resize(problem.mesh.n_owned());

    const unsigned int n_points = problem.time.n_points();
    const double backflow = problem.constants.density * problem.constants.backflow / 2;
    for (const OutletEquation &outlet : problem.outlets)
      for (const auto &[vertex, normal] : outlet.nodes)
        for (unsigned int n = 0; n < n_points; ++n)
          diagonal[vertex] -=
            backflow * std::min(dot(normal, jacobian.state().velocity(vertex, n)), 0.) /
            n_points;

    for (unsigned int vertex = 0; vertex < diagonal.size(); ++vertex)
      {
        Block<RealNode> &block =
          matrix.couplings[matrix.pattern.position(vertex, vertex)].steady;
        for (unsigned int d = 0; d < 3; ++d)
          block.columns[d].lanes[d] += diagonal[vertex];
      }
  }

  void
  AveragedJacobian::remove_prescribed_velocities(LevelMatrix &matrix) const
  {
    for (unsigned int row = 0; row < matrix.pattern.n_nodes(); ++row)
      for (unsigned int i = matrix.pattern.starts[row];
           i < matrix.pattern.starts[row + 1]; ++i)
        {
          const float free_row = problem.is_prescribed[row] == 0 ? 1 : 0;
          const float free_column =
            problem.is_prescribed[matrix.pattern.neighbours[i]] == 0 ? 1 : 0;
          const RealNode rows = RealNode::of(free_row, free_row, free_row, 1);
          Coupling &coupling = matrix.couplings[i];
          for (unsigned int j = 0; j < 3; ++j)
            coupling.steady.columns[j] = free_column * rows * coupling.steady.columns[j];
          coupling.steady.columns[3] = rows * coupling.steady.columns[3];
          coupling.gradient_and_mass =
            free_row * RealNode::of(1, 1, 1, free_column) * coupling.gradient_and_mass;
          coupling.divergence_and_damping = free_column *
                                            RealNode::of(1, 1, 1, free_row) *
                                            coupling.divergence_and_damping;
        }
  }
} // namespace hb_ns::multigrid
