// Waveforms as tables, OpenFOAM tables and Fourier coefficients, and their beats.

#include "base/text/text_file.h"
#include "harness.h"
#include "spectral/beats.h"
#include "spectral/waveform_file.h"

#include <algorithm>

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace hb_ns;
  for (const char *column : {"", "3"})
    fuzz::may_refuse([&] {
      const WaveformFile content = parse_waveform(decode_text({data, data + size}, "q"),
                                                  "q", {dimensions::flow, column});
      const TimeSeries &series = content.series;
      if (series.times.empty() == content.fourier.coefficients.empty() ||
          !std::is_sorted(series.times.begin(), series.times.end()))
        std::abort();
      std::for_each(series.values.begin(), series.values.end(), fuzz::require_finite);
      for (const std::string &unit : {content.time_unit, content.value_unit})
        if (!unit.empty() && unit != "%" && !dimension_of(unit))
          std::abort();
      if (series.is_constant())
        return;
      one_beat(series, 1);
      if (const auto period = shorter_period(series))
        one_beat(series, *period);
    });
  return 0;
}
