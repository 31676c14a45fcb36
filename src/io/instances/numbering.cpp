#include "io/instances/numbering.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <map>
#include <string>
#include <tuple>

#include "io/text/decimal.hpp"
#include "io/text/lines.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

// So that the stored copy of the longest edge list is still within the limit on an input file.
constexpr std::size_t max_label_bytes = 100;

/// One way in which a label is written.
struct Spelling {
  int line = 0;  ///< The first that has it.
  int site = 0;
  std::optional<std::int64_t> number{};
};
using Spellings = std::map<std::string_view, Spelling>;

void check_label(std::string_view text, int line) {
  const auto refuse = [&](std::string_view cause) {
    refuse_line(line, fmt::format("spin: {} {}", shown(text), cause));
  };
  if (text.empty()) refuse_line(line, "spin: a label is missing");
  if (text == "nan" || text == "NaN" || text.starts_with('#')) {
    refuse("marks a missing value or a comment; give the spin another label");
  }
  if (text.size() > max_label_bytes) {
    refuse(fmt::format("is longer than the limit of {} bytes", max_label_bytes));
  }
  if (text.find(unknown_character) != std::string_view::npos) {
    refuse("has letters of an unknown code page; save the file as UTF-8");
  }
  if (std::ranges::any_of(text, [](unsigned char letter) { return letter < ' '; })) {
    refuse("holds a control character");
  }
}

Spellings spellings_of(const Listing& listing) {
  Spellings spellings;
  bool words = listing.surely_labels;
  std::optional<std::pair<std::string_view, int>> fraction;
  for (const Listed& entry : listing.entries) {
    for (const std::string_view text : {std::string_view(entry.i), std::string_view(entry.j)}) {
      if (spellings.contains(text)) continue;
      check_label(text, entry.line);
      const auto number = whole_number(text);
      spellings[text] = {.line = entry.line, .number = number};
      if (number || all_digits(text)) continue;
      words = words || !scan_decimal(text);
      if (!fraction) fraction = {text, entry.line};
    }
  }
  if (fraction && !words) {
    refuse_line(fraction->second,
                fmt::format("spin: {} is not a whole number; if it is a label all the same, name "
                            "the columns i, j and J in a header",
                            shown(fraction->first)));
  }
  return spellings;
}

bool starts_like_formula(std::string_view label) { return label.find_first_of("=+-@") == 0; }

/// Leaves one spelling of each label: the composed one if that is among them. Gives those that
/// went, each with the one that stays.
std::map<std::string_view, std::string_view> join_spellings(Spellings& spellings) {
  std::map<std::string, std::string_view> kept;
  std::map<std::string_view, std::string_view> joined;
  for (const auto& [text, spelling] : spellings) {
    const std::string key = composed(text);
    if (key == text) continue;
    const auto plain = spellings.find(key);
    const std::string_view stays =
        plain != spellings.end() ? plain->first : kept.emplace(key, text).first->second;
    if (stays != text) joined[text] = stays;
  }
  for (const auto& [text, stays] : joined) spellings.erase(text);
  return joined;
}

/// Orders runs of digits by their length first, so that s2 comes before s10. Labels that start like
/// formulas come last, so that a list of labels does not.
auto order_of(const std::string& name) {
  std::string key;
  for (std::size_t k = 0; k < name.size(); ++k) {
    if (is_digit(name[k]) && (k == 0 || !is_digit(name[k - 1]))) {
      const std::size_t end = std::min(name.find_first_not_of("0123456789", k), name.size());
      key.append("0").append(1, static_cast<char>(end - k));
    }
    key += name[k];
  }
  return std::tuple(starts_like_formula(name), key, name);
}

