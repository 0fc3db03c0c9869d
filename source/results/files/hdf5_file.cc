#include "hdf5_file.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/text/text_file.h>

#include <fmt/core.h>
#include <hdf5.h>
#include <zlib.h>

#include <filesystem>
#include <utility>

namespace hb_ns
{
  namespace
  {
    /// Closes an identifier of any kind.
    struct Handle
    {
      Handle(const hid_t id)
        : id(id)
      {
      }

      Handle(const Handle &) = delete;

      ~Handle()
      {
        if (id >= 0)
          H5Idec_ref(id);
      }

      operator hid_t() const
      {
        return id;
      }

      hid_t id;
    };

    template <typename Value>
    hid_t
    native_type()
    {
      if constexpr (std::is_same_v<Value, double>)
        return H5T_NATIVE_DOUBLE;
      else if constexpr (std::is_same_v<Value, float>)
        return H5T_NATIVE_FLOAT;
      else
        return sizeof(Value) == 4 ? H5T_NATIVE_UINT32 : H5T_NATIVE_UINT64;
    }

    /// Of fixed length, as texts of varying length have no checksum.
    hid_t
    text_type(const std::size_t length)
    {
      const hid_t type = H5Tcopy(H5T_C_S1);
      H5Tset_size(type, length);
      H5Tset_cset(type, H5T_CSET_UTF8);
      return type;
    }

    bool
    write_attribute(const hid_t object,
                    const std::string &name,
                    const hid_t type,
                    const void *value)
    {
      const Handle space = H5Screate(H5S_SCALAR);
      const Handle attribute =
        H5Acreate2(object, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT);
      return H5Awrite(attribute, type, value) >= 0;
    }

    bool
    read_attribute(const hid_t object,
                   const std::string &name,
                   const hid_t type,
                   void *value)
    {
      const Handle attribute = H5Aopen(object, name.c_str(), H5P_DEFAULT);
      return H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1 &&
             H5Aread(attribute, type, value) >= 0;
    }

    std::uint32_t
    checksum(const void *values, const hid_t type, const Hdf5File::Shape &shape)
    {
      std::size_t n_bytes = H5Tget_size(type);
      for (const std::size_t size : shape)
        n_bytes *= size;
      return crc32_z(0, static_cast<const Bytef *>(values), n_bytes);
    }

    /// Keeps a file's bytes beyond its closing. HDF5 1.10's own copy of a file that is
    /// still open has a wrong checksum in its header.
    H5FD_file_image_callbacks_t
    callbacks_into(std::string &memory)
    {
      H5FD_file_image_callbacks_t callbacks{};
      callbacks.udata = &memory;
      callbacks.udata_copy = [](void *data) {
        return data;
      };
      callbacks.udata_free = [](void *) {
        return 0;
      };
      callbacks.image_free = [](void *, H5FD_file_image_op_t, void *) {
        return 0;
      };
      callbacks.image_realloc = [](void *, const std::size_t size, H5FD_file_image_op_t,
                                   void *data) -> void * {
        std::string &bytes = *static_cast<std::string *>(data);
        bytes.resize(size);
        return bytes.data();
      };
      return callbacks;
    }

    /// Texts in attributes and arrays are cut to this many bytes.
    constexpr std::size_t longest_text = 1024;
  } // namespace

  Hdf5File::Hdf5File()
    : path("The new checkpoint")
  {
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    const Handle access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_core(access, 1 << 20, false);
    H5FD_file_image_callbacks_t callbacks = callbacks_into(memory);
    H5Pset_file_image_callbacks(access, &callbacks);
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    id = H5Fcreate("hb_ns checkpoint in memory", H5F_ACC_TRUNC, H5P_DEFAULT, access);
    require(id >= 0, "its header");
  }

