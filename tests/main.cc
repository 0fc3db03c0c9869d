#include "base/parallel/guest.h"

#include <hb_ns/base/mpi.h>

#include <gtest/gtest.h>

int
main(int argc, char **argv)
{
  const hb_ns::mpi::Session session(argc, argv);
  const hb_ns::SingleThread single_thread;
  testing::InitGoogleTest(&argc, argv);
  const int status = RUN_ALL_TESTS();

  // CTest shows status 77 as skipped.
  const testing::UnitTest &tests = *testing::UnitTest::GetInstance();
  const bool all_skipped =
    tests.skipped_test_count() > 0 && tests.successful_test_count() == 0;
  return status == 0 && all_skipped ? 77 : status;
}
