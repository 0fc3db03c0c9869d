#include "quantities/faces.h"

#include <gtest/gtest.h>

using namespace hb_ns;

TEST(MainInlet, HasTheLargestMeanInflowOrElseIsTheFirstPrescribedOne)
{
  const std::vector<FaceRole> roles{FaceRole::wall, FaceRole::outlet, FaceRole::velocity,
                                    FaceRole::velocity, FaceRole::section};
  EXPECT_EQ(main_inlet(roles, {{0, 0}, {5, 5}, {-2, 2}, {-3, 3}, {-5, 5}}), 3U);
  EXPECT_EQ(main_inlet(roles, {{0, 0}, {-5, 5}, {2, 2}, {3, 3}, {5, 5}}), 1U);
  // Round-off decides nothing.
  EXPECT_EQ(main_inlet(roles, {{0, 0}, {4, 4}, {-2, 2}, {-2.0001, 2}, {4, 4}}), 2U);
  EXPECT_EQ(main_inlet(roles, {{0, 0}, {-0.01, 5}, {0.01, 2}, {0, 3}, {0, 5}}), 2U);
  EXPECT_FALSE(main_inlet({FaceRole::wall}, {{0, 0}}));
}
