#pragma once

#include <hb_ns/study/simulation.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace hb_ns
{
  /**
   * A solved flow as deal.II's tools take it: a DoFHandler on an FESystem of four
   * FE_SimplexP(1), for u, v, w and p, and vectors with ghost values. All ranks call the
   * constructors, at_time() and harmonic() together.
   *
   * It is a copy, so it may outlive the Simulation. Its vectors talk on the
   * triangulation's communicator, so keep it while you use them.
   */
  class DistributedSolution
  {
  public:
    using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

    /// The coefficient c_k in c_0 + 2 Re sum_{k > 0} c_k exp(i k omega t).
    struct Harmonic
    {
      Vector real;
      Vector imaginary;
    };

    /// On the solver's own parallel::fullydistributed::Triangulation.
    explicit DistributedSolution(const Simulation &simulation);

    /**
     * On your triangulation, however it is distributed, which must outlive this object.
     * On other tetrahedra than the Simulation's, the flow is interpolated at the
     * vertices.
     */
    DistributedSolution(const Simulation &simulation,
                        const dealii::Triangulation<3> &triangulation);

    ~DistributedSolution();

    const dealii::Triangulation<3> &
    triangulation() const;

    const dealii::DoFHandler<3> &
    dof_handler() const;

    /// deal.II's default mapping is for hexahedra, so pass this one to its tools.
    const dealii::Mapping<3> &
    mapping() const;

    /// A face's id on the solver's triangulation: its number in the mesh, if it has one.
    dealii::types::boundary_id
    boundary_id(const std::string &face) const;

    double
    period() const;

    /// The mean counts.
    unsigned int
    n_harmonics() const;

    Vector
    at_time(double time) const;

    /// Zero from n_harmonics() on.
    Harmonic
    harmonic(unsigned int k) const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace hb_ns
