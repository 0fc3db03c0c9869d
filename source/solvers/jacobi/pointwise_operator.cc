#include "pointwise_operator.h"

#include "equations/viscosity_at.h"
#include "picard_cell.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

#include <deque>

namespace hb_ns::jacobi
{
  using namespace dealii;

  class PointwiseOperator::Implementation
  {
  public:
    using DofVector = LinearAlgebra::distributed::Vector<double>;
    using CellRange = std::pair<unsigned int, unsigned int>;
    using Evaluator = FEEvaluation<3, -1, 0, 1, double>;

    /// Component c N + n of the element is field c at instant n, as in a Problem's
    /// vectors.
    explicit Implementation(const Problem &problem)
      : problem(problem)
      , n_points(problem.time.n_points())
      , mapping(FE_SimplexP<3>(1))
      , triangulation(problem.mesh.triangulation())
      , dof_handler(*triangulation)
    {
      dof_handler.distribute_dofs(FESystem<3>(FE_SimplexP<3>(1), 4 * n_points));
      AffineConstraints<double> no_constraints;
      no_constraints.close();
      MatrixFree<3, double>::AdditionalData data;
      data.tasks_parallel_scheme = MatrixFree<3, double>::AdditionalData::none;
      matrix_free.reinit(mapping, dof_handler, no_constraints, QGaussSimplex<3>(1), data);
      for (DofVector *vector : {&state, &source, &destination})
        matrix_free.initialize_dof_vector(*vector);

      first_dofs.resize(problem.mesh.n_owned());
      for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
        {
          for (unsigned int lane = 0;
               lane < matrix_free.n_active_entries_per_cell_batch(batch); ++lane)
            note_cell(matrix_free.get_cell_iterator(batch, lane));
          batch_starts.push_back(cells.size());
        }
    }

    void
    copy(const Vector &from, DofVector &to) const
    {
      for (unsigned int vertex = 0; vertex < first_dofs.size(); ++vertex)
        std::copy_n(&from[problem.index(vertex)], 4 * n_points,
                    to.begin() + first_dofs[vertex]);
    }

    void
    copy(const DofVector &from, Vector &to) const
    {
      to.resize(problem.vector_size());
      for (unsigned int vertex = 0; vertex < first_dofs.size(); ++vertex)
        std::copy_n(from.begin() + first_dofs[vertex], 4 * n_points,
                    &to[problem.index(vertex)]);
    }

    /// Runs `work(cell, values of source, rows of destination)` in MatrixFree's cell
    /// loop.
    template <typename Work>
    void
    for_each_cell(const Work &work)
    {
      const auto on_range = [&](const MatrixFree<3, double> & /*data*/, DofVector &rows,
                                const DofVector &values, const CellRange &range) {
        for (unsigned int i = batch_starts[range.first]; i < batch_starts[range.second];
             ++i)
          {
            const auto at_corners = [&dofs = cells[i].first_dofs](auto *const start) {
              return std::array{start + dofs[0], start + dofs[1], start + dofs[2],
                                start + dofs[3]};
            };
            work(PicardCell(problem, cells[i].corners,
                            at_corners(std::as_const(state).begin())),
                 at_corners(values.begin()), at_corners(rows.begin()));
          }
      };
      matrix_free.cell_loop<DofVector, DofVector>(on_range, destination, source, true);
    }

    /// `sources` are the unknowns and their acceleration, `rows` those of w and q and of
    /// H w.
    void
    integrate(const MatrixFree<3, double> & /*data*/,
              std::vector<DofVector> &rows,
              const std::vector<DofVector> &sources,
              const CellRange &range) const
    {
      for (unsigned int n = 0; n < n_points; ++n)
        {
          Fields fields = fields_at(n);
          Fields rates = fields_at(n);
          Fields carrier = fields_at(n);
          for (unsigned int batch = range.first; batch < range.second; ++batch)
            {
              for (unsigned int c = 0; c < 4; ++c)
                {
                  evaluate(fields[c], batch, sources[0]);
                  evaluate(rates[c], batch, sources[1]);
                  evaluate(carrier[c], batch, state);
                }
              submit_weak_form(batch, carrier, fields, rates);
              for (unsigned int c = 0; c < 4; ++c)
                {
                  fields[c].integrate(EvaluationFlags::values |
                                      EvaluationFlags::gradients);
                  fields[c].distribute_local_to_global(rows[0]);
                  rates[c].integrate(EvaluationFlags::values |
                                     EvaluationFlags::gradients);
                  rates[c].distribute_local_to_global(rows[1]);
                }
            }
        }
    }

