// A command's operands and flags, read strictly.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/command.hpp"
#include "io/text/text.hpp"

namespace qdos::cli {

class Arguments {
 public:
  /// `words` follow the command's name. Throws std::invalid_argument for a flag that is unknown,
  /// abbreviated, repeated or without its value, and for a missing or stray operand.
  Arguments(const Command& command, const std::vector<std::string>& words);

  /// At least one.
  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  [[nodiscard]] bool has(std::string_view flag) const { return flags_.contains(flag); }
  [[nodiscard]] std::optional<std::string> text(std::string_view flag) const;
  /// The values of a flag that repeats, in order.
  [[nodiscard]] std::vector<std::string> texts(std::string_view flag) const;

  /// What `parse` makes of the flag's value, if it was given. A complaint gets the flag's name.
  template <class Parse>
  [[nodiscard]] auto value(std::string_view flag, Parse&& parse) const
      -> std::optional<decltype(parse(std::string()))> {
    const std::optional<std::string> given = text(flag);
    if (!given) return std::nullopt;
    return io::at_place("--" + std::string(flag), [&] { return parse(*given); });
  }

 private:
  void add_flag(const Command& command, const std::string& name,
                const std::vector<std::string>& values);

  std::vector<std::string> operands_;
  std::map<std::string, std::vector<std::string>, std::less<>> flags_;
};

}  // namespace qdos::cli
