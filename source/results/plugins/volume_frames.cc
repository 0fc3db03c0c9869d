#include "faces.h"
#include "results/files/vtu.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    class VolumeFrames : public Result
    {
    public:
      static Entries
      entries()
      {
        return {{"Vorticity", "false", "Adds the vorticity to the volume frames."},
                {"Q criterion", "false",
                 "Adds the Q criterion, positive in vortices, to the volume frames."}};
      }

      explicit VolumeFrames(const ResultInput &input)
        : n_frames(frames_per_period(input.section))
        , with_vorticity(input.section.boolean("Vorticity"))
        , with_q_criterion(input.section.boolean("Q criterion"))
      {
        if (n_frames == 0 && (with_vorticity || with_q_criterion))
          input.section.reject(
            with_vorticity ? "Vorticity" : "Q criterion",
            "It is written with the frames. Set 'Frames per period' above 0.");
      }

      void
      evaluate(ResultOutput &output) const override
      {
        if (n_frames == 0)
          return;
        add_frames(
          "solution", n_frames, output.fields().outline().flow.period,
          [&](const std::string &file, const double time) {
            output.fields().add_volume_file(
              file, {VolumeView::Kind::instant, time, with_vorticity, with_q_criterion});
          },
          output);
      }

    private:
      unsigned int n_frames;
      bool with_vorticity;
      bool with_q_criterion;
    };

    const bool registered_frames = ResultPlugins::add<VolumeFrames>(
      "volume frames",
      "solution.pvd: velocity and pressure over one period, for ParaView.");
  } // namespace
} // namespace hb_ns
