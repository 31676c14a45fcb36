// The keys field, shape, boundary, images and strength.
#include <gtest/gtest.h>

#include "io/input/input.hpp"
#include "io/instances/description.hpp"
#include "support/drawn_models.hpp"
#include "support/refusal.hpp"
#include "support/scratch.hpp"

namespace qdos::io {
namespace {

const std::string near = "interaction: short-range\n  ";
const std::string far = "interaction: long-range\n  alpha: 2\n  ";

RunInput read_model(const std::string& keys, const std::vector<std::string>& overrides = {}) {
  const testing::Scratch scratch;
  return read_input(scratch.write("in.yaml", "model:\n  " + keys + "\n"), overrides).runs.at(0);
}

TEST(ModelKeys, EveryDrawnModelIsReadAndStoredToTheBit) {
  for (const model::Spec& spec : testing::draw_models(1)) {
    if (spec.interaction == model::Interaction::edge_list) continue;  // The reader sorts its lines.
    const RunInput run = parse_resolved("model: " + testing::yaml_of(spec));
    EXPECT_EQ(testing::yaml_of(run.model), testing::yaml_of(spec));
    EXPECT_EQ(testing::yaml_of(parse_resolved(resolved_yaml(run)).model), testing::yaml_of(spec));
  }
  const RunInput listed =
      read_model("couplings: [[2, 2, -0.1], [1, 2, 3]]\n  field: 1\n  strength: -2");
  EXPECT_EQ(testing::yaml_of(parse_resolved(resolved_yaml(listed)).model),
            "{size: 2, strength: -2, field: 1, couplings: [[0, 1, 3], [1, 1, -0.1]]}");
}

TEST(ModelKeys, TheStoredInputKeepsLabelsAndConvention) {
  const std::pair<const char*, const char*> cases[] = {
      {"[[1, 2, 1], [3, 3, 0]]", "1 2 3"},
      {"[[1, 2, 1]]\n  size: 3", "0 1 2"},
      {"[[10, 14, 1], [7, 7, 0]]", "7 10 14"},
      {"[[\"it's\", 'null', 1], ['a: #b', '[c]', 2]]", "[c] a:_#b it's null"},
      {"[['1.5', '2', 1]]", "1.5 2"},
  };
  for (const auto& [couplings, labels] : cases) {
    const RunInput run = read_model(std::string("convention: plus\n  couplings: ") + couplings);
    const RunInput stored = parse_resolved(resolved_yaml(run));
    EXPECT_EQ(labels_cell(stored.model.spins(), stored.labels), labels);
    EXPECT_EQ(stored.model.convention, model::Convention::plus);
    EXPECT_TRUE(differences(run, stored).empty()) << couplings;
  }
  const RunInput plain = read_model("couplings: [[0, 1, 1]]");
  EXPECT_TRUE(differences(plain, read_model("couplings: [[a, b, 1]]")).empty());
  EXPECT_EQ(differences(plain, read_model("couplings: [[0, 1, 1]]\n  convention: minus")).at(0).key,
            "model.convention");
}

TEST(ModelKeys, GivenLabelsAreStoredWithTheirTypes) {
  const RunInput run =
      read_model("couplings: [[1, 4, 1]]\n  size: 4\n  labels: [7, '7', a b, [x, 1]]");
  const Labels stored = parse_resolved(resolved_yaml(run)).labels;
  EXPECT_EQ(labels_cell(4, stored), "\"7 7 a_b ('x',1)\"");
  EXPECT_EQ(typed_labels_cell(stored), R"("[7, ""7"", ""a b"", [""x"", 1]]")");
}

TEST(ModelKeys, AStoredInputKeepsWhatANewOneMayNotHave) {
  const std::string model = "couplings: [[a, \u00E9, 1], [e\u0301, b, 1]]";
  EXPECT_EQ(read_model(model).model.spins(), 3);
  const RunInput stored =
      parse_resolved("model:\n  " + model + "\nmethod: {target_error: 1e-300, patience: 1e9}");
  EXPECT_EQ(stored.model.spins(), 4);
  EXPECT_EQ(stored.method.target_error, 1e-300);
  for (const std::string key : {"method.target_error", "method.patience"}) {
    for (const char* value : {"=1e-300", "=9e-7", "=2e6"}) {
      EXPECT_REFUSED(read_model(model, {key + value}), key + ": must lie between 1e-06 and 1e+06");
    }
  }
}

TEST(ModelKeys, DefaultsGivenOrLeftOutAreOneModel) {
  const std::string expected = resolved_yaml(read_model(far + "dimension: 2\n  size: 4"));
  EXPECT_TRUE(
      expected.starts_with("model:\n  interaction: long-range\n  alpha: 2\n  dimension: 2\n"
                           "  size: 4\n  bins_per_flip: 4\nmethod:"));
  EXPECT_EQ(resolved_yaml(read_model(far + "shape: [4,4]\n  boundary: [Periodic, periodic]\n"
                                           "  images: nearest\n  strength: 1.0\n  field: -0")),
            expected);
}

TEST(ModelKeys, SetTakesAShapeInPlaceOfTheSizeAndWordsWithoutBrackets) {
  const model::Spec spec =
      read_model(near + "size: 9", {"model.shape=[2, 5]", "model.boundary=open,periodic"}).model;
  EXPECT_EQ(spec.sides, (std::vector{2, 5}));
  EXPECT_FALSE(spec.wraps(0));
  EXPECT_TRUE(spec.wraps(1));
}

TEST(ModelKeys, MistakesNameLineKeyAndCause) {
  const std::string chain = near + "size: 8\n  ";
  const std::vector<std::pair<std::string, std::string>> cases{
      {near + "shape: 8x24", "in.yaml:3: model.shape: '8x24' is not a list of sides"},
      {near + "shape: [8, 2]", "3: model.shape: a periodic side must be 3 or more, and side 2 is"},
      {near + "shape: [8, 0]", "3: model.shape: '0' is out of range"},
      {near + "shape: [3, 3, 3, 3]", "3: model.shape: takes at most 3 values"},
      {near + "shape: [1, 1]\n  boundary: open", "3: model.shape: the number of spins, 1,"},
      {near + "shape: [1e6, 1e6, 1e6]", "3: model.shape: the number of spins, 1e+18,"},
      {near + "shape: [8, 8]\nmethod.name: enumerate", "3: model.shape: enumerate is limited"},
      {chain + "shape: [8, 4]", "3: model.size: is not used with model.shape"},
      {chain + "boundary: free", "4: model.boundary: unknown value 'free'"},
      {chain + "boundary: [open, open]", "4: model.boundary: lists 2 axes, but the lattice has 1"},
      {chain + "images: all", "4: model.images: is not used with the short-range"},
      {chain + "bins_per_flip: 8", "unless there is a field"},
      {chain + "strength: 0", "4: model.strength: the size of '0' must be from 1e-30 to 1e+30"},
      {chain + "strength: -2e30", "4: model.strength: the size"},
      {chain + "strength: weak", "4: model.strength: 'weak' is neither a number nor kac"},
      {chain + "field: 1e-101", "4: model.field: the size of '1e-101' must be from 1e-100"},
      {chain + "field: [1, 2]", "4: model.field: expected a single value"},
      {chain + "field: 1\nmethod.variant: classic", "4: model.field: the classic variant"},
      {far + "shape: [4, 3]\n  images: all",
       "5: model.images: the sum over all images needs alpha > 2"},
      {far + "size: 8\n  boundary: open\n  images: all", "6: model.images: is not used with open"},
      {"couplings: [[0, 1, -1]]\n  strength: kac", "3: model.strength: kac needs couplings"},
      {far + "size: 8\n  convention: plus", "5: model.convention: is not used with the long-range"},
      {"couplings: [[0, 1, 1]]\n  convention: max_cut\n  field: 1", "4: model.field: is not used"},
      {"couplings: [[0, 1, 1]]\n  convention: qubo\n  strength: kac", "4: model.strength: kac is"},
      {"couplings: [[0, 1, 1]]\n  format: matrix", "3: model.format: is not used unless"},
      {"couplings:\n  - [a, b, 1]\n  - [b, a, 1]", "4: model.couplings: spins 'a' and 'b' are"},
      {chain + "pairs: twice", "4: model.pairs: is not used with the short-range"},
      {"couplings: [[0, 1, 1]]\n  labels: [a]", "3: model.labels: expected a list with a label"},
      {"couplings: [[0, 1, 1]]\n  labels: [a, 'a']", "3: model.labels: 'a' labels two spins"},
      {"couplings: [[a, b, 1]]\n  labels: [c, d]", "3: model.labels: is for spins that are"},
      {"couplings: [[0, 0, 1], [1, 1, 1]]\n  strength: kac", "3: model.strength: kac needs"},
      {"couplings: [[0, 0, 1], [1, 1, 1]]\n  field: -1", "2: model.couplings: every J and h is"},
      {"couplings: [[0, 1, 1]]\n  boundary: open", "3: model.boundary: is not used with the edge"},
  };
  for (const auto& mistake : cases) EXPECT_REFUSED(read_model(mistake.first), mistake.second);
}

// A run resumes only if no key of its model is among the differences.
TEST(ModelKeys, EachChangeIsADifferenceUnderItsOwnName) {
  const std::string lattice = "interaction: long-range\n  alpha: 3\n  shape: [3, 4]";
  for (const std::string change :
       {"model.field=1e-100", "model.shape=[4, 3]", "model.boundary=[periodic, open]",
        "model.images=all", "model.strength=1.0000000000000002", "model.strength=kac",
        "model.offset=-0.1"}) {
    const auto found = differences(read_model(lattice), read_model(lattice, {change}));
    ASSERT_EQ(found.size(), 1U) << change;
    EXPECT_EQ(found[0].key + "=" + found[0].after, change);
  }
  const auto found = differences(read_model("couplings: [[0, 1, 1], [0, 0, 2]]"),
                                 read_model("couplings: [[0, 1, 1], [1, 1, 2]]"));
  ASSERT_EQ(found.size(), 1U);
  EXPECT_EQ(found[0].after, "1 bonds and 1 fields with [1, 1, 2]");
}

}  // namespace
}  // namespace qdos::io
