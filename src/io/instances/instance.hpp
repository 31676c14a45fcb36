// An instance from a file of any format, which is told from its contents.
#pragma once

#include <filesystem>
#include <string_view>

#include "io/instances/edge_list.hpp"

namespace qdos::io {

/// Of decoded text. Throws std::invalid_argument, which starts with "line N: " if one line is at
/// fault. The convention is that of the keys, or else the one that the file declares.
EdgeList parse_instance(std::string_view text, const InstanceKeys& keys);
EdgeList read_instance(const std::filesystem::path& file, const InstanceKeys& keys);

}  // namespace qdos::io
