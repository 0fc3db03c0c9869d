// The headers and voxels of NIfTI, NRRD and MetaImage files, and the mask that they hold.
#include "harness.h"
#include "mesh/image/image_header.h"
#include "mesh/image/mask.h"

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace hb_ns;
  const std::string file = "image";
  std::ofstream(file, std::ios::binary) << std::string(data, data + size);
  fuzz::may_refuse([&] {
    const ImageHeader header = fuzz::format() == "nifti"  ? read_nifti_header(file)
                               : fuzz::format() == "nrrd" ? read_nrrd_header(file)
                                                          : read_meta_header(file);
    // Another file could lie anywhere.
    if (header.data_file != file)
      return;
    const Image image = read_voxels(header, file);
    if (image.values.size() != image.grid.n_voxels())
      std::abort();
    fuzz::require_finite(norm(image.grid.place_of({{1, 1, 1}})));
    Log log;
    Mask mask(image, lumen_of(image, {}, log));
    clean(mask, image, log);
  });
  return 0;
}
