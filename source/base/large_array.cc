#include <hb_ns/base/large_array.h>

#include <sys/mman.h>

#include <memory>

namespace hb_ns
{
  void
  advise_huge_pages([[maybe_unused]] void *start, [[maybe_unused]] std::size_t n_bytes)
  {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t huge_page = std::size_t{2} << 20;
    if (std::align(huge_page, huge_page, start, n_bytes) != nullptr)
      madvise(start, n_bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
  }
} // namespace hb_ns
