#include "vectorized.h"

#include <cstdlib>

namespace hb_ns
{
  InstructionSet
  instruction_set()
  {
    static const InstructionSet best = [] {
#ifdef __x86_64__
      if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
          std::getenv("HB_NS_NO_AVX2") == nullptr)
        return __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                   std::getenv("HB_NS_NO_AVX512") == nullptr
                 ? InstructionSet::avx512
                 : InstructionSet::avx2;
#endif
      return InstructionSet::portable;
    }();
    return best;
  }
} // namespace hb_ns
