#include "equations/cell_integral.h"
#include "simulation_state.h"

#include <hb_ns/study/solution_function.h>

#include <deal.II/lac/vector.h>

namespace hb_ns
{
  struct SolutionFunction::Copy
  {
    MeshPoint
    place_of(const dealii::Point<3> &point) const
    {
      return locator.require({{point[0], point[1], point[2]}});
    }

    Mesh mesh;
    PeriodicField flow;
    Locator locator{mesh};
  };

  SolutionFunction::SolutionFunction(const Simulation &simulation, const double time)
    : Function(4, time)
  {
    const Simulation::Implementation &state = *simulation.implementation;
    const auto whole = std::make_shared<Copy>();
    state.guarded([&] {
      whole->flow = state.solved().flow;
      whole->mesh.source = simulation.mesh().source;
      whole->mesh.vertices = simulation.mesh().vertices;
      whole->mesh.cells = simulation.mesh().cells;
      const auto share = [&](auto &...parts) {
        (mpi::broadcast(*state.communicator, parts), ...);
      };
      share(whole->mesh.source, whole->mesh.vertices, whole->mesh.cells,
            whole->flow.period, whole->flow.n_components, whole->flow.n_harmonics,
            whole->flow.coefficients);
    });
    copy = whole;
  }

  double
  SolutionFunction::value(const dealii::Point<3> &point,
                          const unsigned int component) const
  {
    AssertIndexRange(component, n_components);
    return flow_at(copy->flow, copy->place_of(point), get_time())[component];
  }

  void
  SolutionFunction::vector_value(const dealii::Point<3> &point,
                                 dealii::Vector<double> &values) const
  {
    AssertDimension(values.size(), n_components);
    const std::array<double, 4> found =
      flow_at(copy->flow, copy->place_of(point), get_time());
    std::copy(found.begin(), found.end(), values.begin());
  }

  dealii::Tensor<1, 3>
  SolutionFunction::gradient(const dealii::Point<3> &point,
                             const unsigned int component) const
  {
    AssertIndexRange(component, n_components);
    MeshPoint place = copy->place_of(point);
    const auto gradients = cell_geometry(copy->mesh.corners(place.corners)).gradients;
    dealii::Tensor<1, 3> result;
    for (unsigned int d = 0; d < 3; ++d)
      {
        for (unsigned int i = 0; i < 4; ++i)
          place.weights[i] = gradients[i][d];
        result[d] = flow_at(copy->flow, place, get_time())[component];
      }
    return result;
  }
} // namespace hb_ns