    const Problem &problem;
    const unsigned int n_points;
    const MappingFE<3> mapping;
    const std::shared_ptr<const hb_ns::Triangulation> triangulation;
    DoFHandler<3> dof_handler;
    MatrixFree<3, double> matrix_free;
    DofVector state;
    DofVector source;
    DofVector destination;

  private:
    /// u, v, w and p at one instant.
    using Fields = std::deque<Evaluator>;

    struct Cell
    {
      AtCorners<hb_ns::Point> corners;
      AtCorners<unsigned int> first_dofs;
    };

    void
    note_cell(const DoFHandler<3>::cell_iterator &iterator)
    {
      Cell &cell = cells.emplace_back();
      for (unsigned int a = 0; a < 4; ++a)
        {
          const dealii::Point<3> &corner = iterator->vertex(a);
          cell.corners[a] = {{corner[0], corner[1], corner[2]}};
          cell.first_dofs[a] =
            state.get_partitioner()->global_to_local(iterator->vertex_dof_index(a, 0));
          AssertThrow(
            iterator->vertex_dof_index(a, 4 * n_points - 1) ==
              iterator->vertex_dof_index(a, 0) + 4 * n_points - 1,
            ExcMessage("The values of a vertex must be numbered one after the other."));
          if (const unsigned int vertex =
                problem.mesh.triangulation_vertices[iterator->vertex_index(a)];
              vertex < first_dofs.size())
            first_dofs[vertex] = cell.first_dofs[a];
        }
    }

    Fields
    fields_at(const unsigned int instant) const
    {
      Fields fields;
      for (unsigned int c = 0; c < 4; ++c)
        fields.emplace_back(matrix_free, 0, 0, c * n_points + instant);
      return fields;
    }

    static void
    evaluate(Evaluator &evaluator, const unsigned int batch, const DofVector &vector)
    {
      evaluator.reinit(batch);
      evaluator.read_dof_values(vector);
      evaluator.evaluate(EvaluationFlags::values | EvaluationFlags::gradients);
    }

    /// A linear function in each lane: its value at the cell's centre, and its gradient.
    struct Linear
    {
      VectorizedArray<double> value = 0;
      Tensor<1, 3, VectorizedArray<double>> gradient;
    };

