#pragma once

namespace hb_ns
{
  /// Whether the processor has AVX2 and FMA, unless HB_NS_NO_AVX2 is set.
  bool
  use_avx2();

  namespace internal
  {
#ifdef __x86_64__
    template <typename Loop>
    [[gnu::target("avx2,fma,avx512f,avx512vl,avx512dq,avx512bw,prefer-vector-width=256"),
      gnu::flatten]] void
    run_with_avx2(const Loop &loop)
    {
      loop();
    }
#endif

    template <typename Loop>
    [[gnu::flatten, gnu::noinline]] void
    run_portably(const Loop &loop)
    {
      loop();
    }
  } // namespace internal

  /**
   * Runs `loop`, inlined with all that it calls, on the best instructions that this
   * processor has. Code outside such loops stays portable.
   */
  template <typename Loop>
  void
  vectorized(const Loop &loop)
  {
#ifdef __x86_64__
    if (use_avx2())
      return internal::run_with_avx2(loop);
#endif
    internal::run_portably(loop);
  }
} // namespace hb_ns
