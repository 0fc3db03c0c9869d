#pragma once

#include <pugixml.hpp>

#include <string>
#include <vector>

namespace hb_ns
{
  /// The numbers of the DataItem in an element of an XDMF file: as text, or from HDF5.
  std::vector<double>
  read_xdmf_array(pugi::xml_node parent, const std::string &file);
} // namespace hb_ns
