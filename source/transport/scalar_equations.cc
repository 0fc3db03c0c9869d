#include "scalar_equations.h"

#include "base/large_array.h"
#include "base/simd/vectorized.h"
#include "discretization/cell_batch.h"
#include "discretization/cell_loop.h"

#include <hb_ns/base/mpi.h>

namespace hb_ns::transport
{
  namespace
  {
    double
    inlet_value(const CarriedScalar &scalar, const CarryingFlow::Cap &cap)
    {
      return scalar.inlet_values.count(cap.name) > 0 ? scalar.inlet_values.at(cap.name)
                                                     : 0;
    }
  } // namespace

  template <typename Body>
  void
  ScalarEquations::for_each_cap_value(const Body &body) const
  {
    const std::size_t n_points = flow.problem.time.n_points();
    for (std::size_t cap = 0; cap < flow.caps.size(); ++cap)
      for (std::size_t v = 0; v < flow.caps[cap].vertices.size(); ++v)
        for (std::size_t n = 0; n < n_points; ++n)
          body(cap, flow.caps[cap].vertices[v] * width + n,
               flow.caps[cap].fluxes[v * n_points + n]);
  }

  inline ScalarEquations::Upwinding
  ScalarEquations::upwinding(const CellGeometry<float> &cell,
                             const CellValues<Instants> &values) const
  {
    const FormConstants<float> constants = flow.problem.constants.as<float>();
    const Matrix3<Instants> grad_u = gradient(cell, values.velocity);
    const Vector3<Instants> grad_p = gradient(cell, values.pressure);
    const Instants viscosity = flow.viscosity(shear_rate_squared(grad_u));
    const auto velocities = four_point_rule::spread<float>(values.velocity);
    const auto accelerations = four_point_rule::spread<float>(values.acceleration);
    Vector3<Instants> subscale{}, mean{};
    for (unsigned int q = 0; q < 4; ++q)
      {
        const Instants tau =
          stabilization_time(velocities[q], viscosity, cell.metric, constants);
        const PointValues<Instants> point{velocities[q], accelerations[q], grad_u,
                                          Instants{}, grad_p};
        subscale +=
          0.25F * weak_form<Rheology::newtonian>(
                    point, viscosity, [&](const Vector3<Instants> &l) { return tau * l; },
                    constants)
                    .with_grad_q;
        mean += 0.25F * velocities[q];
      }
    mean -= subscale;

    Upwinding result;
    for (unsigned int a = 0; a < 4; ++a)
      {
        result.velocity[a] = values.velocity[a] - subscale;
        result.along[a] = dot(cell.gradients[a], mean);
      }
    // As for momentum, but no longer than the flow takes to change.
    const Instants tau = stabilization_time(
      mean, static_cast<float>(constants.density * diffusivity), cell.metric, constants);
    const float frequency = flow.problem.time.derivative_factors().back().imag();
    result.tau = inverse_sqrt(1.F / (tau * tau) + frequency * frequency);
    return result;
  }

  ScalarEquations::ScalarEquations(const CarryingFlow &flow, const double diffusivity)
    : flow(flow)
    , diffusivity(diffusivity)
    , width(flow.n_packs() * Instants::n_lanes)
    , derivative(packed_matrix<float>(
        Circulant::derivative(flow.problem.n_points, flow.problem.time.frequency())))
  {
    const DistributedMesh &mesh = flow.problem.mesh;
    const std::size_t n_packs = flow.n_packs();
    resize_large(entries, mesh.graph.neighbours.size() * n_packs);
    resize_large(values, mesh.vertices.size() * n_packs);
    for_each_cell(mesh, [&](std::size_t, const Tetrahedron &vertices,
                            const CellGeometry<float> &cell) {
      AtCorners<AtCorners<std::size_t>> places{};
      for (unsigned int a = 0; a < 4; ++a)
        for (unsigned int b = 0; b < 4 && vertices[a] < mesh.n_owned(); ++b)
          places[a][b] = mesh.graph.position(vertices[a], vertices[b]) * n_packs;
      for (unsigned int pack = 0; pack < n_packs; ++pack)
        {
          const auto [u, along, tau] = upwinding(cell, flow.cell_values(vertices, pack));
          for (unsigned int a = 0; a < 4; ++a)
            {
              const Vector3<Instants> carrying =
                0.05F * (u[0] + u[1] + u[2] + u[3] + u[a]);
              const Instants upwind = tau * along[a];
              for (unsigned int b = 0; b < 4 && vertices[a] < mesh.n_owned(); ++b)
                {
                  Entry &entry = entries[places[a][b] + pack];
                  const float diffusion =
                    diffusivity * dot(cell.gradients[a], cell.gradients[b]);
                  entry.transport += cell.volume * (dot(cell.gradients[b], carrying) +
                                                    upwind * along[b] + diffusion);
                  entry.mass += cell.volume * (0.25F * upwind + (a == b ? 0.1F : 0.05F));
                }
            }
        }
    });

    inflows.resize(mesh.n_owned() * width);
    for_each_cap_value([&](std::size_t, const std::size_t place, const double flux) {
      inflows[place] -= std::min(flux, 0.);
    });
    for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
      for (std::size_t pack = 0; pack < n_packs; ++pack)
        entries[mesh.graph.position(vertex, vertex) * n_packs + pack].transport +=
          Instants::load(&inflows[(vertex * n_packs + pack) * Instants::n_lanes]);
  }

