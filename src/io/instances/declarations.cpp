#include "io/instances/declarations.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/instances/edge_list.hpp"
#include "io/text/cells.hpp"
#include "io/text/text.hpp"
#include "io/text/text_lines.hpp"

namespace qdos::io {
namespace {

using Cells = std::vector<std::string>;

void declare(Declarations& declared, bool binary, int line) {
  if (declared.variables && declared.variables->binary != binary) {
    refuse_line(line, fmt::format("names another kind of variable than line {}; remove one",
                                  declared.variables->line));
  }
  declared.variables = {binary, line};
}

void read_vartype(const InstanceLine& comment, Declarations& declared) {
  std::string text = lower(comment.text);
  std::ranges::replace_if(
      text, [](char letter) { return letter == '=' || letter == ':' || letter == '\''; }, ' ');
  const Cells words = words_of(text);
  const auto key = std::ranges::find(words, "vartype");
  if (key == words.end() || key + 1 == words.end()) return;
  const std::string kind = key[1].substr(key[1].rfind('.') + 1);  // As in Vartype.SPIN.
  if (kind == "binary" || kind == "spin") {
    declare(declared, kind == "binary", comment.number);
  } else if (key == words.begin() && words.size() == 2) {
    refuse_line(comment.number,
                fmt::format("the vartype {} is neither SPIN nor BINARY", shown(key[1])));
  }
}

bool starts_with_word(const InstanceLine& line, std::string_view word) {
  const Cells words = words_of(line.text);
  return !line.comment() && !words.empty() && words.front() == word;
}

/// `p edge SPINS BONDS`, or `p qubo TOPOLOGY SPINS FIELDS BONDS`, below any lines `c ...`.
void take_problem_line(std::vector<InstanceLine>& lines, Declarations& declared) {
  const auto problem = std::ranges::find_if(lines, [](const InstanceLine& line) {
    return !line.comment() && !starts_with_word(line, "c");
  });
  if (problem == lines.end() || !starts_with_word(*problem, "p")) return;
  const Cells words = words_of(problem->text);
  const int number = problem->number;
  if (words.size() == 6 && words[1] == "qubo") {
    const auto count = [&](std::size_t k) {
      return std::min(parse_count(words[k], number), model::max_spins + 1);
    };
    declared.counts = {number, parse_count(words[3], number), count(4) + count(5), 0};
    declare(declared, true, number);
  } else if (words.size() == 4 &&
             (words[1] == "edge" || words[1] == "edges" || words[1] == "col")) {
    declared.counts = {number, parse_count(words[2], number), parse_count(words[3], number)};
  } else {
    return;
  }
  lines.erase(problem);
  std::erase_if(lines, [](const InstanceLine& line) { return starts_with_word(line, "c"); });
  for (InstanceLine& line : lines) {
    if (starts_with_word(line, "e")) line.text.erase(0, line.text.find('e') + 1);
  }
}

}  // namespace

Declarations take_declarations(std::vector<InstanceLine>& lines) {
  Declarations declared;
  for (const InstanceLine& line : lines) {
    if (line.comment()) read_vartype(line, declared);
  }
  take_problem_line(lines, declared);
  return declared;
}

std::optional<model::Convention> convention_of(const Declarations& declared,
                                               std::optional<model::Convention> given) {
  using model::Convention;
  if (!declared.variables) return given;
  const auto [binary, line] = *declared.variables;
  if (given && binary != (given == Convention::qubo)) {
    refuse_line(line, fmt::format("says that the variables are {}, but model.convention is {}; "
                                  "remove that key, or this line",
                                  binary ? "0 and 1" : "spins", word_of(*given, convention_words)));
  }
  return given.value_or(binary ? Convention::qubo : Convention::plus);
}

}  // namespace qdos::io
