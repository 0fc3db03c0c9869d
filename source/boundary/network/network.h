#pragma once

#include "block.h"

#include <hb_ns/base/log.h>

namespace hb_ns::network
{
  /// A lumped circuit, in the units of its file.
  struct Network
  {
    struct Variable
    {
      std::string name;
      Kind kind;
      double initial_value = 0;
    };

    struct Column
    {
      std::string name;
      unsigned int variable;
    };

    /// A coupling block, where a 3D model joins.
    struct Port
    {
      std::string name;
      Wire wire;
      /// Whether the wire's flow is into the 3D model.
      bool feeds_model;
    };

    unsigned int
    add_variable(const std::string &name, Kind kind);

    /// Writes all blocks' equations for these values of the variables.
    void
    evaluate(double time, const std::vector<double> &values, Equations &equations) const;

    std::string file;
    std::vector<Variable> variables;
    std::vector<std::unique_ptr<Block>> blocks;
    std::vector<Column> columns;
    /// Their equations are missing.
    std::vector<Port> ports;
    bool depends_on_time = false;
    /// Empty if the file does not give it.
    std::optional<double> period;
  };

  /// Whether coupling blocks become ports, or keep the values that the file gives them.
  enum class Use
  {
    coupled,
    alone
  };

  /// Reads svZeroDSolver's JSON.
  Network
  read_network(const std::string &file, Use use, Log &log);
} // namespace hb_ns::network
