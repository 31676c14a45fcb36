#include "io/tables/level_columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/text/choices.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

constexpr Words<3> values_words{"ln", "log10", "count"};

/// "ln[Ω(E)]" becomes "lnomegae".
std::string bare(std::string_view name) {
  std::string text = lower(name);
  constexpr std::string_view omega = "\xCE\xA9";
  if (const std::size_t at = text.find(omega); at != std::string::npos) {
    text.replace(at, omega.size(), "omega");
  }
  std::erase_if(text,
                [](char letter) { return !is_digit(letter) && (letter < 'a' || letter > 'z'); });
  return text;
}

/// Whether `name` is `prefix` and a usual symbol of the density of states.
bool names_density(std::string_view name, std::string_view prefix) {
  constexpr Words<9> symbols{"g",    "ge",  "omega", "omegae",         "dos",
                             "dose", "rho", "rhoe",  "densityofstates"};
  return name.starts_with(prefix) && std::ranges::count(symbols, name.substr(prefix.size())) > 0;
}

/// A bare "g" or "dos" is as often a logarithm as not, and "log" has either base.
std::optional<Values> values_named(const std::string& name) {
  if (names_density(name, "ln")) return Values::ln;
  if (names_density(name, "log10")) return Values::log10;
  if (name == "count" || name == "degeneracy") return Values::count;
  return std::nullopt;
}

class Header {
 public:
  explicit Header(const TextTable& table) : table_(table) {
    for (const std::string& name : table.header) names_.push_back(bare(name));
  }

  /// The only column whose bare name passes the test.
  template <class Test>
  [[nodiscard]] std::optional<std::size_t> only(Test&& test) const {
    if (std::ranges::count_if(names_, test) != 1) return std::nullopt;
    return std::ranges::find_if(names_, test) - names_.begin();
  }

  [[nodiscard]] std::optional<std::size_t> named(std::string_view wanted) const {
    return only([&](const std::string& name) { return name == wanted; });
  }

  [[nodiscard]] std::optional<Values> values(std::size_t column) const {
    return names_.empty() ? std::nullopt : values_named(names_[column]);
  }

  [[nodiscard]] std::size_t chosen(std::string_view word) const {
    if (all_digits(word)) {
      return parse_integer(word, 1, static_cast<std::int64_t>(table_.width())) - 1;
    }
    if (std::ranges::count(table_.header, word) == 1) {
      return std::ranges::find(table_.header, word) - table_.header.begin();
    }
    if (const auto column = named(bare(word))) return *column;
    throw std::invalid_argument(
        fmt::format("no single column is named {}; {}", shown(word), listing()));
  }

  [[nodiscard]] std::string listing() const {
    if (names_.empty()) return fmt::format("there are {} columns and no header", table_.width());
    std::string text = "the columns are";
    for (std::size_t k = 0; k < names_.size(); ++k) {
      text += fmt::format("{} {} {}", k == 0 ? "" : ",", k + 1, shown(table_.header[k]));
    }
    return text;
  }

 private:
  const TextTable& table_;
  std::vector<std::string> names_;
};

LevelColumns chosen_columns(const Header& header, std::string_view list) {
  std::vector<std::size_t> chosen;
  for (const std::string_view word : split(list, ',')) {
    const std::size_t column = header.chosen(word);
    if (std::ranges::count(chosen, column) > 0) throw std::invalid_argument("names a column twice");
    chosen.push_back(column);
  }
  if (chosen.size() != 2 && chosen.size() != 3) {
    throw std::invalid_argument("write ENERGY,DOS or ENERGY,DOS,ABS_M, such as 1,2");
  }
  LevelColumns columns{chosen[0], chosen[1]};
  if (chosen.size() == 3) columns.abs_m = chosen[2];
  return columns;
}

std::optional<std::size_t> density_column(const Header& header, std::optional<Values> values) {
  const auto holding = [&](Values kind) {
    return header.only([&](const std::string& name) { return values_named(name) == kind; });
  };
  const auto unstated = header.only([](const std::string& name) {
    return names_density(name, "") || names_density(name, "log");
  });
  // Beside another name for the density, "count" is as likely a histogram of visits.
  for (const Values kind : {Values::ln, Values::log10}) {
    if (values.value_or(kind) == kind && holding(kind)) return holding(kind);
  }
  if (unstated) return unstated;
  return values.value_or(Values::count) == Values::count ? holding(Values::count) : std::nullopt;
}

LevelColumns named_columns(const Header& header, std::size_t width, std::optional<Values> values) {
  const auto energy =
      header.only([](const std::string& name) { return name == "e" || name == "energy"; });
  const auto density = density_column(header, values);
  if (energy && density) return {*energy, *density};
  if (width == 2) return energy == 1 || density == 0 ? LevelColumns{1, 0} : LevelColumns{0, 1};
  throw std::invalid_argument(
      header.listing() +
      "; say which hold the energy and the density of states, as in --columns 1,2");
}

decltype(LevelColumns::moments) moment_columns(const Header& header) {
  std::array<std::size_t, levels::moment_count> columns{};
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const std::optional<std::size_t> column = header.named(bare(levels::moment_list[k].name));
    if (!column) return std::nullopt;
    columns[k] = *column;
  }
  return columns;
}

}  // namespace

Values parse_values(std::string_view text) {
  if (lower(trim(text)) == "log")
    throw std::invalid_argument("'log' has no base; write ln or log10");
  return static_cast<Values>(parse_choice(text, values_words));
}

LevelColumns find_level_columns(const TextTable& table, const ForeignOptions& options) {
  const Header header(table);
  LevelColumns columns =
      options.columns
          ? at_place("--columns", [&] { return chosen_columns(header, *options.columns); })
          : named_columns(header, table.width(), options.values);
  const std::optional<Values> named = header.values(columns.density);
  if (!named && !options.values) {
    throw std::invalid_argument(fmt::format(
        "say what column {} holds, with --values ln, log10 or count", columns.density + 1));
  }
  if (named && options.values && named != options.values) {
    throw std::invalid_argument(
        fmt::format("--values {} contradicts the header {}; change one of the two",
                    word_of(*options.values, values_words), shown(table.header[columns.density])));
  }
  columns.values = named ? *named : *options.values;
  if (!columns.abs_m) columns.abs_m = header.named("absm");
  if (header.named("lnomega") == columns.density) columns.error = header.named("lnomegaerror");
  if (columns.error && columns.abs_m) columns.bin = header.named("bin");
  columns.unfinished = columns.bin && header.named("unfinished");
  columns.moments = moment_columns(header);
  return columns;
}

}  // namespace qdos::io