  std::vector<double>
  ScalarEquations::right_side(const CarriedScalar &scalar) const
  {
    const DistributedMesh &mesh = flow.problem.mesh;
    const TimeGrid &time = flow.problem.time;
    std::vector<double> rows(mesh.n_owned() * width);
    for_each_cap_value(
      [&](const std::size_t cap, const std::size_t place, const double flux) {
        if (flux < 0 && flow.caps[cap].is_inlet)
          rows[place] -= flux * inlet_value(scalar, flow.caps[cap]);
      });
    if (!scalar.source)
      return rows;

    mpi::collectively(mesh.communicator(), [&] {
      for_each_cell(mesh, [&](std::size_t, const Tetrahedron &vertices,
                              const CellGeometry<float> &cell) {
        const std::array<Point, 4> corners = mesh.corners(vertices);
        const Point centre = 0.25 * (corners[0] + corners[1] + corners[2] + corners[3]);
        for (unsigned int pack = 0; pack < flow.n_packs(); ++pack)
          {
            const CellValues<Instants> at_corners = flow.cell_values(vertices, pack);
            const Upwinding test = upwinding(cell, at_corners);
            const Instants squared_rate =
              shear_rate_squared(gradient(cell, at_corners.velocity));
            const Instants viscosity = flow.viscosity(squared_rate);
            for (unsigned int lane = 0, n = pack * Instants::n_lanes;
                 lane < Instants::n_lanes && n < time.n_points(); ++lane, ++n)
              {
                const double source =
                  scalar.source({centre, n * time.period() / time.n_points(),
                                 viscosity[lane] * std::sqrt(squared_rate[lane])});
                for (unsigned int a = 0; a < 4; ++a)
                  if (vertices[a] < mesh.n_owned())
                    rows[vertices[a] * width + n] +=
                      source * cell.volume *
                      (0.25 + test.tau[lane] * test.along[a][lane]);
              }
          }
      });
    });
    return rows;
  }

  template <typename Number>
  std::vector<double>
  ScalarEquations::leaving_values(const std::vector<Number> &c) const
  {
    std::vector<double> means(flow.caps.size());
    for_each_cap_value([&](const std::size_t cap, const std::size_t place,
                           const double flux) {
      if (flux > 0)
        means[cap] +=
          flux * c[place] / (flow.caps[cap].mean_outflow * flow.problem.time.n_points());
    });
    mpi::sum(flow.problem.communicator(), means);
    return means;
  }

  void
  ScalarEquations::vmult(std::vector<float> &rows, const std::vector<float> &c)
  {
    const DistributedMesh &mesh = flow.problem.mesh;
    const std::size_t n_packs = flow.n_packs();
    const std::size_t n_points = flow.problem.time.n_points();
    AssertDimension(c.size(), mesh.n_owned() * width);
    std::vector<float> rate(width);
    vectorized([&] {
      for (std::size_t vertex = 0; vertex < mesh.n_owned(); ++vertex)
        {
          std::fill(rate.begin(), rate.end(), 0);
          add_lane_product(derivative, &c[vertex * width], n_points, rate.data());
          for (std::size_t pack = 0; pack < n_packs; ++pack)
            values[vertex * n_packs + pack] = {
              Instants::load(&c[vertex * width + pack * Instants::n_lanes]),
              Instants::load(&rate[pack * Instants::n_lanes])};
        }
    });
    mesh.halo.update(values.data(), n_packs);

    rows.resize(c.size());
    vectorized([&] {
      for (std::size_t own = 0; own < mesh.n_owned() * n_packs; ++own)
        {
          // Differences keep a constant exactly, which single precision would not.
          const std::size_t vertex = own / n_packs, pack = own % n_packs;
          Instants sum =
            Instants::load(&inflows[own * Instants::n_lanes]) * values[own].value;
          for (std::size_t edge = mesh.graph.starts[vertex];
               edge < mesh.graph.starts[vertex + 1]; ++edge)
            {
              const Entry &entry = entries[edge * n_packs + pack];
              const Value &other = values[mesh.graph.neighbours[edge] * n_packs + pack];
              sum += entry.transport * (other.value - values[own].value) +
                     entry.mass * other.rate;
            }
          sum.store(&rows[own * Instants::n_lanes]);
        }
    });

    const std::vector<double> returning = leaving_values(c);
    for_each_cap_value(
      [&](const std::size_t cap, const std::size_t place, const double flux) {
        if (flux < 0 && !flow.caps[cap].is_inlet)
          rows[place] += flux * returning[cap];
      });
  }

  std::vector<ScalarEquations::Outflow>
  ScalarEquations::outflows(const CarriedScalar &scalar,
                            const std::vector<double> &c) const
  {
    const std::vector<double> leaving = leaving_values(c);
    std::vector<Outflow> result;
    for (std::size_t i = 0; i < leaving.size(); ++i)
      {
        const CarryingFlow::Cap &cap = flow.caps[i];
        const double entering = cap.is_inlet ? inlet_value(scalar, cap) : leaving[i];
        result.push_back(
          {cap.mean_outflow * leaving[i] + (cap.mean_flow - cap.mean_outflow) * entering,
           leaving[i]});
      }
    return result;
  }
} // namespace hb_ns::transport
