#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/base/registry.h>
#include <hb_ns/spectral/waveform.h>

namespace hb_ns
{
  enum class FaceRole
  {
    wall,
    velocity,
    outlet,
    section
  };

  /// Three entries that give one function of time in three ways.
  struct WaveformEntries
  {
    /// The entry for a constant or an expression, such as "Distal pressure".
    std::string formula;
    /// The entry for a file of times and values.
    std::string file;
    /// The entry for such rows within the parameter file.
    std::string table;
    Dimension dimension;
    std::string description;
    /// The formula's default; empty if the user must give one of the three.
    std::string default_value;

    /// `entries`, followed by these three.
    Entries
    after(Entries entries) const;
  };

  /// The pressure downstream of an outlet model, 0 by default.
  WaveformEntries
  distal_pressure_entries();

  /// What a condition's constructor reads: its subsection, for one of its faces.
  class ConditionInput
  {
  public:
    virtual ~ConditionInput() = default;

    virtual const Section &
    section() const = 0;

    virtual const Units &
    units() const = 0;

    virtual double
    period() const = 0;

    virtual Log &
    log() = 0;

    /// This face's part of a total, as the entry `Shared by` asks; 1 without it.
    virtual double
    share() = 0;

    virtual Waveform
    waveform(const WaveformEntries &entries) = 0;

    /// Declares that data in `file` have this period, and refuses it if it differs.
    virtual void
    require_period(double period, const std::string &file) = 0;

    /// Adds data that were read in another way to the log and the report.
    virtual void
    record(const std::string &entry,
           const Dimension &dimension,
           const Waveform &data) = 0;

    /// This face's resistance, from an entry that may hold a total.
    double
    resistance(const std::string &entry);

    /// This face's capacitance, from an entry that may hold a total.
    double
    capacitance(const std::string &entry);
  };

  /// The condition on one face. Derive an outlet from OutletModel or Circuit.
  class Condition
  {
  public:
    virtual ~Condition() = default;

    virtual FaceRole
    role() const = 0;

    /// A remark for the face's line in the log, for a run with N time points.
    virtual std::string
    describe(unsigned int /*n_time_points*/, Log & /*warnings*/) const
    {
      return "";
    }
  };

  /// The values of the entry `Type`.
  using Conditions = Registry<Condition, ConditionInput &>;
} // namespace hb_ns
