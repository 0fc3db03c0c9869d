#include "base/text/text.h"
#include "mesh/geometry.h"
#include "quantities/face_gauge.h"
#include "results/findings.h"
#include "results/measures/measures.h"
#include "results/plugins/faces.h"

/// @file How the main results change with the solution, which an adjoint needs.
namespace hb_ns
{
  namespace
  {
    template <typename Items>
    std::size_t
    place_by_name(const Items &items, const std::string &name)
    {
      return std::find_if(items.begin(), items.end(),
                          [&](const auto &item) { return item.name == name; }) -
             items.begin();
    }

    class Weigher
    {
    public:
      Weigher(Findings &findings, const std::vector<Complex> &level)
        : weights(findings.input.mesh,
                  findings.outline().flow.period,
                  findings.outline().flow.n_harmonics)
        , findings(findings)
        , input(findings.input)
        , level(level)
      {
      }

      void
      weigh_face(const unsigned int face, const std::string &key)
      {
        const Patch patch(input.mesh, input.mesh.faces[face]);
        if (ends_with(key, "_flow"))
          weigh_flow(patch, phases_of(findings.flow(face), key));
        else if (key == "mean_tawss" || key == "mean_osi")
          {
            WallRegion region;
            for (std::size_t v = 0; v < patch.vertices.size(); ++v)
              region.areas[patch.vertices[v]] = patch.vertex_areas[v];
            weigh_shear(region, key);
          }
        else
          weigh_pressure(FaceGauge(patch).pressure_weights(), key);
      }

      void
      weigh_pressure(const Functional &pressure, const std::string &key)
      {
        const Waveform curve = findings.fields().sample(pressure);
        if (ends_with(key, "_pressure"))
          return add_weights(pressure, phases_of(curve, key));
        const unsigned int face = findings.fields().reference_face().value();
        const double reference = mean(findings.pressure(face));
        const bool is_drop = key == "pressure_drop";
        add_weights(pressure, {is_drop ? -1 : 1 / reference});
        add_weights(face_pressure(input.mesh, face),
                    {is_drop ? 1 : -mean(curve) / (reference * reference)});
      }

      void
      weigh_shear(const WallRegion &region, const std::string &key);

      void
      weigh_power_loss();

      ResultWeights weights;

    private:
      /// `phases` are the weights on the functional's harmonics.
      void
      add_weights(const Functional &functional, const std::vector<Complex> &phases)
      {
        for (const auto &[vertex, component, weight] : functional.terms)
          for (unsigned int k = 0; k < phases.size(); ++k)
            weights.flow(vertex, component, k) += weight * phases[k];
      }

      /// Those of its mean, or of its value at the instant of its minimum or maximum.
      std::vector<Complex>
      phases_of(const Waveform &curve, const std::string &key) const
      {
        if (starts_with(key, "mean_"))
          return {1};
        const std::vector<double> samples = fine_samples(curve, weights.flow.period);
        const auto extreme = starts_with(key, "min_")
                               ? std::min_element(samples.begin(), samples.end())
                               : std::max_element(samples.begin(), samples.end());
        std::vector<Complex> phases(weights.flow.n_harmonics);
        for (unsigned int k = 0; k < phases.size(); ++k)
          phases[k] =
            weight_of_instant(k, 2 * pi * (extreme - samples.begin()) / samples.size());
        return phases;
      }

      void
      weigh_flow(const Patch &cap, const std::vector<Complex> &phases)
      {
        add_weights(FaceGauge(cap).flow_weights(), phases);
        const PartialField &flow = findings.spread.on_faces.flow;
        std::vector<Point> on_normals(cap.vertices.size());
        for (std::size_t v = 0; v < on_normals.size(); ++v)
          for (unsigned int d = 0; d < 3; ++d)
            for (unsigned int k = 0; k < phases.size(); ++k)
              on_normals[v][d] +=
                (std::conj(phases[k]) * flow(cap.vertices[v], d, k)).real();
        add_shape(cap, std::vector<double>(on_normals.size()), on_normals);
      }

      void
      add_forces(const ShearGauge &gauge, const PeriodicField &on_forces)
      {
        PartialField flow = findings.spread.on_faces.flow;
        for (std::size_t v = 0; v < flow.values.n_vertices(); ++v)
          for (unsigned int k = 0; k < flow.n_harmonics; ++k)
            flow.values(v, pressure_component, k) -= level[k];
        gauge.pull_back(on_forces, flow, weights);
      }

      /// `on_areas` and `on_normals` are on a Patch's vertex_areas and vertex_normals.
      void
      add_shape(const Patch &patch,
                const std::vector<double> &on_areas,
                const std::vector<Point> &on_normals)
      {
        for (const Triangle &triangle : patch.triangles)
          {
            Point weight{};
            for (const unsigned int v : triangle)
              weight += on_areas[v] * unit(patch.area_vector(triangle)) + on_normals[v];
            const auto [a, b, c] = triangle;
            add_weight_on_area(input.mesh,
                               {patch.vertices[a], patch.vertices[b], patch.vertices[c]},
                               (1. / 3) * weight, weights.shape);
          }
      }

      Findings &findings;
      const ResultInput &input;
      const std::vector<Complex> &level;
    };

