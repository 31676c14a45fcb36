#include "io/instances/declarations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/text/cells.hpp"
#include "io/text/lines.hpp"
#include "io/text/text.hpp"
#include "model/decimal.hpp"

namespace qdos::io {
namespace {

constexpr std::string_view dimacs_mark = "c";
constexpr auto offset_names = std::to_array<std::string_view>(
    {"offset", "objectiveoffset", "energyoffset", "constantoffset", "constant", "constantterm"});

template <class Value>
void declare(std::optional<Stated<Value>>& stated, Value value, int line, std::string_view what) {
  if (stated && stated->value != value) {
    refuse_line(line, fmt::format("names another {} than line {}; remove one", what, stated->line));
  }
  stated = {value, line};
}

void read_vartype(const Cells& words, int line, Declarations& declared) {
  const auto key = std::ranges::find(words, "vartype");
  if (key == words.end() || key + 1 == words.end()) return;
  const std::string kind = key[1].substr(key[1].rfind('.') + 1);  // As in Vartype.SPIN.
  if (kind == "binary" || kind == "spin") {
    declare(declared.binary, kind == "binary", line, "kind of variable");
  } else if (key == words.begin() && words.size() == 2) {
    refuse_line(line, fmt::format("the vartype {} is neither SPIN nor BINARY", shown(key[1])));
  }
}

Cells declaring_words(const Line& line) {
  std::string text = lower(line.text);
  std::ranges::replace_if(
      text, [](char letter) { return letter == '=' || letter == ':' || letter == '\''; }, ' ');
  return words_of(text);
}

/// Whether the words are just a name and its value, such as `objective offset 3`.
bool read_objective(const Cells& words, int line, Declarations& declared) {
  if (words.size() < 2 || words.size() > 3) return false;
  std::string name = words[0] + (words.size() == 3 ? words[1] : "");
  std::erase(name, '_');
  const std::string& value = words.back();
  if (name == "sense" && (value.starts_with("max") || value.starts_with("min"))) {
    declare(declared.maximum, value.starts_with("max"), line, name);
    return true;
  }
  const bool offset = std::ranges::count(offset_names, name) > 0;
  if ((!offset && name != "scale") || !is_numeric(value)) return false;
  declare(offset ? declared.offset : declared.scale,
          at_place(line_place(line), [&] { return parse_coupling(value); }), line, name);
  return true;
}

void read_comment(const Line& comment, Declarations& declared) {
  const Cells words = declaring_words(comment);
  read_vartype(words, comment.number, declared);
  if (read_objective(words, comment.number, declared)) return;
  for (std::size_t k = 0; k + 1 < words.size(); ++k) {
    const bool key = words[k].ends_with("offset") || (k == 0 && words[k] == "scale");
    if (!key || !is_numeric(words[k + 1])) continue;
    refuse_line(comment.number,
                fmt::format("may give the {0} of H; if so, write just '{0} = NUMBER' in this "
                            "comment, with a decimal point, and if not, remove it",
                            words[k] == "scale" ? "scale" : "offset"));
  }
}

/// `p edge SPINS BONDS`, or `p qubo TOPOLOGY SPINS FIELDS BONDS`.
bool read_problem_line(const Line& line, Declarations& declared) {
  const Cells words = words_of(lower(line.text));
  // Three words are a bond.
  if (line.comment() || words.size() < 4 || words[0] != "p") return false;
  const int number = line.number;
  if (words[1] == "qubo") {
    if (words.size() != 6) refuse_line(number, "is not like 'p qubo 0 SPINS FIELDS BONDS'");
    const auto count = [&](std::size_t k) {
      return std::min(parse_count(words[k], number), model::max_spins + 1);
    };
    declared.counts = {number, parse_count(words[3], number), count(4) + count(5), 0};
    declared.binary = {true, number};
    declared.qbsolv = true;
  } else if (words.size() == 4 &&
             (words[1] == "edge" || words[1] == "edges" || words[1] == "col")) {
    declared.counts = {number, parse_count(words[2], number), parse_count(words[3], number)};
  }
  return declared.counts.has_value();
}

/// In a file with such a line, any that starts with c is a comment, and a row may start with e.
void take_problem_line(Lines& lines, Declarations& declared) {
  const auto problem = std::ranges::find_if(lines, [&](const Line& line) {
    return read_problem_line(line, declared) || line.surely_row();
  });
  if (!declared.counts) return;
  lines.erase(problem);
  for (Line& line : lines) {
    const Cells words = words_of(lower(line.text));
    if (line.comment() || words.empty() || (words[0][0] != 'c' && words[0] != "e")) continue;
    line.text.erase(0, line.text.find_first_of("cCeE") + 1);
    if (words[0] != "e") line.mark = dimacs_mark;
  }
}

void apply_scale(const Declarations& declared, EdgeList& edges) {
  if (!declared.scale || declared.scale->value == 1) return;
  const double scale = declared.scale->value;
  const int line = declared.scale->line;
  if (!declared.qbsolv || scale == 0) {
    refuse_line(line,
                fmt::format("gives a scale of {}, which qdos takes only beside 'p qubo', and "
                            "not as 0; remove the line, and give any factor as model.strength",
                            scale));
  }
  const auto multiply = [&](double& value) {
    value = at_place(line_place(line) + ": with this scale",
                     [&] { return checked_coupling(model::decimal_product(value, scale)); });
  };
  for (model::Bond& bond : edges.bonds) multiply(bond.coupling);
  for (model::SiteField& own : edges.fields) multiply(own.field);
  multiply(edges.offset);
  edges.reading.notes.push_back(
      fmt::format("line {}: every Q, and any offset, is multiplied by {}", line, scale));
}

}  // namespace

Declarations take_declarations(Lines& lines) {
  Declarations declared;
  take_problem_line(lines, declared);
  std::erase_if(lines, [&](const Line& line) {
    if (line.comment()) {
      read_comment(line, declared);
      return line.mark == dimacs_mark;
    }
    return line.text.find_first_of("=:") != std::string::npos &&
           read_objective(declaring_words(line), line.number, declared);
  });
  return declared;
}

std::optional<model::Convention> convention_of(const Declarations& declared,
                                               std::optional<model::Convention> given) {
  using model::Convention;
  if (!declared.binary) return given;
  const auto [binary, line] = *declared.binary;
  if (given && binary != (given == Convention::qubo)) {
    refuse_line(line, fmt::format("says that the variables are {}, but model.convention is {}; "
                                  "remove that key, or this line",
                                  binary ? "0 and 1" : "spins", word_of(*given, convention_words)));
  }
  return given.value_or(binary ? Convention::qubo : Convention::plus);
}

void settle_objective(const Declarations& declared, const InstanceKeys& keys, EdgeList& edges) {
  const bool qubo = edges.convention == model::Convention::qubo;
  if (qubo && edges.counts_line && !declared.qbsolv && !keys.pairs && !edges.bonds.empty()) {
    refuse_line(
        *edges.counts_line,
        "a QUBO with this line of counts may list one triangle of a symmetric Q, as Biq Mac "
        "and QOBLIB do; set model.pairs to twice if so, or to once if each row is a whole "
        "term");
  }
  if (qubo && declared.maximum && declared.maximum->value && keys.strength > 0) {
    refuse_line(declared.maximum->line,
                "asks for a maximum, and qdos looks for the least H; set model.strength to -1");
  }
  if (declared.offset && declared.offset->value != 0) {
    edges.offset = declared.offset->value;
    edges.reading.notes.push_back(
        fmt::format("line {}: the offset {} is part of H", declared.offset->line, edges.offset));
  }
  apply_scale(declared, edges);
  if (qubo) edges.offset = model::decimal_product(edges.offset, keys.strength);
}

}  // namespace qdos::io
