#pragma once

#include "carrying_flow.h"

#include <hb_ns/transport/scalar.h>

namespace hb_ns::transport
{
  /// A real matrix from instants to lanes, by pack of rows and then column.
  using LaneMatrix = std::vector<Instants>;

  /// Adds `matrix` times `n_columns` values to whole packs of sums.
  inline void
  add_lane_product(const LaneMatrix &matrix,
                   const float *const values,
                   const std::size_t n_columns,
                   float *const sums)
  {
    for (std::size_t first = 0; first < matrix.size(); first += n_columns)
      {
        float *const target = sums + first / n_columns * Instants::n_lanes;
        Instants sum = Instants::load(target);
        for (std::size_t column = 0; column < n_columns; ++column)
          sum += values[column] * matrix[first + column];
        sum.store(target);
      }
  }

  /**
   * Advection and diffusion at N instants, with streamline upwinding:
   *
   *     (w + tau u . grad w, H c + u . grad c - f) + (grad w, D grad c) - (w, min(u . n,
   * 0) (c - c_outside)) on caps.
   *
   * u has the flow's subscale taken off. It then has no divergence against linear
   * functions, so that these equations keep both a constant and the scalar's total.
   *
   * A vector holds whole packs of instants for each owned vertex.
   */
  class ScalarEquations
  {
  public:
    /// How two vertices couple at a pack of instants.
    struct Entry
    {
      Instants transport;
      Instants mass;
    };

    ScalarEquations(const CarryingFlow &flow, double diffusivity);

    std::vector<double>
    right_side(const CarriedScalar &scalar) const;

    void
    vmult(std::vector<float> &rows, const std::vector<float> &c);

    /// What leaves by each cap, as its mean flux and the mean value that this has.
    struct Outflow
    {
      double net_flux;
      double mean_value;
    };

    std::vector<Outflow>
    outflows(const CarriedScalar &scalar, const std::vector<double> &c) const;

    const CarryingFlow &flow;
    const double diffusivity;
    /// The floats of a vertex.
    const std::size_t width;
    /// H.
    const LaneMatrix derivative;
    /// On the mesh's graph, by edge and then pack. The caps' inflow is on the diagonal.
    std::vector<Entry> entries;

  private:
    struct Value
    {
      Instants value;
      Instants rate;
    };

    /// In one cell: u at the corners, its mean times each shape gradient, and tau.
    struct Upwinding
    {
      AtCorners<Vector3<Instants>> velocity;
      AtCorners<Instants> along;
      Instants tau;
    };

    Upwinding
    upwinding(const CellGeometry<float> &cell, const CellValues<Instants> &values) const;

    /// Calls `body(cap's number, place in a vector, outward flux)`.
    template <typename Body>
    void
    for_each_cap_value(const Body &body) const;

    /// The mean of what leaves by each cap, weighted by flow.
    template <typename Number>
    std::vector<double>
    leaving_values(const std::vector<Number> &c) const;

    /// What enters by the caps, as a vector.
    std::vector<float> inflows;
    /// c and H c, by owned or ghost vertex and pack.
    std::vector<Value> values;
  };
} // namespace hb_ns::transport
