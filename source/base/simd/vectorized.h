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
#ifdef DEBUG
    // With assertions and sanitizers, flattened loops would take many minutes to compile.
    // These run the same code, wide packs too, with portable instructions.
    constexpr auto run_portably = [](const auto &loop) {
      loop();
    };
    constexpr auto run_with_avx2 = run_portably;
    constexpr auto run_with_avx512 = run_portably;
#else
#  ifdef __x86_64__
    template <typename Loop>
    [[gnu::target("avx2,fma"), gnu::flatten]] void
    run_with_avx2(const Loop &loop)
    {
      loop();
    }

    template <typename Loop>
    [[gnu::target("avx2,fma,avx512f,avx512vl,avx512dq"), gnu::flatten]] void
    run_with_avx512(const Loop &loop)
    {
      loop();
    }
#  endif

    template <typename Loop>
    [[gnu::flatten, gnu::noinline]] void
    run_portably(const Loop &loop)
    {
      loop();
    }
#endif
  } // namespace internal

  /**
   * Runs `loop`, inlined with all that it calls, with AVX2 if this processor has it. Code
   * outside such loops stays portable.
   */
  template <typename Loop>
  void
  vectorized(const Loop &loop)
  {
#ifdef __x86_64__
    if (instruction_set() != InstructionSet::portable)
      return internal::run_with_avx2(loop);
#endif
    internal::run_portably(loop);
  }

  /**
   * Runs `loop_for_avx512` instead where it can. That pays if it uses WidePack, or is the
   * same loop and runs out of AVX2's registers.
   */
  template <typename Loop, typename LoopForAvx512>
  void
  vectorized(const Loop &loop, [[maybe_unused]] const LoopForAvx512 &loop_for_avx512)
  {
#ifdef __x86_64__
    if (instruction_set() == InstructionSet::avx512)
      return internal::run_with_avx512(loop_for_avx512);
#endif
    vectorized(loop);
  }
} // namespace hb_ns
