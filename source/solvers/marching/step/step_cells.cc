// CMakeLists.txt lets the compiler drop products with zero in this file. That turns the
// weak form of one shape function into the few terms that a matrix entry has.
#include "step_cells.h"

#include "base/large_array.h"
#include "base/simd/vectorized.h"
#include "discretization/lanes.h"
#include "equations/cell_integral.h"
#include "equations/viscosity_at.h"

namespace hb_ns::marching
{
  namespace
  {

    /// The matrix has only the stress mu grad u. Where viscosity varies, the rest is
    /// extrapolated, which is stable if the matrix is that much too stiff.
    constexpr float stiffening = 1.5F;

    template <typename Floats>
    AtCorners<Floats>
    lagging_times(AtCorners<Floats> tau, const float inverse_step)
    {
      for (Floats &time : tau)
        time = time * (1.F / (inverse_step * time + 1.F));
      return tau;
    }

    template <typename Lanes>
    auto
    read_subscale(const Lanes &lanes,
                  const std::vector<Pack<float>> &packs,
                  const unsigned int q)
    {
      const auto at = [&](const unsigned int d) {
        return read_slot(lanes, packs, {StepCells::subscales_per_cell, 3 * q + d});
      };
      return Vector3<decltype(at(0))>{{at(0), at(1), at(2)}};
    }

    /// What a cell's rows make of one shape function, as the numbers of a StepCoupling.
    template <unsigned int b, typename Floats, typename Form>
    AtCorners<std::array<Floats, 8>>
    column_of(const Form &form, const float rate)
    {
      const auto of_velocity = [&](const unsigned int d) {
        CellValues<Floats> shape{};
        shape.velocity[b][d] = Floats::all(1);
        shape.acceleration[b][d] = Floats::all(rate);
        return form(shape);
      };
      CellValues<Floats> shape{};
      shape.pressure[b] = Floats::all(1);
      const CellValues<Floats> p = form(shape);
      const CellValues<Floats> u = of_velocity(0);
      const CellValues<Floats> v = of_velocity(1);
      const CellValues<Floats> w = of_velocity(2);

      const auto row = [&](const unsigned int a) {
        return std::array<Floats, 8>{p.velocity[a][0], p.velocity[a][1], p.velocity[a][2],
                                     p.pressure[a],    u.pressure[a],    v.pressure[a],
                                     w.pressure[a],    u.velocity[a][0]};
      };
      return {row(0), row(1), row(2), row(3)};
    }

    /// The numbers of a cell's couplings, by column and row.
    template <typename Floats>
    using CellMatrix = AtCorners<AtCorners<std::array<Floats, 8>>>;

    template <typename Places>
    void
    add_lane(const CellLanes<float> &lanes,
             const Pack<float> &numbers,
             const Places &place_in,
             multigrid::StepCoupling *const couplings)
    {
      couplings[place_in(lanes.slot)].numbers += numbers;
    }

    template <typename Places>
    void
    add_lane(const PairOfLanes<CellLanes<float>> &lanes,
             const WidePack<float> &numbers,
             const Places &place_in,
             multigrid::StepCoupling *const couplings)
    {
      Pack<float> lower;
      Pack<float> upper;
      split(numbers, lower, upper);
      add_lane(lanes.first, lower, place_in, couplings);
      add_lane(lanes.second, upper, place_in, couplings);
    }

    template <typename Lanes, typename Floats, typename Places>
    void
    add_matrix(const Lanes &lanes,
               const CellMatrix<Floats> &matrix,
               const Places &places,
               multigrid::StepCoupling *const couplings)
    {
      // Unrolled, the loop over the cells would outgrow the cache of instructions.
#pragma GCC unroll 1
      for (unsigned int pair = 0; pair < 16; ++pair)
        {
          std::array<Floats, 8> by_lane;
#pragma GCC unroll 8
          for (unsigned int i = 0; i < 8; ++i)
            by_lane[i] = matrix[pair / 4][pair % 4][i];
          transpose(by_lane.data());
#pragma GCC unroll 8
          for (unsigned int lane = 0; lane < 8; ++lane)
            add_lane(
              lanes, by_lane[lane],
              [&](const std::size_t slot) { return places[slot][pair][lane]; },
              couplings);
        }
    }

  } // namespace

  StepCells::StepCells(const Discretization &space)
    : space(space)
    , cells(space.mesh)
  {
    const DistributedMesh &mesh = space.mesh;
    const std::size_t n_slots = cells.batches.size();

    resize_large(places, n_slots);
    resize_large(subscale_packs, n_slots * subscales_per_cell);
    viscosities.assign(n_slots, Pack<float>::all(space.constants.viscosity));

    reaches.resize(n_slots);
    unsigned int reach = 0;

    for (std::size_t i = 0; i < n_slots * n_lanes; ++i)
      {
        const std::size_t slot = i / n_lanes;
        const unsigned int lane = i % n_lanes;
        const Tetrahedron &cell = cells.batches[slot][lane];

        for (unsigned int a = 0; a < 4; ++a)
          for (unsigned int b = 0; b < 4; ++b)
            places[slot][4 * b + a][lane] = cell[a] < mesh.n_owned()
                                              ? mesh.graph.position(cell[a], cell[b])
                                              : mesh.graph.neighbours.size();
        for (const unsigned int vertex : cell)
          if (vertex < mesh.n_owned())
            reach = std::max(reach, mesh.graph.starts[vertex + 1]);
        reaches[slot] = reach;
      }
  }

