#pragma once

#include <hb_ns/study/simulation.h>

#include <deal.II/base/function.h>

namespace hb_ns
{
  /**
   * A solved flow as a function with the components u, v, w and p, at the time that
   * set_time() gives. All ranks construct it together, and each takes a copy of the whole
   * mesh and flow. Then any rank or thread evaluates it alone, anywhere in the mesh, also
   * after the Simulation has gone. A point outside is an InputError.
   */
  class SolutionFunction : public dealii::Function<3>
  {
  public:
    explicit SolutionFunction(const Simulation &simulation, double time = 0);

    double
    value(const dealii::Point<3> &point, unsigned int component = 0) const override;

    void
    vector_value(const dealii::Point<3> &point,
                 dealii::Vector<double> &values) const override;

    /// That within the point's cell.
    dealii::Tensor<1, 3>
    gradient(const dealii::Point<3> &point, unsigned int component = 0) const override;

  private:
    struct Copy;
    std::shared_ptr<const Copy> copy;
  };
} // namespace hb_ns