/// The rarer kind of label may be a typing error, or a title.
void warn_if_mixed(const Spellings& spellings, Reading& reading) {
  const auto is_number = [](const auto& entry) {
    return entry.second.number || all_digits(entry.first);
  };
  const auto numbers = std::ranges::count_if(spellings, is_number);
  if (numbers == 0 || numbers == std::ssize(spellings)) return;
  const bool rare = 2 * numbers < std::ssize(spellings);
  const auto odd =
      std::ranges::find_if(spellings, [&](const auto& entry) { return is_number(entry) == rare; });
  reading.warnings.push_back(
      fmt::format("line {}: {} is read as a spin's label, though others are {}", odd->second.line,
                  shown(odd->first), rare ? "words" : "whole numbers"));
}

void warn_if_alike(const Spellings& spellings, Reading& reading) {
  std::map<std::string, std::string_view> plain;
  for (const auto& [text, spelling] : spellings) {
    const std::string_view stem = text.substr(0, text.find_last_not_of(".,;:") + 1);
    const auto [other, added] = plain.emplace(folded(stem), text);
    if (added) continue;
    reading.warnings.push_back(fmt::format("line {}: {} is read as another spin than {} on line {}",
                                           spelling.line, shown(text), shown(other->second),
                                           spellings.at(other->second).line));
    return;
  }
}

Labels name_by_text(Spellings& spellings, Reading& reading) {
  std::map<decltype(order_of("")), Spellings::value_type*> ordered;
  bool noted = false;
  for (auto& entry : spellings) {
    const std::string name = without_blanks(entry.first);
    if (const auto [other, added] = ordered.emplace(order_of(name), &entry); !added) {
      refuse_line(entry.second.line,
                  fmt::format("spin: {} and {} on line {} would both be printed as {}; rename one",
                              shown(entry.first), shown(other->second->first),
                              other->second->second.line, shown(name)));
    }
    if (name == entry.first || std::exchange(noted, true)) continue;
    reading.notes.push_back(fmt::format("labels are printed without blanks: {} as {}",
                                        shown(entry.first), shown(name)));
  }
  Labels labels;
  for (const auto& [order, entry] : ordered) {
    entry->second.site = static_cast<int>(labels.names.size());
    labels.names.push_back(std::get<2>(order));
  }
  warn_if_mixed(spellings, reading);
  warn_if_alike(spellings, reading);
  return labels;
}

/// `1`, `01` and `1.0e+00` are one spin. Leading zeros are kept if it is always written with them.
Labels name_by_number(Spellings& spellings) {
  std::map<std::int64_t, std::vector<Spellings::value_type*>> ordered;
  for (auto& entry : spellings) ordered[entry.second.number.value()].push_back(&entry);
  Labels labels;
  for (const auto& [number, entries] : ordered) {
    for (auto* entry : entries) entry->second.site = static_cast<int>(labels.names.size());
    const std::string_view text = entries.front()->first;
    labels.names.push_back(entries.size() == 1 && all_digits(text) ? std::string(text)
                                                                   : std::to_string(number));
  }
  Labels plain{ordered.begin()->first == 1 ? 1 : 0};
  for (int site = 0; site < std::ssize(labels.names); ++site) {
    if (labels.names[site] != plain.of(site)) return labels;
  }
  return plain;
}

/// Numbers the spins from 0 or 1 on, if all labels are among so many. Otherwise gives the misfit.
const Spellings::value_type* fit_numbers(Spellings& spellings, std::optional<int> usual_first,
                                         Numbering& numbering) {
  const auto [lowest, highest] = std::ranges::minmax_element(
      spellings, {}, [](const auto& entry) { return entry.second.number.value(); });
  const std::int64_t first = lowest->second.number.value();
  const std::int64_t last = highest->second.number.value();
  // Given N, the two numberings differ only in which label a spin without bonds has.
  numbering.labels.first = first > 0 && (last >= numbering.spins || usual_first == 1) ? 1 : 0;
  if (first < 0) return &*lowest;
  if (last - numbering.labels.first >= numbering.spins) return &*highest;
  for (auto& [text, spelling] : spellings) {
    spelling.site = static_cast<int>(spelling.number.value()) - numbering.labels.first;
  }
  return nullptr;
}

