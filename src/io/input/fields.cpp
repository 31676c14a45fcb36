#include "io/input/fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "io/text/lists.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

/// A list's items, with a space after each comma that had one in the file.
std::string as_typed(const Value& list) {
  std::string text;
  const Value* previous = nullptr;
  for (const Value& item : list.items) {
    if (previous != nullptr && item.line != previous->line) {
      text += ",\n";
    } else if (previous != nullptr) {
      text += item.column == previous->column + std::ssize(previous->text) + 1 ? "," : ", ";
    }
    text += scalar_text(item);
    previous = &item;
  }
  return text;
}

/// Outside brackets, or inside quotes, `1,5` is more likely one number than two.
void refuse_lone_comma(std::string_view text) {
  const auto parts = split(text, ',');
  const bool has_digits = text.find_first_of("0123456789") != std::string_view::npos;
  if (parts.size() == 2 && has_digits && text.find_first_of(".: ") == std::string_view::npos) {
    throw std::invalid_argument(
        fmt::format("{} looks like a decimal comma; write a point for one value, or {} for two",
                    shown(text), shown(fmt::format("[{}, {}]", parts[0], parts[1]))));
  }
}

}  // namespace

void refuse(const Document& document, std::string_view key, std::string_view cause) {
  throw std::invalid_argument(fmt::format("{}: {}", document.place(key), cause));
}

const Entry& required(const Document& document, std::string_view key, std::string_view example) {
  const Entry* entry = document.find(key);
  if (entry == nullptr) refuse(document, key, fmt::format("is missing; give {}", example));
  return *entry;
}

void refuse_unused(Document& document, std::string_view key, std::string_view decider,
                   std::string_view reason) {
  document.drop_if_displaced(key, decider);
  if (document.find(key) != nullptr)
    refuse(document, key, fmt::format("is not used {}; remove it", reason));
}

const std::string& scalar_text(const Value& value) {
  if (value.kind == Value::Kind::empty) throw std::invalid_argument("a value is missing");
  if (value.kind != Value::Kind::scalar) {
    throw std::invalid_argument(value.kind == Value::Kind::list
                                    ? "expected a single value, not a list"
                                    : "expected a value, not further keys; check the indentation");
  }
  return value.text;
}

const std::vector<Value>& items_of(const Entry& entry, const Value& list, std::size_t max_length) {
  if (list.kind != Value::Kind::list || list.items.empty()) {
    throw std::invalid_argument(entry.place(list) + ": expected a list in brackets here");
  }
  if (list.items.size() > max_length) {
    throw std::invalid_argument(
        fmt::format("{}: takes at most {} items in a list", entry.place(list), max_length));
  }
  return list.items;
}

std::vector<Value> list_items(const Entry& entry, std::size_t max_length) {
  return at_place(entry.place(), [&] {
    const bool is_list = entry.value.kind == Value::Kind::list;
    refuse_decimal_commas(is_list ? as_typed(entry.value) : scalar_text(entry.value));
    std::vector<Value> items;
    for (const Value& item : is_list ? entry.value.items : std::vector<Value>{entry.value}) {
      refuse_lone_comma(item.text);
      for (std::string& text : expand_list(item.text)) {
        items.push_back({.kind = Value::Kind::scalar, .text = std::move(text), .line = item.line});
      }
      if (items.size() > max_length) {
        throw std::invalid_argument(fmt::format("takes at most {} values", max_length));
      }
    }
    if (items.empty()) throw std::invalid_argument("the list is empty; give a value, or remove it");
    return items;
  });
}

double parse_positive(std::string_view text) {
  const double value = parse_number(text);
  if (value <= 0) throw std::invalid_argument(shown(text) + " must be greater than 0");
  return value;
}

std::filesystem::path parse_path(std::string_view text) {
  if (text.find(unknown_character) != std::string_view::npos) {
    throw std::invalid_argument(shown(text) +
                                " has letters of an unknown code page; save the file as UTF-8");
  }
  if (std::ranges::any_of(text, [](unsigned char character) { return character < ' '; })) {
    throw std::invalid_argument(shown(text) + " holds a control character");
  }
  if (text.starts_with('$')) {
    throw std::invalid_argument(shown(text) +
                                ": variables are not expanded; pass the path on the command line");
  }
  const char* home = std::getenv("HOME");
  if (text.starts_with("~/") && home != nullptr) return home + std::string(text.substr(1));
  return text;
}

std::filesystem::path file_named(const Entry& entry, const std::filesystem::path& folder) {
  const std::filesystem::path path = read_scalar(entry, parse_path);
  return entry.overridden ? path : folder / path;
}

}  // namespace qdos::io
