#pragma once

#include "condition_reader.h"

namespace hb_ns
{
  /// The smallest jump, as a share of the range, that is more than rounding.
  inline constexpr double noticeable_jump = 1e-3;

  /// The waveform of the entry `entries.file`, in the case's units and over its period.
  /// `area` is that of the face, for the advice on a velocity.
  Waveform
  file_waveform(ConditionReader &reader,
                const WaveformEntries &entries,
                const std::string &column_entry,
                double area);
} // namespace hb_ns