int count_named(const Spellings& spellings) {
  int last = 0;
  for (const auto& [text, spelling] : spellings) last = std::max(last, spelling.site);
  return last + 1;
}

void check_counted_spins(const Counts& counts, std::optional<int> size) {
  if (counts.spins > model::max_spins) {
    refuse_line(counts.line, fmt::format("gives {} spins, more than the limit of {}", counts.spins,
                                         model::max_spins));
  }
  if (size && *size != counts.spins) {
    refuse_line(counts.line, fmt::format("gives {} spins, but model.size is {}; remove model.size",
                                         counts.spins, *size));
  }
}

Numbering number_by_text(Spellings& spellings, const std::optional<Counts>& counts,
                         std::optional<int> size, Reading& reading) {
  Labels labels = name_by_text(spellings, reading);
  const int named = count_named(spellings);
  const auto cause = [&](int wanted) {
    return fmt::format("{} spins, but the lines name {}{}", wanted, named,
                       wanted > named ? " (a spin without bonds needs a line 'name name 0')" : "");
  };
  if (counts && counts->spins != named) {
    refuse_line(counts->line, fmt::format("gives {}; mend the count", cause(counts->spins)));
  }
  if (size && *size != named) {
    throw std::invalid_argument(
        fmt::format("model.size gives {}; remove model.size", cause(*size)));
  }
  return {named, std::move(labels)};
}

Numbering number_by_value(Spellings& spellings, const std::optional<Counts>& counts,
                          std::optional<int> size) {
  Labels labels = name_by_number(spellings);
  const int named = count_named(spellings);
  if (!counts && !size) return {named, std::move(labels)};
  Numbering numbering{counts ? counts->spins : *size};
  const auto* misfit =
      fit_numbers(spellings, counts ? std::optional(counts->first) : std::nullopt, numbering);
  if (misfit == nullptr) return numbering;
  if (counts && counts->spins == named) return {named, std::move(labels)};
  refuse_line(misfit->second.line,
              fmt::format("spin {} is {} of {} spins counted from {}; {}", *misfit->second.number,
                          *misfit->second.number < 0 ? "before the first" : "past the last",
                          numbering.spins, numbering.labels.first,
                          counts ? fmt::format("mend it, or the count on line {}", counts->line)
                                 : "check model.size, or remove it to take the labels as names"));
}

}  // namespace

std::optional<std::int64_t> whole_number(std::string_view text) {
  using Limits = std::numeric_limits<std::int64_t>;
  const std::optional<Decimal> decimal = scan_decimal(text);
  if (!decimal || decimal->exponent < 0 ||
      std::ssize(decimal->digits) + decimal->exponent > Limits::digits10) {
    return std::nullopt;
  }
  return parse_integer(text, Limits::min(), Limits::max());
}

std::string without_blanks(std::string_view text) {
  std::string name;
  for (const char letter : text) {
    if (static_cast<unsigned char>(letter) > ' ') {
      name += letter;
    } else if (!name.ends_with(',')) {
      name += '_';
    }
  }
  return name;
}

Numbering number_spins(const Listing& listing, std::optional<int> size, Reading& reading) {
  if (listing.counts) check_counted_spins(*listing.counts, size);
  Spellings spellings = spellings_of(listing);
  std::map<std::string_view, std::string_view> joined;
  if (!listing.literal_labels) joined = join_spellings(spellings);
  const auto is_number = [](const auto& entry) { return entry.second.number.has_value(); };
  Numbering numbering = std::ranges::all_of(spellings, is_number)
                            ? number_by_value(spellings, listing.counts, size)
                            : number_by_text(spellings, listing.counts, size, reading);
  for (const auto& [text, stays] : joined) spellings[text] = spellings.at(stays);
  for (const Listed& entry : listing.entries) {
    numbering.sites.emplace_back(spellings.at(entry.i).site, spellings.at(entry.j).site);
  }
  return numbering;
}

}  // namespace qdos::io
