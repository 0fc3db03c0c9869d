#pragma once

#include "base/text/columns.h"
#include "waveform_file.h"

namespace hb_ns
{
  /// Nothing if the table holds no Fourier coefficients.
  std::optional<WaveformFile>
  read_fourier_rows(const ColumnTable &table);
} // namespace hb_ns
