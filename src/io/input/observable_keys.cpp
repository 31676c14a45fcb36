// The key `observables`.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <set>

#include "io/curves_csv.hpp"
#include "io/input/fields.hpp"
#include "io/input/sections.hpp"
#include "methods/observables/observable.hpp"

namespace qdos::io {
namespace {

constexpr std::size_t max_observables = 16;
constexpr std::size_t max_name_length = 32;

/// Also as a fraction, since a third has no end as a decimal.
double parse_wave_number(std::string_view text) {
  const std::size_t slash = text.find('/');
  double value = parse_number(trim(text.substr(0, slash)));
  if (slash != std::string_view::npos) value /= parse_positive(trim(text.substr(slash + 1)));
  if (std::abs(value) > 1e3) throw std::invalid_argument(shown(text) + " is past 1000 in size");
  return value;
}

std::string parse_name(std::string_view text) {
  const auto fits = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
  if (text.empty() || text.size() > max_name_length || !std::ranges::all_of(text, fits) ||
      std::isalpha(static_cast<unsigned char>(text[0])) == 0) {
    throw std::invalid_argument(
        fmt::format("the name {} must be up to {} letters, digits or _, and start with a letter",
                    shown(text), max_name_length));
  }
  return std::string(text);
}

model::Asked read_order(const Entry& entry, const Value& item) {
  model::Asked order;
  for (std::size_t k = 0; k + 1 < item.items.size(); k += 2) {
    const std::string& key = item.items[k].text;
    const Value& value = item.items[k + 1];
    if (key == "name" && order.name.empty()) {
      order.name = at_place(entry.place(value), [&] { return parse_name(scalar_text(value)); });
    } else if (key == "wave_vector" && order.wave_vector.empty()) {
      const Value list{Value::Kind::list, "", {value}};
      order.wave_vector = read_numbers(entry, value.kind == Value::Kind::scalar ? list : value,
                                       model::max_dimension, parse_wave_number);
    } else {
      throw std::invalid_argument(
          fmt::format("{}: unknown or repeated key {}; give name and wave_vector",
                      entry.place(item.items[k]), shown(key)));
    }
  }
  if (order.name.empty() || order.wave_vector.empty()) {
    throw std::invalid_argument(
        entry.place(item) +
        ": an order needs both keys, as in {name: stripe, wave_vector: [0.5, 0]}");
  }
  return order;
}

model::Asked read_built_in(const Entry& entry, const Value& item) {
  const std::vector<std::string> names = methods::built_in_observables();
  const std::vector<std::string_view> words(names.begin(), names.end());
  return {
      names[at_place(entry.place(item), [&] { return parse_choice(scalar_text(item), words); })]};
}

/// Those that an order's name gives, in the curves and in dos.csv.
std::vector<std::string> columns_of(const std::string& order) {
  std::vector<std::string> columns{order + "_2", order + "_4"};
  for (const std::string& name : thermo::column_names(order, levels::Form::order)) {
    columns.insert(columns.end(), {name, name + "_error"});
  }
  return columns;
}

}  // namespace

std::vector<model::Asked> read_observables(const Document& document) {
  const Entry* entry = document.find("observables");
  if (entry == nullptr) return {};
  const bool is_list = entry->value.kind == Value::Kind::list;
  if (is_list && entry->value.items.empty()) return {};

  std::set<std::string> taken{"xi",
                              "overlap",
                              "overlap2",
                              "overlap4",
                              "correlation_length",
                              "staggered_chi",
                              "staggered_binder",
                              "field",
                              "sample",
                              "samples",
                              "unfinished_samples",
                              "bin",
                              "energy",
                              "ln_omega",
                              "abs_m",
                              "count",
                              "m_signed",
                              "m2",
                              "m4"};
  for (std::string& column : curve_columns()) taken.insert(std::move(column));
  for (const Entry& scan : document.below(scan_prefix))
    taken.insert(scan.key.substr(scan.key.rfind('.') + 1));
  std::vector<model::Asked> all;
  for (const Value& item :
       is_list ? items_of(*entry, entry->value, max_observables) : std::vector{entry->value}) {
    const bool is_order = item.kind == Value::Kind::map;
    const model::Asked asked = is_order ? read_order(*entry, item) : read_built_in(*entry, item);
    if (std::ranges::count(all, asked.name, &model::Asked::name) > 0) {
      throw std::invalid_argument(
          fmt::format("{}: lists {} twice; keep one of the two", entry->place(item), asked.name));
    }
    for (const std::string& column :
         is_order ? columns_of(asked.name) : std::vector<std::string>()) {
      if (taken.insert(column).second || asked.name == methods::staggered_name) continue;
      throw std::invalid_argument(
          fmt::format("{}: there is a column {} already; give {} another name", entry->place(item),
                      column, asked.name));
    }
    all.push_back(asked);
  }
  return all;
}

}  // namespace qdos::io
