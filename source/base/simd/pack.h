#pragma once

#include <array>
#include <cmath>

namespace hb_ns
{
  /**
   * `width` numbers that share each instruction. It is built on the compiler's vector
   * types, which unlike those of SIMD libraries need no -march flag: vectorized() picks
   * the instruction set at run time, and deal.II's own types keep their width.
   */
  template <typename Scalar, unsigned int width = 32 / sizeof(Scalar)>
  struct alignas(width * sizeof(Scalar)) Pack
  {
    using Lanes [[gnu::vector_size(width * sizeof(Scalar))]] = Scalar;

    static constexpr unsigned int n_lanes = width;

    Lanes lanes;

    Pack() = default;
    Pack(const Pack &) = default;

    /// The default would let GCC copy packs, and structures of them, through memory in
    /// pieces of other sizes, on which the processor stalls.
    Pack &
    operator=(const Pack &other) // NOLINT(modernize-use-equals-default)
    {
      lanes = other.lanes;
      return *this;
    }

    static Pack
    all(const Scalar value)
    {
      return {value - Lanes{}};
    }

    /// Lanes without a value are zero.
    template <typename... Values>
    static Pack
    of(const Values... values)
    {
      return {Lanes{static_cast<Scalar>(values)...}};
    }

    Scalar
    operator[](const unsigned int lane) const
    {
      return lanes[lane];
    }

    Pack &
    operator+=(const Pack &other)
    {
      lanes += other.lanes;
      return *this;
    }

    Pack &
    operator-=(const Pack &other)
    {
      lanes -= other.lanes;
      return *this;
    }

    friend Pack
    operator+(const Pack &a, const Pack &b)
    {
      return {a.lanes + b.lanes};
    }

    friend Pack
    operator+(const Pack &a, const Scalar b)
    {
      return {a.lanes + b};
    }

    friend Pack
    operator-(const Pack &a, const Pack &b)
    {
      return {a.lanes - b.lanes};
    }

    friend Pack
    operator-(const Pack &a)
    {
      return {-a.lanes};
    }

    friend Pack
    operator*(const Pack &a, const Pack &b)
    {
      return {a.lanes * b.lanes};
    }

    friend Pack
    operator*(const Scalar a, const Pack &b)
    {
      return {a * b.lanes};
    }

    friend Pack
    operator*(const Pack &a, const Scalar b)
    {
      return {a.lanes * b};
    }

    friend Pack
    operator/(const Scalar a, const Pack &b)
    {
      return {a / b.lanes};
    }

    friend Pack
    inverse_sqrt(const Pack &a)
    {
      std::array<Scalar, width> roots;
      // Left rolled, this loop becomes one instruction.
#pragma GCC unroll 1
      for (unsigned int lane = 0; lane < width; ++lane)
        roots[lane] = std::sqrt(a[lane]);
      return 1 / load(roots.data());
    }

    friend Scalar
    sum_of_lanes(const Pack &a)
    {
      if constexpr (width == 16)
        {
          Pack<Scalar, 8> lower;
          Pack<Scalar, 8> upper;
          split(a, lower, upper);
          return sum_of_lanes(lower + upper);
        }
      else if constexpr (width == 8)
        return ((a[0] + a[4]) + (a[2] + a[6])) + ((a[1] + a[5]) + (a[3] + a[7]));
      else
        return (a[0] + a[2]) + (a[1] + a[3]);
    }

    static Pack
    load(const Scalar *const values)
    {
      using Unaligned
        [[gnu::vector_size(sizeof(Lanes)), gnu::aligned(1), gnu::may_alias]] = Scalar;
      return {*reinterpret_cast<const Unaligned *>(values)};
    }

    void
    store(Scalar *const values) const
    {
      using Unaligned
        [[gnu::vector_size(sizeof(Lanes)), gnu::aligned(1), gnu::may_alias]] = Scalar;
      *reinterpret_cast<Unaligned *>(values) = lanes;
    }
  };

  inline float
  inverse_sqrt(const float a)
  {
    return 1 / std::sqrt(a);
  }

  inline double
  inverse_sqrt(const double a)
  {
    return 1 / std::sqrt(a);
  }

  /// The lanes of `a`, followed by those of `b`, at the given places.
  template <int... places, typename Scalar, unsigned int width>
  Pack<Scalar, sizeof...(places)>
  shuffle(const Pack<Scalar, width> &a, const Pack<Scalar, width> &b)
  {
    return {__builtin_shufflevector(a.lanes, b.lanes, places...)};
  }