    /**
     * MatrixFree takes only deal.II's named rules, and the four-point rule is none of
     * them. All functions are linear, so the centre's values and gradients give them at
     * its points.
     */
    void
    submit_weak_form(const unsigned int batch,
                     const Fields &carrier,
                     Fields &fields,
                     Fields &rates) const
    {
      std::array<Linear, 4> tested;
      std::array<Linear, 4> tested_rates;
      for (unsigned int lane = 0; lane < batch_starts[batch + 1] - batch_starts[batch];
           ++lane)
        {
          const auto read = [lane](const Fields &from) {
            std::pair<std::array<double, 4>, std::array<hb_ns::Point, 4>> linear;
            for (unsigned int c = 0; c < 4; ++c)
              {
                const auto gradient = from[c].get_gradient(0);
                linear.first[c] = from[c].get_value(0)[lane];
                linear.second[c] = {
                  {gradient[0][lane], gradient[1][lane], gradient[2][lane]}};
              }
            return linear;
          };
          const auto gradients_of = [](const auto &linear) {
            return Matrix3<double>{
              {linear.second[0], linear.second[1], linear.second[2]}};
          };
          const auto advection = read(carrier);
          const auto unknowns = read(fields);
          const auto acceleration = read(rates);
          const AtCorners<hb_ns::Point> &corners =
            cells[batch_starts[batch] + lane].corners;
          const Metric<double> metric = cell_geometry(corners).metric;
          const double viscosity = viscosity_at(
            *problem.fluid.viscosity, shear_rate_squared(gradients_of(advection)));

          for (const hb_ns::Point &place : four_point_rule::spread<double>(corners))
            {
              const hb_ns::Point offset =
                place - 0.25 * (corners[0] + corners[1] + corners[2] + corners[3]);
              const auto at = [&](const auto &linear, const unsigned int c) {
                return linear.first[c] + dot(linear.second[c], offset);
              };
              const auto vector_at = [&](const auto &linear) {
                return hb_ns::Point{{at(linear, 0), at(linear, 1), at(linear, 2)}};
              };
              const PointValues<double> point{
                vector_at(advection), vector_at(acceleration), gradients_of(unknowns),
                at(unknowns, 3), unknowns.second[3]};
              const double tau =
                stabilization_time(point.advection, viscosity, metric, problem.constants);
              const auto tau_l = [tau](const hb_ns::Point &l) {
                return tau * l;
              };
              const PointTerms<double> terms =
                problem.rheology() == Rheology::newtonian
                  ? weak_form<Rheology::newtonian>(point, viscosity, tau_l,
                                                   problem.constants)
                  : weak_form<Rheology::variable>(point, viscosity, tau_l,
                                                  problem.constants);

              const auto add = [&](Linear &sum, const double with_value,
                                   const hb_ns::Point &with_gradient) {
                sum.value[lane] += with_value / 4;
                for (unsigned int d = 0; d < 3; ++d)
                  sum.gradient[d][lane] +=
                    (with_gradient[d] + with_value * offset[d]) / 4;
              };
              for (unsigned int c = 0; c < 3; ++c)
                {
                  add(tested[c], terms.with_w[c], terms.with_grad_w[c]);
                  add(tested_rates[c], terms.with_h_w[c], {});
                }
              add(tested[3], terms.with_q, terms.with_grad_q);
            }
        }
      for (unsigned int c = 0; c < 4; ++c)
        {
          fields[c].submit_value(tested[c].value, 0);
          fields[c].submit_gradient(tested[c].gradient, 0);
          rates[c].submit_value(tested_rates[c].value, 0);
          rates[c].submit_gradient(tested_rates[c].gradient, 0);
        }
    }

    /// The owned cells in MatrixFree's order, and where each of its batches starts.
    std::vector<Cell> cells;
    std::vector<unsigned int> batch_starts{0};
    /// The place in a DofVector of each owned vertex.
    std::vector<unsigned int> first_dofs;
  };

  PointwiseOperator::PointwiseOperator(const Problem &problem)
    : implementation(std::make_unique<Implementation>(problem))
  {
  }

  PointwiseOperator::~PointwiseOperator() = default;

  void
  PointwiseOperator::linearize(const Vector &state)
  {
    implementation->copy(state, implementation->state);
    implementation->state.update_ghost_values();
  }

  void
  PointwiseOperator::integrate(const Vector &unknowns,
                               const Vector &acceleration,
                               Vector &rows,
                               Vector &rate_rows) const
  {
    std::vector<Implementation::DofVector> sources(2, implementation->source);
    std::vector<Implementation::DofVector> results(2, implementation->source);
    implementation->copy(unknowns, sources[0]);
    implementation->copy(acceleration, sources[1]);
    implementation->matrix_free.cell_loop(&Implementation::integrate,
                                          &std::as_const(*implementation), results,
                                          sources, true);
    implementation->copy(results[0], rows);
    implementation->copy(results[1], rate_rows);
  }

  void
  PointwiseOperator::vmult(Vector &rows, const Vector &direction) const
  {
    implementation->copy(direction, implementation->source);
    implementation->for_each_cell(
      [](const PicardCell &cell, const auto &values, const auto &sums) {
        cell.add_product(values, sums);
      });
    implementation->copy(implementation->destination, rows);
  }

  PointwiseOperator::Vector
  PointwiseOperator::diagonal() const
  {
    implementation->for_each_cell([](const PicardCell &cell, const auto & /*values*/,
                                     const auto &sums) { cell.add_diagonal(sums); });
    Vector result;
    implementation->copy(implementation->destination, result);
    return result;
  }
} // namespace hb_ns::jacobi
