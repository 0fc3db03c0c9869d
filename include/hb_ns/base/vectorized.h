#pragma once

namespace hb_ns
{
  enum class InstructionSet
  {
    portable,
    avx2,
    avx512
  };

  /// The best that the processor has. HB_NS_NO_AVX512 and HB_NS_NO_AVX2 hold it back.
  InstructionSet
  instruction_set();

  namespace internal
  {
#ifdef __x86_64__
    template <typename Loop>
    [[gnu::target("avx2,fma"), gnu::flatten]] void
    run_with_avx2(const Loop &loop)
    {
      loop();
    }

    /// Packs keep their width: the gain is in twice as many registers.
    template <typename Loop>
    [[gnu::target("avx2,fma,avx512f,avx512vl,avx512dq"), gnu::flatten]] void
    run_with_avx512(const Loop &loop)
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
   * processor has. Code outside such loops stays portable. AVX-512 helps only a loop that
   * runs out of registers, so the others are not compiled for it.
   */
  template <InstructionSet best = InstructionSet::avx2, typename Loop>
  void
  vectorized(const Loop &loop)
  {
#ifdef __x86_64__
    if constexpr (best == InstructionSet::avx512)
      if (instruction_set() == InstructionSet::avx512)
        return internal::run_with_avx512(loop);
    if (instruction_set() != InstructionSet::portable)
      return internal::run_with_avx2(loop);
#endif
    internal::run_portably(loop);
  }
} // namespace hb_ns
