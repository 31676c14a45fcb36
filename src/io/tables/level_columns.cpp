#include "io/tables/level_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <set>

#include "io/text/cells.hpp"
#include "io/text/choices.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

constexpr Words<4> values_words{"ln", "log10", "count", "minus-ln"};
constexpr Words<4> joint_words{"signed", "half", "absolute", "up"};

/// "ln[Ω(E)]" becomes "lnomegae", "-ln g" becomes "minuslng", and "<|M|>" becomes "absm".
std::string bare(std::string_view name) {
  std::string text = lower(name);
  if (text.starts_with("-ln")) text.replace(0, 1, "minus");
  for (const auto& [symbol, word] :
       {std::pair{"Ω", "omega"}, {"|m|", "absm"}, {"²", "2"}, {"⁴", "4"}, {"⟩", ">"}}) {
    boost::replace_first(text, symbol, word);
  }
  // <M>^2 is not the mean of M^2.
  if (const std::size_t end = text.find('>'); end < text.size() && is_digit(text.back())) {
    text.insert(end, "mean");
  }
  std::erase_if(text,
                [](char letter) { return !is_digit(letter) && (letter < 'a' || letter > 'z'); });
  return text;
}

/// Whether `name` is `prefix` and a usual symbol of the density of states.
bool names_density(std::string_view name, std::string_view prefix) {
  constexpr Words<12> symbols{"g",   "ge",   "gem",  "omega", "omegae", "omegaem",
                              "dos", "dose", "jdos", "rho",   "rhoe",   "densityofstates"};
  return name.starts_with(prefix) && std::ranges::count(symbols, name.substr(prefix.size())) > 0;
}

/// Names that may mean something else, and that do not say what the column holds.
bool may_name_density(const std::string& name) {
  constexpr Words<15> names{"lnw",       "lnwe",      "logw",       "logwe",  "lnweight",
                            "lnweights", "logweight", "logweights", "weight", "weights",
                            "s",         "se",        "entropy",    "counts", "states"};
  return std::ranges::count(names, name) > 0;
}

/// Also as that of the level k or i.
bool names_energy(const std::string& name) {
  constexpr Words<4> names{"e", "energy", "ek", "ei"};
  return std::ranges::count(names, name) > 0;
}

bool names_m(const std::string& name) {
  constexpr Words<4> names{"m", "mag", "magnetization", "magnetisation"};
  return std::ranges::count(names, name) > 0;
}

/// A bare "g" or "dos" is as often a logarithm as not, and "log" has either base.
std::optional<Values> values_named(const std::string& name) {
  if (names_density(name, "ln")) return Values::ln;
  if (names_density(name, "log10")) return Values::log10;
  if (names_density(name, "minusln")) return Values::minus_ln;
  if (name == "count" || name == "degeneracy") return Values::count;
  return std::nullopt;
}

class Header {
 public:
  explicit Header(const Sheet& table) : table_(table) {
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
  const Sheet& table_;
  std::vector<std::string> names_;
};

LevelColumns chosen_columns(const Header& header, std::string_view list) {
  const std::vector<std::string_view> words = split(list, ',');
  if (words.size() != 2 && words.size() != 3 && words.size() != 5) {
    throw std::invalid_argument("write E,DOS or E,DOS,M or E,DOS,M,M2,M4, such as 1,2");
  }
  std::array<std::optional<std::size_t>, 5> chosen;
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (k == 2 && words[k].empty()) continue;
    const std::size_t column = header.chosen(words[k]);
    if (std::ranges::count(chosen, column) > 0) throw std::invalid_argument("names a column twice");
    chosen[k] = column;
  }
  LevelColumns columns{.energy = *chosen[0], .density = *chosen[1], .abs_m = chosen[2]};
  columns.moments[levels::moment_index(2)] = chosen[3];
  columns.moments[levels::moment_index(4)] = chosen[4];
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
  for (const Values kind : {Values::ln, Values::log10, Values::minus_ln}) {
    if (values.value_or(kind) == kind && holding(kind)) return holding(kind);
  }
  if (unstated) return unstated;
  return values.value_or(Values::count) == Values::count ? holding(Values::count) : std::nullopt;
}

/// Whether the column must be the M of a joint table: whole numbers in steps of 2 up to some N,
/// which one state alone reaches.
bool holds_magnetization(const Sheet& table, std::size_t column, std::size_t density,
                         const ForeignOptions& options) {
  std::multiset<double> values;
  for (const TextRow& row : table.rows) {
    const std::optional<double> m = number_in_cell(row.cells[column]);
    if (!m || *m != std::round(*m)) return false;
    const std::string& states = row.cells[density];
    if (options.values == Values::count && number_in_cell(states) == 0) continue;
    if (!is_no_value(states)) values.insert(*m);
  }
  if (values.empty()) return false;
  const double top = *values.rbegin();
  const auto fits = [&](double m) { return m >= -top && std::fmod(top - m, 2) == 0; };
  const std::set<double> distinct(values.begin(), values.end());
  return std::ranges::all_of(distinct, fits) && values.count(top) == 1 && values.count(-top) <= 1 &&
         values.contains(top - 2) && distinct.size() < values.size() &&
         (!options.spins || top == *options.spins) && 2 * std::ssize(distinct) >= top;
}

