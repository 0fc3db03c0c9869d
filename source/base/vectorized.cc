#include <hb_ns/base/vectorized.h>

#include <cstdlib>

namespace hb_ns
{
  bool
  use_avx2()
  {
#ifdef __x86_64__
    static const bool available = __builtin_cpu_supports("avx2") &&
                                  __builtin_cpu_supports("fma") &&
                                  std::getenv("HB_NS_NO_AVX2") == nullptr;
    return available;
#else
    return false;
#endif
  }
} // namespace hb_ns