  Hdf5File::Hdf5File(const std::string &file)
    : path(file)
  {
    require_file(file);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    id = H5Fopen(file.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
    require(id >= 0, "its header");
  }

  Hdf5File::~Hdf5File()
  {
    if (id >= 0)
      H5Fclose(id);
  }

  void
  Hdf5File::require(const bool holds, const std::string &part) const
  {
    if (!holds)
      throw InputError(
        fmt::format("{} is damaged, or is no checkpoint: {} cannot be used. "
                    "Take another copy, or solve again without it.",
                    path, part));
  }

  std::string_view
  Hdf5File::finish()
  {
    H5Fflush(id, H5F_SCOPE_GLOBAL);
    const ssize_t size = H5Fget_file_image(id, nullptr, 0);
    require(H5Fclose(std::exchange(id, -1)) >= 0 && size > 0, "its image");
    return std::string_view(memory).substr(0, size);
  }

  template <typename Value>
  void
  Hdf5File::set_attribute(const std::string &name, const Value &value)
  {
    if constexpr (std::is_same_v<Value, std::string>)
      require(
        write_attribute(id, name, Handle(text_type(value.size() + 1)), value.c_str()),
        name);
    else
      require(write_attribute(id, name, native_type<Value>(), &value), name);
  }

  template <typename Value>
  Value
  Hdf5File::attribute(const std::string &name) const
  {
    if constexpr (std::is_same_v<Value, std::string>)
      {
        std::vector<char> text(longest_text);
        require(read_attribute(id, name, Handle(text_type(text.size())), text.data()),
                name);
        return text.data();
      }
    else
      {
        Value value = 0;
        require(read_attribute(id, name, native_type<Value>(), &value), name);
        return value;
      }
  }

  void
  Hdf5File::write_array(const std::string &name,
                        const hid_t type,
                        const void *values,
                        const Shape &shape)
  {
    const std::vector<hsize_t> sizes(shape.begin(), shape.end());
    const Handle space = H5Screate_simple(sizes.size(), sizes.data(), nullptr);
    const Handle array =
      H5Dcreate2(id, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const std::uint32_t sum = checksum(values, type, shape);
    require(H5Dwrite(array, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0 &&
              write_attribute(array, "crc32", H5T_NATIVE_UINT32, &sum),
            name);
  }

  void
  Hdf5File::read_array(const std::string &name,
                       const hid_t type,
                       void *values,
                       const Shape &expected) const
  {
    const Handle array = H5Dopen2(id, name.c_str(), H5P_DEFAULT);
    std::uint32_t sum = 0;
    require(shape(name, expected.size()) == expected &&
              H5Dread(array, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0 &&
              read_attribute(array, "crc32", H5T_NATIVE_UINT32, &sum) &&
              sum == checksum(values, type, expected),
            name);
  }

  Hdf5File::Shape
  Hdf5File::shape(const std::string &name, const unsigned int n_dimensions) const
  {
    const Handle space = H5Dget_space(Handle(H5Dopen2(id, name.c_str(), H5P_DEFAULT)));
    require(H5Sget_simple_extent_ndims(space) == static_cast<int>(n_dimensions) &&
              static_cast<std::uintmax_t>(H5Sget_simple_extent_npoints(space)) <=
                std::filesystem::file_size(path),
            name);
    std::vector<hsize_t> sizes(n_dimensions);
    H5Sget_simple_extent_dims(space, sizes.data(), nullptr);
    return {sizes.begin(), sizes.end()};
  }

  template <typename Value>
  void
  Hdf5File::write(const std::string &name, const Value *values, const Shape &shape)
  {
    write_array(name, native_type<Value>(), values, shape);
  }

  template <typename Value>
  void
  Hdf5File::read(const std::string &name, Value *values, const Shape &expected) const
  {
    read_array(name, native_type<Value>(), values, expected);
  }

  void
  Hdf5File::write_texts(const std::string &name, const std::vector<std::string> &texts)
  {
    std::vector<char> bytes(texts.size() * longest_text);
    for (std::size_t i = 0; i < texts.size(); ++i)
      texts[i].copy(&bytes[i * longest_text], longest_text - 1);
    write_array(name, Handle(text_type(longest_text)), bytes.data(), {texts.size()});
  }

  std::vector<std::string>
  Hdf5File::read_texts(const std::string &name) const
  {
    std::vector<std::string> texts(shape(name, 1)[0]);
    std::vector<char> bytes(texts.size() * longest_text + 1);
    read_array(name, Handle(text_type(longest_text)), bytes.data(), {texts.size()});
    for (std::size_t i = 0; i < texts.size(); ++i)
      texts[i] = &bytes[i * longest_text];
    return texts;
  }

  template void
  Hdf5File::set_attribute(const std::string &, const double &);
  template void
  Hdf5File::set_attribute(const std::string &, const std::uint64_t &);
  template void
  Hdf5File::set_attribute(const std::string &, const std::string &);
  template double
  Hdf5File::attribute(const std::string &) const;
  template std::uint64_t
  Hdf5File::attribute(const std::string &) const;
  template std::string
  Hdf5File::attribute(const std::string &) const;
  template void
  Hdf5File::write(const std::string &, const double *, const Shape &);
  template void
  Hdf5File::write(const std::string &, const std::uint32_t *, const Shape &);
  template void
  Hdf5File::write(const std::string &, const float *, const Shape &);
  template void
  Hdf5File::read(const std::string &, float *, const Shape &) const;
  template void
  Hdf5File::read(const std::string &, double *, const Shape &) const;
  template void
  Hdf5File::read(const std::string &, std::uint32_t *, const Shape &) const;
} // namespace hb_ns
