#include "reading.h"

#include "solvers/errors.h"

namespace hb_ns::marching
{
  namespace
  {
    constexpr std::size_t n_velocity_phases = row_multiple;
    /// The stress has kinks where it reverses, and the faces' curves have spikes.
    constexpr std::size_t n_shear_phases = 4 * row_multiple;
    constexpr std::size_t n_face_phases = 800;

    /// The matrix that takes a series to its values.
    std::vector<float>
    synthesis(const CycleSeries &cycle, const std::size_t n_phases)
    {
      std::vector<float> matrix(2 * cycle.n_harmonics() * n_phases);
      for (std::size_t k = 0; k < cycle.n_harmonics(); ++k)
        for (std::size_t n = 0; n < n_phases; ++n)
          {
            const Complex phase = std::polar(k == 0 ? 1. : 2., 2 * pi * k * n / n_phases);
            matrix[2 * k * n_phases + n] = phase.real();
            matrix[(2 * k + 1) * n_phases + n] = -phase.imag();
          }
      return matrix;
    }

    /// Of a vector whose components are `n_phases` apart.
    Point
    vector_at(const float *const values, const std::size_t n_phases)
    {
      return {{values[0], values[n_phases], values[2 * n_phases]}};
    }

    double
    ratio(const double difference, const double size)
    {
      return difference == 0 ? 0 : difference / size;
    }
  } // namespace

  void
  Reading::transfer(Archive &archive,
                    const std::string &name,
                    const DistributedMesh &mesh)
  {
    archive.spread(name + "_velocity", velocity, mesh.owned_numbers());
    archive.spread(name + "_tawss", tawss, mesh.owned_numbers());
    archive.shared(name + "_faces", faces);
  }

  Reader::Reader(const FlowModel &model, const std::vector<unsigned int> &fixed)
    : model(model)
    , fixed(fixed)
    , wall_normals(model.mesh.vertices.size())
    , wall_areas(model.mesh.vertices.size())
  {
    for (const FaceTriangle &triangle : model.mesh.triangles)
      if (model.roles[triangle.face] == FaceRole::wall)
        {
          wall_triangles.push_back(triangle.vertices);
          const Point normal = (1. / 3) * model.mesh.area_vector(triangle);
          for (const unsigned int vertex : triangle.vertices)
            {
              wall_normals[vertex] += normal;
              wall_areas[vertex] += norm(normal);
            }
        }
    for (const FaceTriangle &triangle : model.mesh.triangles)
      if (model.roles[triangle.face] == FaceRole::velocity ||
          model.roles[triangle.face] == FaceRole::outlet)
        for (const unsigned int vertex : triangle.vertices)
          wall_areas[vertex] = 0;
  }

  void
  Reader::add_neighbours(std::vector<double> &values) const
  {
    model.mesh.halo.update(values.data());
    std::vector<double> sums(values.size());
    for (const auto &[a, b, c] : wall_triangles)
      for (const unsigned int vertex : {a, b, c})
        sums[vertex] += values[a] + values[b] + values[c];
    values = std::move(sums);
  }

  std::vector<double>
  Reader::mean_shear(const CycleSeries &cycle) const
  {
    const std::vector<float> matrix = synthesis(cycle, n_shear_phases);
    std::vector<double> forces(wall_areas.size());
    std::vector<float> values;
    for (std::size_t i = 0; i < fixed.size(); ++i)
      if (const Point &normal = wall_normals[fixed[i]];
          wall_areas[fixed[i]] > 0 && norm(normal) > 0)
        {
          values.assign(3 * n_shear_phases, 0);
          add_product({&cycle.reactions[3 * i * cycle.width()], 3,
                       std::size_t{2} * cycle.n_harmonics(), cycle.width(), 1},
                      matrix.data(), n_shear_phases, values.data());
          const Point unit_normal = (1 / norm(normal)) * normal;
          for (std::size_t n = 0; n < n_shear_phases; ++n)
            forces[fixed[i]] +=
              norm(cross(unit_normal, vector_at(&values[n], n_shear_phases))) /
              n_shear_phases;
        }

    // As the results do by default.
    constexpr unsigned int n_passes = 4;
    std::vector<double> shear = forces;
    std::vector<double> areas = wall_areas;
    for (unsigned int pass = 0; pass < n_passes; ++pass)
      {
        add_neighbours(shear);
        add_neighbours(areas);
      }
    shear.resize(model.mesh.n_owned());
    for (std::size_t vertex = 0; vertex < shear.size(); ++vertex)
      shear[vertex] = ratio(shear[vertex], areas[vertex]);
    return shear;
  }

