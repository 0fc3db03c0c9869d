#include "spectral/time_grid.h"

#include <gtest/gtest.h>

using namespace hb_ns;

TEST(TimeGrid, CouplingOperatorIsSkew)
{
  for (unsigned int size = 1; size <= 33; size += 2)
    {
      const TimeGrid grid(0.7, size);
      std::vector<std::vector<double>> columns(size, std::vector<double>(size));
      for (unsigned int n = 0; n < size; ++n)
        {
          columns[n][n] = 1;
          grid.differentiate(columns[n].data(), columns[n].data());
        }
      for (unsigned int m = 0; m < size; ++m)
        for (unsigned int n = 0; n < size; ++n)
          ASSERT_NEAR(columns[m][n], -columns[n][m], 1e-12) << "N = " << size;
    }
}

TEST(TimeGrid, DifferentiatesEveryResolvedHarmonicExactly)
{
  for (unsigned int size = 1; size <= 33; size += 2)
    for (unsigned int k = 0; 2 * k < size; ++k)
      {
        const double period = 0.7;
        const auto angle = [&](const unsigned int n) {
          return 2 * pi * k * n / size + 0.3;
        };
        std::vector<double> values(size);
        for (unsigned int n = 0; n < size; ++n)
          values[n] = std::sin(angle(n));
        TimeGrid(period, size).differentiate(values.data(), values.data());
        for (unsigned int n = 0; n < size; ++n)
          ASSERT_NEAR(values[n], 2 * pi * k / period * std::cos(angle(n)), 1e-10);
      }
}
