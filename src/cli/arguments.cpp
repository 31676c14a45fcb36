#include "cli/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <stdexcept>

namespace qdos::cli {
namespace {

namespace po = boost::program_options;

/// Boost only splits the words. Values stay text, since its own conversions take "-1" for a huge
/// unsigned number, and it is not allowed to guess at abbreviations.
std::vector<po::option> split_words(const Command& command, const std::vector<std::string>& words) {
  po::options_description known;
  for (const Flag& flag : command.flags) {
    known.add_options()(std::string(flag.name).c_str(), new po::untyped_value(flag.value.empty()));
  }
  namespace style = po::command_line_style;
  try {
    return po::command_line_parser(words)
        .options(known)
        .style(style::allow_long | style::long_allow_adjacent | style::long_allow_next)
        .allow_unregistered()
        .run()
        .options;
  } catch (const po::error& error) {
    throw std::invalid_argument(error.what());
  }
}

[[noreturn]] void refuse_unknown(const Command& command, const std::string& word) {
  std::vector<std::string> spelled{"--help"};
  for (const Flag& flag : command.flags) spelled.push_back("--" + std::string(flag.name));
  const std::vector<std::string_view> known(spelled.begin(), spelled.end());
  throw std::invalid_argument(fmt::format("{} has no flag {}; {}", command.name, io::shown(word),
                                          io::suggestion(word, known)));
}

}  // namespace

Arguments::Arguments(const Command& command, const std::vector<std::string>& words) {
  const auto end_of_flags = std::ranges::find(words, "--");
  for (const po::option& option : split_words(command, {words.begin(), end_of_flags})) {
    if (option.string_key.empty()) {
      const std::string& word = option.original_tokens.front();
      if (word.size() > 1 && word.starts_with('-')) refuse_unknown(command, word);
      operands_.push_back(word);
    } else {
      add_flag(command, option.string_key, option.value);
    }
  }
  if (end_of_flags != words.end()) operands_.insert(operands_.end(), end_of_flags + 1, words.end());

  if (operands_.empty() || std::ranges::any_of(operands_, &std::string::empty)) {
    throw std::invalid_argument(
        fmt::format("{0} needs {1}; see `qdos {0} --help`", command.name, command.operand));
  }
  if (operands_.size() > 1 && !command.operand.ends_with("...")) {
    throw std::invalid_argument(fmt::format("{} takes one {}, but {} is followed by {}",
                                            command.name, command.operand, io::shown(operands_[0]),
                                            io::shown(operands_[1])));
  }
}

void Arguments::add_flag(const Command& command, const std::string& name,
                         const std::vector<std::string>& values) {
  const auto flag = std::ranges::find(command.flags, name, &Flag::name);
  if (flag == command.flags.end()) refuse_unknown(command, "--" + name);
  if (has(name) && !flag->repeats) throw std::invalid_argument("--" + name + " is given twice");
  std::vector<std::string>& given = flags_[name];
  if (flag->value.empty()) return;
  if (values.empty() || values.front().empty() || values.front().starts_with("--")) {
    throw std::invalid_argument(fmt::format("--{0} needs a value: --{0} {1}", name, flag->value));
  }
  given.push_back(values.front());
}

std::vector<std::string> Arguments::texts(std::string_view flag) const {
  const auto found = flags_.find(flag);
  return found == flags_.end() ? std::vector<std::string>{} : found->second;
}

std::optional<std::string> Arguments::text(std::string_view flag) const {
  const std::vector<std::string> given = texts(flag);
  if (given.empty()) return std::nullopt;
  return given.front();
}

}  // namespace qdos::cli
