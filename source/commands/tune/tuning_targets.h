#pragma once

#include "study/case.h"
#include "tuning_model.h"

namespace hb_ns
{
  /// The file of measurements to tune to, checked against a case. Only the first rank has
  /// it.
  struct TuningTargets
  {
    TuningTargets(const std::string &file, const Case &run);

    /// The rcr subsections' names and faces.
    std::vector<std::string> names;
    std::vector<std::vector<unsigned int>> faces;
    /// The values that they have in the case.
    std::vector<WindkesselValues> windkessels;

    /// The names of the elastic walls' subsections.
    std::vector<std::string> walls;
    unsigned int pressure_face = 0;
    Measurements values;
    double tolerance = 0;

  private:
    void
    find_windkessels(const Case &run);

    void
    read_splits(Section &section, const Case &run);

    void
    choose_pressure_face(const Section &section, const Case &run);
  };
} // namespace hb_ns
