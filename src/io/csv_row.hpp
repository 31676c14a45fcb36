// What the CSV tables of thermodynamic results share.
#pragma once

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/curves_csv.hpp"

namespace qdos::io::csv {

using thermo::Wide;

/// The cell for any text from the user. An apostrophe goes before a start that a spreadsheet would
/// take for a formula, and before an apostrophe, so dropping a first one gives the text back.
inline std::string text_cell(std::string_view text) {
  std::string cell = text.find_first_of("=+-@\t\r'") == 0 ? "'" : "";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return text.find_first_of(",\"\r\n") == std::string_view::npos ? cell : '"' + cell + '"';
}

/// A number stays one, whatever its sign.
inline std::string label_cell(const std::string& value) {
  double number = 0;
  const char* const end = value.data() + value.size();
  return std::from_chars(value.data(), end, number).ptr == end && std::isfinite(number)
             ? value
             : text_cell(value);
}

/// Builds a row and its header side by side, so that the two cannot drift apart.
class Row {
 public:
  void text(std::string_view name, std::string_view value) {
    if (!header_.empty()) {
      header_ += ',';
      cells_ += ',';
    }
    header_ += name;
    cells_ += value;
  }
  void number(std::string_view name, const std::optional<Wide>& value) {
    text(name, value ? format_number(*value) : "");
  }
  /// A logarithm needs more digits to stand for its number.
  void logarithm(std::string_view name, const std::optional<double>& value) {
    text(name, value ? format_number(*value, 15) : "");
  }
  /// A positive number, as `name` and as ln_`name`.
  void both(std::string_view name, const std::optional<double>& ln) {
    number(name, ln ? std::optional(Wide::exp(*ln)) : std::nullopt);
    logarithm(fmt::format("ln_{}", name), ln);
  }
  void whole(std::string_view name, const std::optional<int>& value) {
    text(name, value ? std::to_string(*value) : "");
  }
  void error(std::string_view name, const std::optional<Wide>& value) {
    text(name, value ? format_number(*value, 4) : "");
  }
  void measured(std::string_view name, const std::optional<Wide>& value,
                const std::optional<Wide>& its_error) {
    number(name, value);
    error(fmt::format("{}_error", name), its_error);
  }

  [[nodiscard]] std::string header() const { return header_ + '\n'; }
  [[nodiscard]] std::string cells() const { return cells_ + '\n'; }

 private:
  std::string header_;
  std::string cells_;
};

/// A member of something that may be absent.
template <class Owner, class Value>
auto member(const std::optional<Owner>& owner, Value Owner::*which) {
  using Result = decltype(std::optional(std::declval<Value>()));
  return owner ? Result((*owner).*which) : Result();
}

/// The value, if the entropy's parameter has this name.
inline std::optional<Wide> parameter(const std::string& entropy, double value,
                                     std::string_view name) {
  return thermo::parameter_name(entropy) == name ? std::optional<Wide>(value) : std::nullopt;
}

/// The columns from `kappa` to `unfinished`, which say what kind of curve it is.
void add_labels(Row& row, const thermo::Curve& curve);

/// The columns that say which table a row is from, among these.
class Origins {
 public:
  void include(const levels::System& system);
  void add(Row& row, const levels::System& system) const;
  /// A mean has the number of its samples too.
  void include(const thermo::Curve& curve);
  void add(Row& row, const thermo::Curve& curve) const;

 private:
  std::vector<std::string> labels_;
  bool means_ = false;
};

/// Such as "N = 64, q = 0.6".
std::string curve_name(const thermo::Curve& curve);

}  // namespace qdos::io::csv
