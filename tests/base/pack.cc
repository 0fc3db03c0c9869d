#include "base/simd/pack.h"

#include <gtest/gtest.h>

using namespace hb_ns;

TEST(Packs, SumsTakeEveryLane)
{
  const auto doubles = Pack<double>::of(1, 2, 4, 8);
  const auto floats = Pack<float>::of(1, 2, 4, 8, 16, 32, 64, 128);
  EXPECT_EQ(sum_of_lanes(doubles), 15);
  EXPECT_EQ(sum_of_lanes(join(doubles, 16. * doubles)), 255);
  EXPECT_EQ(sum_of_lanes(floats), 255);
  EXPECT_EQ(sum_of_lanes(join(floats, 256.F * floats)), 65535);
}
