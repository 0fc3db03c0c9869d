#pragma once

#include <fstream>
#include <memory>
#include <string>
#include <vector>

struct z_stream_s;

namespace hb_ns
{
  /// Reads a file from some place on, and unpacks it on the way if it is packed.
  class ByteStream
  {
  public:
    /// Packed bytes are in the format of gzip or of zlib.
    ByteStream(const std::string &file, std::size_t start, bool is_packed);
    ~ByteStream();

    /// Returns how many bytes there were, which is fewer only at the end.
    std::size_t
    read(char *bytes, std::size_t n_bytes);

    /// The most that can be left, which is known without reading it.
    double
    most_bytes() const;

    /// A packed file has its checksum at the end.
    void
    check_rest();

  private:
    bool
    refill();

    std::string file;
    std::ifstream stream;
    double n_stored;
    std::unique_ptr<z_stream_s> packed;
    std::vector<char> input;
    bool is_between_parts = false;
  };

  bool
  is_gzip_file(const std::string &file);
} // namespace hb_ns
