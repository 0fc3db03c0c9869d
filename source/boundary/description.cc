#include "boundary_conditions.h"
#include "mesh/geometry.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  void
  BoundaryConditions::describe(const unsigned int n_time_points, Log &log) const
  {
    std::size_t width = 4;
    for (const Patch &patch : patches)
      width = std::max(width, patch.name.size());
    std::size_t type_width = 10;
    for (const std::string &type : types)
      type_width = std::max(type_width, type.size());
    log.print(fmt::format("  {:{}}  {:{}}  {:>11}", "Face", width, "Condition",
                          type_width, "Area, cm^2"));

    std::vector<double> peak_flows(patches.size());
    double peak_speed = 0;
    for (unsigned int face = 0; face < patches.size(); ++face)
      {
        const Patch &patch = patches[face];
        std::string remark =
          conditions[face] ? conditions[face]->describe(n_time_points, log) : "";
        if (role(face) == FaceRole::outlet && !is_on_network(face) &&
            outlet(face).impedance(0) != 0.)
          remark += fmt::format("{}mean resistance {:.5g} {}", remark.empty() ? "" : "; ",
                                outlet(face).impedance(0).real(),
                                units.label(dimensions::resistance));
        if (is_elastic(face))
          remark =
            fmt::format("pulse wave velocity {:.3g} m/s, compliance {:.3g} mL/mmHg",
                        compliance(face).wave_speed / units.size_of("m/s"),
                        compliance(face).volume_per_pressure / units.size_of("mL/mmHg"));
        log.print(fmt::format("  {:{}}  {:{}}  {:11.4g}{}", patch.name, width,
                              types[face], type_width,
                              patch.area / std::pow(units.size_of("cm"), 2),
                              remark.empty() ? "" : "  " + remark));
      }
    for (unsigned int face = 0; face < patches.size(); ++face)
      if (role(face) == FaceRole::velocity)
        {
          peak_flows[face] = describe_flow(face, log);
          peak_speed = std::max(peak_speed, peak_flows[face] / patches[face].area);
        }
    for (const BoundaryWaveform &waveform : all_waveforms)
      log.print(
        fmt::format("  {}: truncation error {:.3g} % with {} time point{}", waveform.name,
                    std::round(1e6 * waveform.truncation_error(n_time_points)) / 1e4,
                    n_time_points, n_time_points == 1 ? "" : "s"));

    check_vessel_size(peak_speed, log);
    for (unsigned int face = 0; face < patches.size(); ++face)
      check_reynolds_number(face, peak_flows[face], log);
    if (depends_on_time() && n_time_points > 1)
      check_stokes_layer(log);
  }

  double
  BoundaryConditions::describe_flow(const unsigned int face, Log &log) const
  {
    const Patch &patch = patches[face];
    const auto &condition = dynamic_cast<const VelocityCondition &>(*conditions[face]);
    const unsigned int n_instants = depends_on_time() ? 200 : 1;
    double peak = 0;
    for (unsigned int i = 0; i < n_instants; ++i)
      peak =
        std::max(peak, std::abs(patch.flux(condition.at(period() * i / n_instants))));
    double mean = prescribed_flow(face);
    if (std::abs(mean) < 1e-12 * peak)
      mean = 0;

    const double unit = units.size_of("mL/s");
    std::string line =
      fmt::format("  {}: mean flow {:.4g} mL/s {} the domain, peak {:.4g} mL/s, peak "
                  "Reynolds number {:.4g}",
                  patch.name, std::abs(mean) / unit, mean > 0 ? "out of" : "into",
                  peak / unit, reynolds_number(face, peak));
    if (depends_on_time())
      line += fmt::format(", Womersley number {:.3g}",
                          patch.diameter() / 2 *
                            std::sqrt(2 * pi / period() / kinematic_viscosity));
    log.print(line);
    return peak;
  }

  double
  BoundaryConditions::reynolds_number(const unsigned int face, const double flow) const
  {
    return std::abs(flow) / patches[face].area * patches[face].diameter() /
           kinematic_viscosity;
  }

  void
  BoundaryConditions::check_reynolds_number(const unsigned int face,
                                            const double flow,
                                            Log &log) const
  {
    const std::string opening = "The peak Reynolds number is ";
    for (const std::string &warning : log.warnings())
      if (warning.rfind(opening, 0) == 0)
        return;
    if (reynolds_number(face, flow) > highest_reynolds_number)
      log.warn(
        fmt::format("{}{:.0f} at '{}'. Beyond 2,000 to 3,000 a flow is seldom periodic, "
                    "and the mesh may miss its turbulence. Check the units, and compare "
                    "with a finer mesh.",
                    opening, reynolds_number(face, flow), patches[face].name));
  }

  void
  BoundaryConditions::check_stokes_layer(Log &log) const
  {
    double volume = 0;
    double area = 0;
    for (unsigned int face = 0; face < patches.size(); ++face)
      if (role(face) == FaceRole::wall)
        {
          area += patches[face].area;
          for (const unsigned int cell : mesh->faces[face].cells)
            volume += mesh->volume(mesh->cells[cell]);
        }
    const double thickness = std::sqrt(kinematic_viscosity * period() / pi);
    if (area > 0 && 3 * volume / area > thickness)
      log.warn(fmt::format(
        "The mesh is too coarse for the Stokes layer: the cells at the wall "
        "are {:.3g} mm high on average, and the layer is {:.3g} mm thick. "
        "Refine the mesh at the wall before trusting the wall shear stress.",
        3 * volume / area / units.size_of("mm"), thickness / units.size_of("mm")));
  }

  void
  BoundaryConditions::check_vessel_size(const double peak_speed, Log &log) const
  {
    // Only blood, water and air suggest a vessel; anything thicker is a model problem.
    const double cm = units.size_of("cm");
    if (kinematic_viscosity > 0.2 * cm * cm)
      return;
    double diameter = 0;
    for (unsigned int face = 0; face < patches.size(); ++face)
      if (role(face) != FaceRole::wall)
        diameter = std::max(diameter, patches[face].diameter() / cm);
    const double length = norm(extent(mesh->vertices)) / cm;
    const double speed = peak_speed / cm;

    const std::string on_flows =
      fmt::format("Bare numbers and files give flows in {}; a unit in a file's heading "
                  "or in Column units converts them.",
                  units.label(dimensions::flow));
    // Less still is round-off, on a face whose inflow and outflow cancel.
    if (speed > 1e-12 && speed < 1e-3)
      log.warn(
        fmt::format("The peak inflow speed is only {:.3g} cm/s. {}", speed, on_flows));

    // Only a tight stenosis is faster.
    if (speed > 300 && speed <= 600)
      log.warn(fmt::format("The peak inflow speed is {:.3g} cm/s, far more than in a "
                           "healthy vessel. Check Mesh/Length unit. {}",
                           speed, on_flows));

    const bool too_large = diameter > 6 || length > 200 ||
                           ((length > 30 || diameter > 2) && speed > 0 && speed < 1);
    const bool too_small = (diameter > 0 && diameter < 0.01) || speed > 600;
    if (!too_large && !too_small)
      return;
    const std::string flow =
      speed > 0
        ? fmt::format(
            ", and the peak inflow of {:.3g} cm/s gives a Reynolds number near {:.3g}",
            speed, speed * diameter * cm * cm / kinematic_viscosity)
        : "";
    log.warn(fmt::format(
      "The model is very {} for a vessel: it is {:.3g} cm long, its widest "
      "opening is {:.3g} cm across{}. If the mesh is in {}, set Mesh/Length unit.{}",
      too_large ? "large" : "small", length, diameter, flow,
      too_large ? "mm or another smaller unit" : "a larger unit",
      speed > 600 ? " If it is right, the flow is too large. " + on_flows : ""));
  }
} // namespace hb_ns
