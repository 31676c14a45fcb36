// An instance as one line of text, for comparing.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>
#include <string_view>

#include "io/instances/instance.hpp"
#include "io/text/text.hpp"
#include "support/refusal.hpp"

namespace qdos::testing {

inline std::string summary(std::string_view bytes, const io::InstanceKeys& keys = {}) {
  const io::EdgeList edges = io::parse_instance(io::decode(bytes), keys);
  std::string text = fmt::format("N={}", edges.spins);
  for (const model::Bond& bond : edges.bonds) {
    text += fmt::format(" {}-{}:{}", bond.i, bond.j, bond.coupling);
  }
  for (const model::SiteField& own : edges.fields) {
    text += fmt::format(" {}:{}", own.site, own.field);
  }
  const auto& names = edges.labels.names;
  return names.empty() ? text : fmt::format("{} [{}]", text, fmt::join(names, " "));
}

/// The notes and warnings, a line each.
inline std::string remarks(std::string_view text, const io::InstanceKeys& keys = {}) {
  const io::Reading reading = io::parse_instance(text, keys).reading;
  std::string lines;
  for (const std::string& note : reading.notes) lines += fmt::format("note: {}\n", note);
  for (const std::string& warning : reading.warnings)
    lines += fmt::format("warning: {}\n", warning);
  return lines;
}

}  // namespace qdos::testing