    void
    Weigher::weigh_shear(const WallRegion &region, const std::string &key)
    {
      const Patch &wall = findings.wall;
      const WallTraction &traction = findings.fields().wall_traction();
      const PeriodicField &stress = traction.shear_stress;
      const bool is_osi = key == "mean_osi";

      // OSI is (1 - |mean stress| / TAWSS) / 2.
      const double area = region.area();
      std::vector<double> shares(wall.vertices.size()), values = shares,
                                                        on_tawss = shares;
      double result = 0;
      for (std::size_t v = 0; v < shares.size(); ++v)
        if (const auto own = region.areas.find(wall.vertices[v]);
            own != region.areas.end() && traction.tawss[v] > 0)
          {
            const double tawss = traction.tawss[v];
            shares[v] = own->second / area;
            values[v] = is_osi ? shear_indices(stress, v, tawss).osi : tawss;
            on_tawss[v] = shares[v] * (is_osi ? (0.5 - values[v]) / tawss : 1);
            result += shares[v] * values[v];
          }
      PeriodicField on_stress = weights_of_magnitudes(stress, on_tawss);
      for (std::size_t v = 0; v < shares.size() && is_osi; ++v)
        {
          const Point direction = unit(
            {{stress(v, 0, 0).real(), stress(v, 1, 0).real(), stress(v, 2, 0).real()}});
          for (unsigned int d = 0; d < 3 && shares[v] > 0; ++d)
            on_stress(v, d, 0) -= shares[v] / (2 * traction.tawss[v]) * direction[d];
        }
      const ShearGauge gauge = findings.shear_gauge();
      const PeriodicField on_forces = gauge.weights_on_forces(
        traction.forces, shear_smoothing(input.section), on_stress);
      add_forces(gauge, on_forces);

      // A larger area counts for more in the mean, and has less stress for its force. A
      // turned one takes in some of the normal force.
      std::vector<double> on_areas(shares.size());
      std::vector<Point> on_normals(shares.size());
      for (std::size_t v = 0; v < shares.size(); ++v)
        {
          const Point &normal = wall.vertex_normals[v];
          on_areas[v] = shares[v] * (values[v] - result) / wall.vertex_areas[v];
          for (unsigned int k = 0; k < stress.n_harmonics && norm(normal) > 0; ++k)
            {
              const PeriodicField &forces = traction.forces;
              const Complex across =
                dot(Vector3<Complex>{{forces(v, 0, k), forces(v, 1, k), forces(v, 2, k)}},
                    normal) /
                dot(normal, normal);
              for (unsigned int d = 0; d < 3; ++d)
                {
                  const Complex weight = std::conj(on_forces(v, d, k));
                  on_areas[v] -= (weight * stress(v, d, k)).real();
                  on_normals[v][d] -= (weight * across).real();
                }
            }
        }
      add_shape(wall, on_areas, on_normals);
    }

    void
    Weigher::weigh_power_loss()
    {
      energy_flux(input, findings).add_weights(-1, input.mesh, weights);
      if (input.elastic_faces.empty())
        return;
      // The power of the viscous forces on the moving walls.
      const WallTraction &traction = findings.fields().wall_traction();
      const PeriodicField flow = findings.fields().flow_at(traction.vertices);
      PeriodicField on_forces = traction.forces;
      for (std::size_t v = 0; v < traction.vertices.size(); ++v)
        for (unsigned int d = 0; d < 3; ++d)
          for (unsigned int k = 0; k < flow.n_harmonics; ++k)
            {
              const double factor = k == 0 ? 0 : -2;
              weights.flow(traction.vertices[v], d, k) +=
                factor * traction.forces(v, d, k);
              on_forces(v, d, k) = factor * flow(v, d, k);
            }
      add_forces(findings.shear_gauge(), on_forces);
    }
  } // namespace

  bool
  Results::has_weights(const std::vector<std::string> &path) const
  {
    if (path.size() != 3)
      return path == std::vector<std::string>{"power_loss"};
    const std::string &key = path.back();
    const bool is_pressure =
      is_among(key, "mean_pressure min_pressure max_pressure ffr pressure_drop");
    const bool is_shear = is_among(key, "mean_tawss mean_osi");
    if (path[0] == "faces")
      return is_pressure || is_shear ||
             (is_among(key, "mean_flow min_flow max_flow") &&
              is_cap(input->roles[place_by_name(input->mesh.faces, path[1])]));
    return path[0] == "sections" ? is_pressure : path[0] == "sacs" && is_shear;
  }

  ResultWeights
  Results::weights(SpreadSolution &solution,
                   const std::vector<std::string> &path,
                   const std::vector<Complex> &level)
  {
    Log unheard;
    Findings findings(*input, physics, solution, unheard, nullptr);
    Weigher weigher(findings, level);
    if (path[0] == "faces")
      weigher.weigh_face(place_by_name(input->mesh.faces, path[1]), path[2]);
    else if (path[0] == "sections")
      weigher.weigh_pressure(
        measures->sections[place_by_name(measures->sections, path[1])].cut.mean(
          pressure_component),
        path[2]);
    else if (path[0] == "sacs")
      weigher.weigh_shear(measures->sacs[place_by_name(measures->sacs, path[1])].wall,
                          path[2]);
    else
      weigher.weigh_power_loss();
    return std::move(weigher.weights);
  }
} // namespace hb_ns
