#include "work_files.h"

#include "base/text/text.h"
#include "checkpoint.h"
#include "hdf5_file.h"
#include "stored_order.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

namespace hb_ns
{
  namespace
  {
    /// Points, triangles and the like are arrays of one kind of number.
    template <typename Number, typename Record>
    // NOLINTNEXTLINE(bugprone-sizeof-expression): a record may be a single number.
    constexpr std::size_t numbers_in = sizeof(Record) / sizeof(Number);

    template <typename Number, typename Record>
    void
    write_records(Hdf5File &file,
                  const std::string &name,
                  const std::vector<Record> &records)
    {
      file.write(name, reinterpret_cast<const Number *>(records.data()),
                 {records.size(), numbers_in<Number, Record>});
    }

    template <typename Number, typename Record>
    void
    read_records(const Hdf5File &file,
                 const std::string &name,
                 std::vector<Record> &records)
    {
      records.resize(file.shape(name, 2)[0]);
      file.read(name, reinterpret_cast<Number *>(records.data()),
                {records.size(), numbers_in<Number, Record>});
    }
  } // namespace

  void
  save_mesh(const std::string &file,
            const std::string &key,
            const Mesh &mesh,
            const std::vector<std::string> &warnings,
            const MeshOrigin &origin)
  {
    Hdf5File::create(MPI_COMM_SELF, file, 0, [&](Hdf5File &content) {
      content.set_attribute("key", key);
      origin.write(content);
      content.set_attribute("source", mesh.source);
      content.write_texts("warnings", warnings);
      write_records<double>(content, "points", mesh.vertices);
      write_records<unsigned int>(content, "vertex_numbers", mesh.input_numbers);
      write_records<unsigned int>(content, "cells", mesh.cells);
      std::vector<std::string> names;
      for (const Face &face : mesh.faces)
        {
          const std::string prefix = fmt::format("face_{}_", names.size());
          names.push_back(face.name);
          write_records<unsigned int>(
            content, prefix + "facts",
            std::vector<int>{face.number, face.interior ? 1 : 0});
          write_records<unsigned int>(content, prefix + "triangles", face.triangles);
          write_records<unsigned int>(content, prefix + "cells", face.cells);
          content.write_texts(prefix + "groups", face.groups);
        }
      content.write_texts("face_names", names);
    });
  }

  std::optional<SavedMesh>
  saved_mesh(const std::string &file, const std::string &key)
  {
    try
      {
        const Hdf5File content(file);
        if (content.attribute<std::string>("key") != key)
          return std::nullopt;
        SavedMesh saved{{}, content.read_texts("warnings"), MeshOrigin::read(content)};
        Mesh &mesh = saved.mesh;
        mesh.source = content.attribute<std::string>("source");
        read_records<double>(content, "points", mesh.vertices);
        read_records<unsigned int>(content, "vertex_numbers", mesh.input_numbers);
        read_records<unsigned int>(content, "cells", mesh.cells);
        for (const std::string &name : content.read_texts("face_names"))
          {
            const std::string prefix = fmt::format("face_{}_", mesh.faces.size());
            std::vector<int> facts;
            read_records<unsigned int>(content, prefix + "facts", facts);
            Face face{name, facts.at(0), facts.at(1) != 0,
                      {},   {},          content.read_texts(prefix + "groups")};
            read_records<unsigned int>(content, prefix + "triangles", face.triangles);
            read_records<unsigned int>(content, prefix + "cells", face.cells);
            mesh.faces.push_back(std::move(face));
          }
        return saved;
      }
    catch (const InputError &)
      {
        return std::nullopt;
      }
  }

  void
  save_scalars(const std::string &file,
               const ScalarFields &scalars,
               const Mesh &mesh,
               const DistributedMesh &distributed)
  {
    MPI_Comm communicator = distributed.communicator();
    const RowExchange rows = stored_rows(mesh, distributed);
    constexpr std::size_t per_array = 8192;
    std::size_t n_bytes = per_array;
    for (const auto &scalar : scalars)
      n_bytes += per_array + scalar.second.coefficients.size() * sizeof(Complex);
    Hdf5File::create(
      communicator, file, rank_starts(communicator, n_bytes).back(),
      [&](Hdf5File &content) {
        content.set_attribute("mesh_fingerprint", fingerprint(mesh));
        std::vector<std::string> names;
        for (const auto &[name, field] : scalars)
          {
            const std::vector<Complex> share =
              rows.deliver(field.coefficients, field.n_harmonics);
            content.write(fmt::format("scalar_{}", names.size()),
                          reinterpret_cast<const double *>(share.data()),
                          {share.size() / field.n_harmonics, field.n_harmonics, 2});
            names.push_back(name);
          }
        content.write_texts(
          "names", mpi::is_root(communicator) ? names : std::vector<std::string>());
      });
  }

  ScalarFields
  saved_scalars(const std::string &file,
                const Mesh &mesh,
                const DistributedMesh &distributed)
  {
    MPI_Comm communicator = distributed.communicator();
    try
      {
        std::optional<Hdf5File> content;
        std::vector<std::pair<std::string, Hdf5File::Shape>> shapes;
        mpi::collectively(communicator, [&] {
          for (const std::string &name : content.emplace(file).read_texts("names"))
            shapes.emplace_back(
              name, content->shape(fmt::format("scalar_{}", shapes.size()), 3));
          content->require(!mpi::is_root(communicator) ||
                             content->attribute<std::uint64_t>("mesh_fingerprint") ==
                               fingerprint(mesh),
                           "its mesh");
        });
        const RowExchange rows = stored_rows(mesh, distributed);
        ScalarFields scalars;
        for (const auto &[name, shape] : shapes)
          {
            std::vector<Complex> share(RowShare(communicator, shape[0]).size * shape[1]);
            content->read_share(communicator, fmt::format("scalar_{}", scalars.size()),
                                reinterpret_cast<double *>(share.data()), shape);
            scalars[name] = {1, 1, static_cast<unsigned int>(shape[1]),
                             rows.fetch(share, shape[1])};
          }
        return scalars;
      }
    catch (const InputError &)
      {
        return {};
      }
  }
} // namespace hb_ns
