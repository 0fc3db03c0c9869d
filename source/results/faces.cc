#include "faces.h"

#include <algorithm>

namespace hb_ns
{
  Patch
  joined_faces(const ResultInput &input, const std::vector<FaceRole> &roles)
  {
    Face all;
    for (unsigned int face = 0; face < input.roles.size(); ++face)
      if (std::find(roles.begin(), roles.end(), input.roles[face]) != roles.end())
        for (const Triangle &triangle : input.mesh.faces[face].triangles)
          all.triangles.push_back(triangle);
    return {input.mesh, all};
  }

  std::vector<unsigned int>
  open_faces(const ResultInput &input)
  {
    std::vector<unsigned int> faces;
    for (unsigned int face = 0; face < input.roles.size(); ++face)
      if (input.roles[face] == FaceRole::velocity ||
          input.roles[face] == FaceRole::outlet)
        faces.push_back(face);
    return faces;
  }

  ReferenceFace::ReferenceFace(const ResultInput &input)
  {
    if (input.section.has("Reference face"))
      {
        std::vector<std::string> names(input.mesh.faces.size());
        for (unsigned int face = 0; face < names.size(); ++face)
          names[face] = input.mesh.faces[face].name;
        const std::string name = input.section.choice("Reference face", names);
        candidates.push_back(std::find(names.begin(), names.end(), name) - names.begin());
        return;
      }
    // Where the mean flow is zero, the first is taken, so prescribed inlets come first.
    candidates = open_faces(input);
    std::stable_partition(
      candidates.begin(), candidates.end(),
      [&](const unsigned int face) { return input.roles[face] == FaceRole::velocity; });
  }

  std::optional<unsigned int>
  ReferenceFace::face(const ResultOutput &output) const
  {
    if (candidates.empty())
      return std::nullopt;
    unsigned int inlet = candidates[0];
    for (const unsigned int face : candidates)
      {
        // Equal inlets stay in their order, whatever the solver's tolerance leaves.
        const double margin = 1e-3 * output.flow(inlet).magnitude();
        if (mean(output.flow(face)) < std::min(mean(output.flow(inlet)), 0.) - margin &&
            -mean(output.flow(face)) > 0.05 * output.flow(face).magnitude())
          inlet = face;
      }
    return inlet;
  }

  std::optional<double>
  ReferenceFace::pressure(const ResultOutput &output) const
  {
    const std::optional<unsigned int> inlet = face(output);
    return inlet ? std::optional(mean(output.pressure(*inlet))) : std::nullopt;
  }

  std::optional<double>
  ReferenceFace::positive_pressure(const ResultOutput &output) const
  {
    const std::optional<double> value = pressure(output);
    return value && *value > 0 ? value : std::nullopt;
  }

  std::vector<double>
  fine_samples(const Waveform &waveform, const double period)
  {
    std::vector<double> samples(1000);
    for (unsigned int i = 0; i < samples.size(); ++i)
      samples[i] = waveform.value(period * i / samples.size());
    return samples;
  }
} // namespace hb_ns
