// An instance file as rows of cells, before they are known to be edges or a matrix.
#pragma once

#include <optional>

#include "io/instances/listing.hpp"
#include "io/instances/networkx.hpp"
#include "io/text/sheet.hpp"

namespace qdos::io {

struct InstanceSheet : Sheet {
  std::optional<Counts> counts{};  ///< From a line of one or two whole numbers above the rows.
  Attributes attributes{};
  Reading reading{};
};

InstanceSheet read_instance_sheet(Lines lines);

/// Where a header names the two labels of a bond and its value.
struct NamedColumns {
  std::optional<std::size_t> i{};
  std::optional<std::size_t> j{};
  std::optional<std::size_t> value{};

  [[nodiscard]] bool both_labels() const { return i && j; }
};

NamedColumns named_columns(const Cells& names);

}  // namespace qdos::io
