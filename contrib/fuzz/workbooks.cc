// Excel workbooks. The input holds the parts below, parted by "@", and is packed here,
// since a changed archive would fail its checksums before it reached our parser.

#include "harness.h"
#include "spectral/waveform_file.h"

#include <minizip/zip.h>

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace hb_ns;
  const std::array names{"xl/_rels/workbook.xml.rels", "xl/workbook.xml",
                         "xl/strings.xml", "xl/1.xml", "xl/2.xml"};
  const std::vector<std::string> parts = split(std::string(data, data + size), '@');
  std::filesystem::remove("q.xlsx");
  zipFile archive = zipOpen("q.xlsx", APPEND_STATUS_CREATE);
  for (std::size_t i = 0; i < std::min(parts.size(), names.size()); ++i)
    {
      zipOpenNewFileInZip(archive, names[i], nullptr, nullptr, 0, nullptr, 0, nullptr, 0,
                          0);
      zipWriteInFileInZip(archive, parts[i].data(), parts[i].size());
      zipCloseFileInZip(archive);
    }
  zipClose(archive, nullptr);
  for (const char *column : {"", "b!2"})
    fuzz::may_refuse([&] {
      for (const double value :
           read_waveform_file("q.xlsx", {dimensions::flow, column}).series.values)
        fuzz::require_finite(value);
    });
  return 0;
}