  Reading
  Reader::read(const CycleSeries &cycle) const
  {
    const std::size_t n_owned = model.mesh.n_owned();
    Reading reading{
      std::vector<float>(3 * n_owned * n_velocity_phases), mean_shear(cycle), {}};
    const std::vector<float> matrix = synthesis(cycle, n_velocity_phases);
    for (std::size_t vertex = 0; vertex < n_owned; ++vertex)
      add_product({&cycle.flow[4 * vertex * cycle.width()], 3,
                   std::size_t{2} * cycle.n_harmonics(), cycle.width(), 1},
                  matrix.data(), n_velocity_phases,
                  &reading.velocity[3 * vertex * n_velocity_phases]);

    // Straight between the steps, as in faces.csv.
    const std::size_t n_curves = 2 * model.roles.size();
    for (std::size_t curve = 0; curve < n_curves; ++curve)
      for (std::size_t n = 0; n < n_face_phases; ++n)
        {
          const double place = (n + 0.3) * cycle.n_steps / n_face_phases;
          const std::size_t step = place;
          const double before = cycle.faces[step * n_curves + curve];
          const double after = cycle.faces[(step + 1) % cycle.n_steps * n_curves + curve];
          reading.faces.push_back(before + (place - step) * (after - before));
        }
    return reading;
  }

  std::vector<FaceSamples>
  Reader::face_samples(const Reading &reading) const
  {
    std::vector<FaceSamples> samples;
    for (std::size_t face = 0; face < model.roles.size(); ++face)
      if (const double *const flow = &reading.faces[2 * face * n_face_phases];
          model.roles[face] != FaceRole::wall)
        samples.push_back({{flow, flow + n_face_phases},
                           {flow + n_face_phases, flow + 2 * n_face_phases}});
    return samples;
  }

  Errors
  Reader::difference(const Reading &reading, const Reading &reference) const
  {
    enum Integral
    {
      velocity_difference,
      speed,
      volume,
      shear_difference,
      shear,
      n_integrals
    };

    std::vector<double> sums(n_integrals);
    for (std::size_t vertex = 0; vertex < model.mesh.n_owned(); ++vertex)
      {
        const double weight = model.mesh.vertex_volumes[vertex] / n_velocity_phases;
        for (std::size_t n = 0; n < n_velocity_phases; ++n)
          {
            const std::size_t i = 3 * vertex * n_velocity_phases + n;
            const Point wanted = vector_at(&reference.velocity[i], n_velocity_phases);
            sums[velocity_difference] +=
              weight * norm(vector_at(&reading.velocity[i], n_velocity_phases) - wanted);
            sums[speed] += weight * norm(wanted);
          }
        sums[volume] += model.mesh.vertex_volumes[vertex];
        sums[shear_difference] +=
          wall_areas[vertex] * std::abs(reading.tawss[vertex] - reference.tawss[vertex]);
        sums[shear] += wall_areas[vertex] * reference.tawss[vertex];
      }
    mpi::sum(model.mesh.communicator(), sums);

    const double least_drop = negligible_pressure(model, sums[speed] / sums[volume]);
    const FaceCurves wanted(face_samples(reference), least_drop);
    const FaceCurves found(face_samples(reading), least_drop, wanted.reference);
    return {ratio(sums[velocity_difference], sums[speed]),
            worst_difference(found.flows, wanted.flows),
            worst_difference(found.drops, wanted.drops),
            ratio(sums[shear_difference], sums[shear])};
  }
} // namespace hb_ns::marching
