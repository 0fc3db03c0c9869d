#include "network_term.h"

#include "equations/state.h"

namespace hb_ns
{
  void
  NetworkTerm::respond(FlowModel &model,
                       Discretization &space,
                       std::vector<double> &state)
  {
    const unsigned int n_points = space.n_points;
    std::vector<FaceSamples> faces = face_samples(model, space, state);
    std::vector<Point> velocities;
    mpi::on_root(space.communicator(), [&] {
      // An outlet's law is for its traction, which is not quite its mean pressure.
      for (unsigned int i = 0; i < space.n_outlets; ++i)
        std::copy_n(&state[space.outlet_index(i)], n_points,
                    faces[space.outlets[i].face].pressure.begin());
      std::vector<CapSignals> signals;
      for (const unsigned int face : model.conditions->caps())
        {
          for (unsigned int n = 0; n < n_points; ++n)
            faces[face].pressure[n] += space.pressure_level[n];
          signals.push_back(
            {harmonics_of(faces[face].flow), harmonics_of(faces[face].pressure)});
        }
      model.exchange(signals);

      const TimeGrid time(model.period, n_points);
      velocities = model.driven_velocities(time);
      for (const unsigned int i : numbers)
        {
          OutletEquation &outlet = space.outlets[i];
          std::vector<Complex> source(space.n_harmonics());
          for (unsigned int k = 0; k < source.size(); ++k)
            source[k] = model.conditions->outlet(outlet.face).source(k);
          time.to_values(source.data(), outlet.source.data());
          for (unsigned int n = 0; n < n_points; ++n)
            outlet.source[n] -= space.pressure_level[n];
        }
    });
    for (const unsigned int i : numbers)
      mpi::broadcast(space.communicator(), space.outlets[i].source);
    space.prescribe(velocities, state);
  }
} // namespace hb_ns
