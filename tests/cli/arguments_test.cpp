#include "cli/arguments.hpp"

#include <gtest/gtest.h>

#include "qdos/io/values.hpp"

namespace qdos::cli {
namespace {

using Words = std::vector<std::string>;

Arguments parse(const Words& words, std::string_view operand = "INPUT") {
  const Command command{
      "try", operand, "", {{"output", "DIR", ""}, {"shift", "X", ""}, {"fast", "", ""}, set_flag},
      "",    nullptr};
  return {command, words};
}

std::string complaint(const Words& words) {
  try {
    std::ignore = parse(words).value("shift", io::parse_number);
  } catch (const std::invalid_argument& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Arguments, ReadsFlagsOnEitherSideOfTheOperand) {
  const Arguments arguments =
      parse({"--fast", "in.yaml", "--output=a b", "--set", "x=1", "--shift", "-1", "--set=y=2"});
  EXPECT_EQ(arguments.operands(), Words{"in.yaml"});
  EXPECT_TRUE(arguments.has("fast"));
  EXPECT_EQ(arguments.text("output"), "a b");
  EXPECT_EQ(arguments.texts("set"), (Words{"x=1", "y=2"}));
  EXPECT_EQ(arguments.value("shift", io::parse_number), -1.0);
  EXPECT_FALSE(parse({"in.yaml"}).has("fast"));
}

TEST(Arguments, TakesAnyOperandAfterTwoDashes) {
  EXPECT_EQ(parse({"a", "--", "--b", "-c"}, "DIR...").operands(), (Words{"a", "--b", "-c"}));
}

TEST(Arguments, RefusesWhatBoostWouldLetThrough) {
  const std::vector<std::pair<Words, std::string>> cases{
      {{"in", "--outpt", "a"}, "did you mean --output?"},
      {{"in", "--out", "a"}, "has no flag"},
      {{"in", "-o", "a"}, "has no flag"},
      {{"in", "stray"}, "stray"},
      {{}, "needs INPUT"},
      {{""}, "needs INPUT"},
      {{"in", "--output"}, "--output"},
      {{"in", "--output="}, "--output"},
      {{"in", "--output", ""}, "--output"},
      {{"in", "--output", "--fast"}, "--output"},
      {{"in", "--output", "a", "--output", "b"}, "twice"},
      {{"in", "--fast=yes"}, "--fast"},
      {{"in", "--shift", "abc"}, "--shift: "},
  };
  for (const auto& [words, expected] : cases) {
    EXPECT_NE(complaint(words).find(expected), std::string::npos) << complaint(words);
  }
}

}  // namespace
}  // namespace qdos::cli