bool has_repeats(const Sheet& table, std::size_t column) {
  std::set<std::string_view> seen;
  return !std::ranges::all_of(
      table.rows, [&](const TextRow& row) { return seen.insert(row.cells[column]).second; });
}

/// Three columns without telling names, in the order E, M, g or M, E, g.
std::optional<LevelColumns> joint_columns(const Sheet& table, std::size_t first,
                                          const ForeignOptions& options) {
  const std::size_t density = first + 2;
  const bool second_is_m = holds_magnetization(table, first + 1, density, options);
  const bool first_is_m = holds_magnetization(table, first, density, options);
  LevelColumns columns{first, density};
  columns.m = first + 1;
  if (first_is_m && !second_is_m) std::swap(columns.energy, *columns.m);
  if (options.joint || (first_is_m != second_is_m && has_repeats(table, columns.energy))) {
    return columns;
  }
  return std::nullopt;
}

LevelColumns named_columns(const Header& header, const Sheet& table,
                           const ForeignOptions& options) {
  const auto energy = header.only(names_energy);
  const auto density = density_column(header, options.values);
  if (energy && density) return {*energy, *density};
  // pandas and R write the number of each row first, under no name.
  const bool indexed = table.width() > 2 && !table.header.empty() && table.header[0].empty() &&
                       table.numbers_the_rows(0);
  const std::size_t first = indexed ? 1 : 0;
  if (table.width() == first + 2) {
    return energy == first + 1 || density == first ? LevelColumns{first + 1, first}
                                                   : LevelColumns{first, first + 1};
  }
  if (const auto likely = header.only(may_name_density); energy && likely) {
    return {*energy, *likely};
  }
  std::string_view joint_advice;
  if (table.width() == first + 3) {
    if (const auto joint = joint_columns(table, first, options)) return *joint;
    if (has_repeats(table, first)) {
      joint_advice = indexed ? ", or --columns 2,4,3 for a joint table of E, M and g"
                             : ", or --columns 1,3,2 for a joint table of E, M and g";
    }
  }
  throw std::invalid_argument(fmt::format(
      "{}; say which hold the energy and the density of states, as in --columns {},{}{}",
      header.listing(), first + 1, first + 2, joint_advice));
}

/// The header gives those that --columns does not.
void add_moment_columns(const Header& header, LevelColumns& columns) {
  bool complete = true;
  for (std::size_t k = 0; k < levels::moment_count; ++k) {
    std::optional<std::size_t>& column = columns.moments[k];
    if (!column) column = header.named(bare(levels::moment_list[k].name));
    complete = complete && (column || levels::moment_list[k].power % 2 == 1);
  }
  if (!complete) columns.moments = {};
}

}  // namespace

Values parse_values(std::string_view text) {
  if (lower(trim(text)) == "log")
    throw std::invalid_argument("'log' has no base; write ln or log10");
  if (lower(trim(text)) == "-ln") return Values::minus_ln;
  return static_cast<Values>(parse_choice(text, values_words));
}

std::string_view values_word(Values values) { return word_of(values, values_words); }

Joint parse_joint(std::string_view text) {
  return static_cast<Joint>(parse_choice(text, joint_words));
}

bool names_the_columns(const std::vector<std::string>& words, const ForeignOptions& options) {
  const Sheet table{words};
  const Header header(table);
  std::vector<std::string_view> asked;
  if (options.columns) asked = split(*options.columns, ',');
  std::erase_if(asked, [](std::string_view word) { return word.empty() || all_digits(word); });
  if (!asked.empty()) {
    return std::ranges::all_of(asked, [&](std::string_view word) {
      return std::ranges::count(words, word) == 1 || header.named(bare(word));
    });
  }
  return header.only(names_energy) && (density_column(header, {}) || header.only(may_name_density));
}

LevelColumns locate_columns(const Sheet& table, const ForeignOptions& options) {
  const Header header(table);
  LevelColumns columns =
      options.columns
          ? at_place("--columns", [&] { return chosen_columns(header, *options.columns); })
          : named_columns(header, table, options);
  if (!columns.abs_m) columns.abs_m = header.named("absm");
  if (!columns.m) columns.m = columns.abs_m ? columns.abs_m : header.only(names_m);
  if (columns.m == columns.energy || columns.m == columns.density) columns.m.reset();
  if (options.joint && !columns.m) {
    throw std::invalid_argument("--joint needs a column of M; give it last, as in --columns 1,3,2");
  }
  return columns;
}

LevelColumns find_level_columns(const Sheet& table, const ForeignOptions& options) {
  const Header header(table);
  LevelColumns columns = locate_columns(table, options);
  const std::optional<Values> named = header.values(columns.density);
  if (!named && !options.values) {
    throw std::invalid_argument(
        fmt::format("say what column {} holds, with --values ln, log10, count or minus-ln",
                    columns.density + 1));
  }
  if (named && options.values && named != options.values) {
    throw std::invalid_argument(
        fmt::format("--values {} contradicts the header {}; change one of the two",
                    values_word(*options.values), shown(table.header[columns.density])));
  }
  columns.values = named ? *named : *options.values;
  columns.values_named = named.has_value();
  if (header.named("lnomega") == columns.density) columns.error = header.named("lnomegaerror");
  if (columns.error && columns.abs_m) columns.bin = header.named("bin");
  columns.unfinished = columns.bin && header.named("unfinished");
  add_moment_columns(header, columns);
  return columns;
}

}  // namespace qdos::io
