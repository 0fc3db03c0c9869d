#pragma once

#include "archive.h"
#include "equations/flow_model.h"

namespace hb_ns::marching
{
  /// Rows of floats that are padded to a multiple of this are multiplied fastest.
  inline constexpr std::size_t row_multiple = 32;

  /// The entry of a matrix in a row and column is at row * row_stride + column *
  /// column_stride.
  struct StridedMatrix
  {
    const float *entries;
    std::size_t n_rows;
    std::size_t n_columns;
    std::size_t row_stride;
    std::size_t column_stride;
  };

  /// sums += left * right, whose rows are `width` long.
  void
  add_product(const StridedMatrix &left,
              const float *right,
              std::size_t width,
              float *sums);

  /// This rank's part of one cycle, or of the phase average of several.
  struct CycleSeries
  {
    unsigned int
    n_harmonics() const;

    /// The floats of one series: real and imaginary parts by turns, and padding.
    std::size_t
    width() const;

    /// Goes the given `share` of the way to another cycle.
    void
    move_towards(const CycleSeries &other, double share);

    /// Flow and mean pressure at each step, by face; none for a wall.
    std::vector<FaceSamples>
    face_samples(const FlowModel &model) const;

    /// `fixed` are the vertices of the reactions.
    void
    set_fields(const FlowModel &model,
               const std::vector<unsigned int> &fixed,
               Solution &solution) const;

    PeriodicField
    flow_field(const FlowModel &model) const;

    void
    transfer(Archive &archive,
             const std::string &name,
             const DistributedMesh &mesh,
             const std::vector<unsigned int> &fixed);

    /// 0 if there is no cycle.
    unsigned int n_steps = 0;
    /// By owned vertex and component, without the pressure's level.
    std::vector<float> flow;
    /// By fixed vertex and component, likewise.
    std::vector<float> reactions;
    /// By step from t = 0.
    std::vector<double> levels;
    /// By step and face, the flow and the mean pressure. Summed over the ranks.
    std::vector<double> faces;
  };
} // namespace hb_ns::marching