  /// Only for loops that vectorized() runs with AVX-512.
  template <typename Scalar>
  using WidePack = Pack<Scalar, 64 / sizeof(Scalar)>;

  inline WidePack<float>
  join(const Pack<float> &lower, const Pack<float> &upper)
  {
    return shuffle<0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15>(lower, upper);
  }

  inline WidePack<double>
  join(const Pack<double> &lower, const Pack<double> &upper)
  {
    return shuffle<0, 1, 2, 3, 4, 5, 6, 7>(lower, upper);
  }

  inline void
  split(const WidePack<float> &wide, Pack<float> &lower, Pack<float> &upper)
  {
    lower = shuffle<0, 1, 2, 3, 4, 5, 6, 7>(wide, wide);
    upper = shuffle<8, 9, 10, 11, 12, 13, 14, 15>(wide, wide);
  }

  inline void
  split(const WidePack<double> &wide, Pack<double> &lower, Pack<double> &upper)
  {
    lower = shuffle<0, 1, 2, 3>(wide, wide);
    upper = shuffle<4, 5, 6, 7>(wide, wide);
  }

  /// shuffle() within each eight lanes.
  template <int... places>
  Pack<float>
  shuffle_eights(const Pack<float> &a, const Pack<float> &b)
  {
    return shuffle<places...>(a, b);
  }

  template <int... places>
  WidePack<float>
  shuffle_eights(const WidePack<float> &a, const WidePack<float> &b)
  {
    return shuffle<(places + places / 8 * 8)..., (places + places / 8 * 8 + 8)...>(a, b);
  }

  /// Swaps rows and lanes.
  inline void
  transpose(Pack<double> *const rows)
  {
    const auto even_01 = shuffle<0, 4, 2, 6>(rows[0], rows[1]);
    const auto odd_01 = shuffle<1, 5, 3, 7>(rows[0], rows[1]);
    const auto even_23 = shuffle<0, 4, 2, 6>(rows[2], rows[3]);
    const auto odd_23 = shuffle<1, 5, 3, 7>(rows[2], rows[3]);
    rows[0] = shuffle<0, 1, 4, 5>(even_01, even_23);
    rows[1] = shuffle<0, 1, 4, 5>(odd_01, odd_23);
    rows[2] = shuffle<2, 3, 6, 7>(even_01, even_23);
    rows[3] = shuffle<2, 3, 6, 7>(odd_01, odd_23);
  }

  /// Eight rows. Each half of a WidePack is a table of its own.
  template <unsigned int width>
  void
  transpose(Pack<float, width> *const rows)
  {
    std::array<Pack<float, width>, 8> pairs;
    for (unsigned int i = 0; i < 8; i += 2)
      {
        pairs[i] = shuffle_eights<0, 8, 1, 9, 4, 12, 5, 13>(rows[i], rows[i + 1]);
        pairs[i + 1] = shuffle_eights<2, 10, 3, 11, 6, 14, 7, 15>(rows[i], rows[i + 1]);
      }
    std::array<Pack<float, width>, 8> fours;
    for (unsigned int i = 0; i < 8; i += 4)
      for (unsigned int j = 0; j < 2; ++j)
        {
          fours[i + 2 * j] =
            shuffle_eights<0, 1, 8, 9, 4, 5, 12, 13>(pairs[i + j], pairs[i + j + 2]);
          fours[i + 2 * j + 1] =
            shuffle_eights<2, 3, 10, 11, 6, 7, 14, 15>(pairs[i + j], pairs[i + j + 2]);
        }
    for (unsigned int i = 0; i < 4; ++i)
      {
        rows[i] = shuffle_eights<0, 1, 2, 3, 8, 9, 10, 11>(fours[i], fours[i + 4]);
        rows[i + 4] = shuffle_eights<4, 5, 6, 7, 12, 13, 14, 15>(fours[i], fours[i + 4]);
      }
  }

  /// The type of one lane, or the number's own type if it has no lanes.
  template <typename Number>
  struct ScalarOf
  {
    using Type = Number;
  };

  template <typename Scalar, unsigned int width>
  struct ScalarOf<Pack<Scalar, width>>
  {
    using Type = Scalar;
  };
} // namespace hb_ns
