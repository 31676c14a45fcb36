// Typed values from the entries of a Document. Each mistake is a std::invalid_argument with its
// place.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "io/input/document.hpp"
#include "io/text/choices.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {

[[noreturn]] void refuse(const Document& document, std::string_view key, std::string_view cause);

const Entry& required(const Document& document, std::string_view key, std::string_view example);

/// Refuses `key`, which has no effect given the value of `decider`. If --set changed the decider
/// and the key is the file's, the key is dropped instead, so that one file serves several methods.
void refuse_unused(Document& document, std::string_view key, std::string_view decider,
                   std::string_view reason);

const std::string& scalar_text(const Value& value);

template <class Parse>
auto read_scalar(const Entry& entry, Parse&& parse) {
  return at_place(entry.place(), [&] { return parse(scalar_text(entry.value)); });
}

/// Leaves `target` at its default if the key is absent.
template <class Target, class Parse>
void read_optional(const Document& document, std::string_view key, Target& target, Parse&& parse) {
  if (const Entry* entry = document.find(key)) target = read_scalar(*entry, parse);
}

template <class Enum, std::size_t Count>
void read_choice(const Document& document, std::string_view key, Enum& target,
                 const Words<Count>& words) {
  read_optional(document, key, target, [&](std::string_view text) {
    return static_cast<Enum>(parse_choice(text, words));
  });
}

/// Refuses a value that is not a list of 1 to so many items.
const std::vector<Value>& items_of(const Entry& entry, const Value& list, std::size_t max_length);

/// The scalars of a list, of a single value or of a range, with ranges written out.
std::vector<Value> list_items(const Entry& entry, std::size_t max_length);

template <class Parse>
auto read_list(const Entry& entry, std::size_t max_length, Parse&& parse) {
  std::vector<decltype(parse(std::string_view{}))> values;
  for (const Value& item : list_items(entry, max_length)) {
    values.push_back(at_place(entry.place(item), [&] { return parse(item.text); }));
  }
  return values;
}

/// Of a list within an entry. Unlike read_list, it takes no ranges, and [0,1] is two numbers: how
/// many there must be is known.
template <class Parse>
std::vector<double> read_numbers(const Entry& entry, const Value& list, std::size_t max_length,
                                 Parse&& parse) {
  std::vector<double> numbers;
  for (const Value& item : items_of(entry, list, max_length)) {
    numbers.push_back(at_place(entry.place(item), [&] { return parse(scalar_text(item)); }));
  }
  return numbers;
}

/// Of a list of such lists.
template <class Parse>
std::vector<std::vector<double>> read_rows(const Entry& entry, const Value& list,
                                           std::size_t max_length, Parse&& parse) {
  std::vector<std::vector<double>> rows;
  for (const Value& row : items_of(entry, list, max_length)) {
    rows.push_back(read_numbers(entry, row, max_length, parse));
  }
  return rows;
}

inline auto integer_in(int low, int high) {
  return [=](std::string_view text) { return static_cast<int>(parse_integer(text, low, high)); };
}

double parse_positive(std::string_view text);
/// A leading `~/` is the home folder.
std::filesystem::path parse_path(std::string_view text);
/// The file that the entry names. A path on the command line is relative to the current folder,
/// like any other there, and one in the input file to its `folder`.
std::filesystem::path file_named(const Entry& entry, const std::filesystem::path& folder);

}  // namespace qdos::io
