#include "spectral/waveform_file.h"

#include <hb_ns/spectral/waveform.h>

#include <support/files.h>

using namespace hb_ns;

TEST(Waveform, TableHasTheExactSeriesOfATriangleHoweverItIsSampled)
{
  const Waveform coarse({0, 1, 2}, {0, 1, 0}, 2);
  const Waveform uneven({4, 4 + 1e-9, 4.3, 5, 5.9, 6}, {0, 1e-9, 0.3, 1, 0.1, 0}, 2);
  for (const Waveform &triangle : {coarse, uneven})
    {
      for (unsigned int k = 0; k < 40; ++k)
        {
          const double exact = k == 0 ? 0.5 : k % 2 == 0 ? 0 : -2 / (pi * pi * k * k);
          EXPECT_LT(std::abs(triangle.coefficient(k) - exact), 1e-14) << k;
        }
      EXPECT_NEAR(triangle.value(-0.25), 0.25, 1e-14);
      EXPECT_NEAR(triangle.value(10.5), 0.5, 1e-14);
    }
}

TEST(Waveform, SawtoothHasItsSeriesAndItsJump)
{
  const Waveform table({0, 3}, {0, 1}, 3);
  const Waveform function([](const double t) { return t / 3; }, 3);
  for (const Waveform &sawtooth : {table, function})
    {
      EXPECT_NEAR(sawtooth.jump(), 1, 1e-14);
      for (unsigned int k = 1; k < 10; ++k)
        EXPECT_LT(std::abs(sawtooth.coefficient(k) - Complex(0, 0.5 / (pi * k))), 1e-6);
    }
}

TEST(Waveform, TruncationIsWhatTheTimePointsMiss)
{
  const Waveform wave(
    [](const double t) { return 5 + std::sin(t) + 0.5 * std::cos(3 * t); }, 2 * pi);
  EXPECT_NEAR(wave.truncation(5), 1 / pi, 1e-5);
  EXPECT_LT(wave.truncation(7), 1e-13);
  EXPECT_NEAR(wave.truncated_value(1, 5), 5 + std::sin(1), 1e-13);
  EXPECT_NEAR(wave.magnitude(), 5, 1e-13);
}

TEST(Waveform, FileReadsTheSameWithOrWithoutHeader)
{
  const tests::TemporaryFolder folder;
  for (const std::string start : {"", "3 16\n", "Time Flow\n"})
    {
      const TimeSeries series =
        read_waveform_file(folder.write("a.flow", start + "0 1\n0.5 4\n2 1\n")).series;
      EXPECT_EQ(series.times, (std::vector<double>{0, 0.5, 2}));
      EXPECT_EQ(series.values, (std::vector<double>{1, 4, 1}));
    }
  // Its first row looks like a header, but closes the curve.
  EXPECT_EQ(read_waveform_file(folder.write("a.flow", "2 5\n3 9\n4 5\n")).series.period(),
            2);
}

TEST(Waveform, FaultyFileIsRefusedWithItsLine)
{
  const tests::TemporaryFolder folder;
  const auto refuse = [&](const std::string &text,
                          const std::vector<std::string> &words) {
    tests::expect_input_error([&] { read_waveform_file(folder.write("a.flow", text)); },
                              words);
  };
  refuse("5 16\n0 1\n1 2\n", {"a.flow", "5 points", "2 follow"});
  refuse("0 1\n0.6 2\n0.5 1\n", {"line 3", "0.5"});
  refuse("0 1 7\n1 2 7\n", {"line 1", "two"});
  refuse("0 1\n0 2\n", {"no time"});
}