  template <typename Then>
  void
  StepCells::integrate(const PackedFields<float> &values,
                       const StepSize &step,
                       PackedFields<float> &rows,
                       const Then &then)
  {
    const FormConstants<float> constants = space.constants.as<float>();
    const float inverse_step = 1 / step.length;
    const bool is_newtonian = space.rheology() == Rheology::newtonian;
    if (!is_newtonian)
      cells.loop([&](const auto &cell, const auto &lanes) {
        const auto squared =
          shear_rate_squared(gradient(cell, lanes.read(values).velocity));
        write_slot(lanes, viscosity_at(*space.fluid.viscosity, squared), viscosities);
      });

    cells.loop([&](const auto &cell, const auto &lanes) {
      using Floats = decltype(cell.volume);
      prefetch_slots(subscale_packs, subscales_per_cell, last_slot(lanes));
      const CellValues<Floats> at_corners = lanes.read(values);
      const auto &advection = at_corners.velocity;
      const Floats viscosity = read_slot(lanes, viscosities);
      const AtCorners<Floats> tau = lagging_times(
        stabilization_times(cell, advection, viscosity, constants), inverse_step);

      const auto subscale = [&](const unsigned int q, const Vector3<Floats> &l) {
        return tau[q] * (l + inverse_step * read_subscale(lanes, subscale_packs, q));
      };
      if (is_newtonian)
        lanes.add(integrate_cell<Rheology::newtonian>(cell, at_corners, advection,
                                                      viscosity, subscale, constants),
                  rows);
      else
        lanes.add(integrate_cell<Rheology::variable>(cell, at_corners, advection,
                                                     viscosity, subscale, constants),
                  rows);
      then(cell, lanes, advection, viscosity, tau);
    });
  }

  void
  StepCells::add_rows(const PackedFields<float> &values,
                      const StepSize &step,
                      PackedFields<float> &rows)
  {
    integrate(values, step, rows, [](const auto &...) {});
  }

  void
  StepCells::assemble(const PackedFields<float> &values,
                      const StepSize &step,
                      PackedFields<float> &rows,
                      multigrid::StepCoupling *const couplings)
  {
    const FormConstants<float> constants = space.constants.as<float>();
    const float rate = step.rate;
    const float stiffness = space.rheology() == Rheology::newtonian ? 1 : stiffening;
    std::size_t n_cleared = 0;
    integrate(
      values, step, rows,
      [&](const auto &cell, const auto &lanes, const auto &advection,
          const auto &viscosity, const auto &tau) {
        using Floats = decltype(cell.volume);
        // Clearing the rows just before they are needed brings them into the cache.
        const std::size_t slot = last_slot(lanes);
        std::fill(couplings + n_cleared, couplings + reaches[slot],
                  multigrid::StepCoupling{});
        n_cleared = reaches[slot];
        prefetch_slots(places, 1, slot);

        const auto linear_form = [&](const CellValues<Floats> &shape) {
          return integrate_cell<Rheology::newtonian>(
            cell, shape, advection, stiffness * viscosity,
            [&](const unsigned int q, const Vector3<Floats> &l) { return tau[q] * l; },
            constants);
        };
        add_matrix(lanes,
                   CellMatrix<Floats>{column_of<0, Floats>(linear_form, rate),
                                      column_of<1, Floats>(linear_form, rate),
                                      column_of<2, Floats>(linear_form, rate),
                                      column_of<3, Floats>(linear_form, rate)},
                   places, couplings);
      });
  }

  void
  StepCells::advance_subscales(const PackedFields<float> &values,
                               const double step_length)
  {
    const FormConstants<float> constants = space.constants.as<float>();
    const float inverse_step = 1 / step_length;
    cells.loop([&](const auto &cell, const auto &lanes) {
      using Floats = decltype(cell.volume);
      prefetch_slots(subscale_packs, subscales_per_cell, last_slot(lanes));
      const CellValues<Floats> at_corners = lanes.read(values);
      const Floats viscosity = read_slot(lanes, viscosities);
      const AtCorners<Floats> tau = lagging_times(
        stabilization_times(cell, at_corners.velocity, viscosity, constants),
        inverse_step);
      const auto advance = [&](const unsigned int q, const Vector3<Floats> &l) {
        const Vector3<Floats> s =
          tau[q] * (l + inverse_step * read_subscale(lanes, subscale_packs, q));
#pragma GCC unroll 3
        for (unsigned int d = 0; d < 3; ++d)
          write_slot(lanes, s[d], subscale_packs, {subscales_per_cell, 3 * q + d});
        return s;
      };
      integrate_cell<Rheology::newtonian>(cell, at_corners, at_corners.velocity,
                                          viscosity, advance, constants);
    });
  }

  std::vector<float>
  StepCells::subscales() const
  {
    std::vector<float> by_cell;
    for (std::size_t cell = 0; cell < space.mesh.cells.size(); ++cell)
      for (unsigned int i = 0; i < subscales_per_cell; ++i)
        by_cell.push_back(
          subscale_packs[cell / n_lanes * subscales_per_cell + i][cell % n_lanes]);
    return by_cell;
  }

  void
  StepCells::set_subscales(const std::vector<float> &by_cell)
  {
    for (std::size_t cell = 0; cell < space.mesh.cells.size(); ++cell)
      for (unsigned int i = 0; i < subscales_per_cell; ++i)
        subscale_packs[cell / n_lanes * subscales_per_cell + i].lanes[cell % n_lanes] =
          by_cell.at(cell * subscales_per_cell + i);
  }
} // namespace hb_ns::marching
