#pragma once

#include "base/parallel/guest.h"
#include "base/text/scratch_folder.h"
#include "case.h"

namespace hb_ns
{
  /// A run's results in memory, the same on every rank.
  struct Outcome
  {
    HeldFiles files;
    /// As in a checkpoint; empty unless they were asked for.
    std::vector<Point> points;
    std::vector<Tetrahedron> cells;
    std::vector<Complex> coefficients;
  };

  /// A case that is solved again and again, each time on the mesh and from the flow that
  /// it has. Every function is collective.
  class LivingCase
  {
  public:
    struct Request
    {
      Section parameters;
      /// If not empty, it tells the content of Mesh/File, wherever that lies.
      std::string mesh_name;
      /// These two may be empty.
      std::string output, restart;
      unsigned int n_groups = 1;
      bool with_volume = true;
    };

    explicit LivingCase(MPI_Comm communicator)
      : communicator(communicator)
    {
    }

    /// After an Interrupted, the same request goes on from where this one was.
    Outcome
    solve(const Request &request);

    /// Returns the warnings.
    std::vector<std::string>
    validate(const Section &parameters);

  private:
    Section
    parameters_for(const Request &request, bool goes_on);

    void
    forget_mesh_unless_it_serves(const Request &request);

    void
    start(Case &own, const Request &request, bool is_unchanged);

    /// Whether it has come to its end or not.
    void
    keep_work_of(Case &own, std::size_t n_cells_before);

    OwnCommunicator communicator;
    std::shared_ptr<Geometry> geometry;
    SavedState state;
    /// Tells what the mesh was made from.
    std::string mesh_input;
    /// Of the last request: a checksum of its parameters, and its folder.
    std::string settings, output;
    bool was_interrupted = false;
    /// Whether the run that made the mesh has been content with it.
    bool is_mesh_final = false;
    /// Without an output folder, samples and the picture of a fault go here. On the first
    /// rank.
    std::optional<ScratchFolder> scratch;
  };
} // namespace hb_ns
