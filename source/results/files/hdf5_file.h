#pragma once

#include <hb_ns/base/mpi.h>

#include <cstdint>
#include <string>
#include <vector>

namespace hb_ns
{
  /**
   * The little of HDF5 that checkpoints need. Every array carries a CRC-32 and all else
   * has HDF5's own checksums. Reading reports any fault as an InputError about the file.
   * Values are float, double, std::uint32_t, std::uint64_t or, for attributes,
   * std::string.
   */
  class Hdf5File
  {
  public:
    using Shape = std::vector<std::size_t>;

    /**
     * Replaces `file` in one step by at most `n_bytes` that `fill` writes. All ranks call
     * every function together. An attribute is the first rank's, and an array has each
     * rank's rows in turn.
     */
    static void
    create(MPI_Comm communicator,
           const std::string &file,
           std::size_t n_bytes,
           const std::function<void(Hdf5File &)> &fill);

    /// Opens a file for reading, on this rank alone.
    explicit Hdf5File(const std::string &file);

    Hdf5File(const Hdf5File &) = delete;
    Hdf5File &
    operator=(const Hdf5File &) = delete;
    ~Hdf5File();

    template <typename Value>
    void
    set_attribute(const std::string &name, Value value);

    bool
    has_attribute(const std::string &name) const;

    template <typename Value>
    Value
    attribute(const std::string &name) const;

    template <typename Value>
    void
    write(const std::string &name, const Value *values, const Shape &shape);

    /// Refuses an array with another number of dimensions.
    Shape
    shape(const std::string &name, unsigned int n_dimensions) const;

    /// Refuses an array of another shape.
    template <typename Value>
    void
    read(const std::string &name, Value *values, const Shape &expected) const;

    /// This rank's RowShare of an array. All ranks call it together.
    template <typename Value>
    void
    read_share(MPI_Comm communicator,
               const std::string &name,
               Value *values,
               const Shape &expected) const;

    void
    write_texts(const std::string &name, const std::vector<std::string> &texts);

    std::vector<std::string>
    read_texts(const std::string &name) const;

    /// Throws the InputError for a damaged file, unless `holds`.
    void
    require(bool holds, const std::string &part) const;

  private:
    /// One rank builds the file in memory, so that a full disk never meets the library.
    Hdf5File(MPI_Comm communicator, const std::string &file);

    /// Returns whether all was written.
    bool
    finish();

    void
    write_array(const std::string &name,
                std::int64_t type,
                const void *values,
                const Shape &shape);

    void
    read_array(MPI_Comm communicator,
               const std::string &name,
               std::int64_t type,
               void *values,
               const Shape &expected) const;

    MPI_Comm writers = MPI_COMM_SELF;
    bool is_written = true;
    std::string path;
    std::string memory;
    std::int64_t id = -1;
  };
} // namespace hb_ns
