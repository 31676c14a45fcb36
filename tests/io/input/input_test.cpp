#include "io/input/input.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <locale>

#include "support/refusal.hpp"
#include "support/scratch.hpp"

namespace qdos::io {
namespace {

const std::string clean =
    "model:\n"
    "  interaction: long-range\n"
    "  alpha: 0.8\n"
    "  size: 10\n"
    "method:\n"
    "  name: how\n"
    "  seed: 1000000\n"
    "thermodynamics:\n"
    "  q: [0.8]\n";

#ifdef QDOS_YAML_CPP_0_9
const std::string cause_of_lone_comma;
#else
const std::string cause_of_lone_comma = "a second document or stray text";
#endif

Input read(const std::string& bytes, const std::vector<std::string>& overrides = {}) {
  const testing::Scratch scratch;
  return read_input(scratch.write("in.yaml", bytes), overrides);
}

std::string resolved(const std::string& bytes) { return resolved_yaml(read(bytes).runs.at(0)); }

/// The clean file with every `from` replaced.
std::string edited(std::string_view from, std::string_view to) {
  std::string text = clean;
  EXPECT_NE(text.find(from), std::string::npos) << from;
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string widened(const std::string& ascii, const std::string& before, const std::string& after) {
  std::string bytes;
  for (const char character : ascii) bytes.append(before).append(1, character).append(after);
  return bytes;
}

TEST(Input, ReadsValuesAndDefaults) {
  const Input input = read(clean + "  temperatures: [2, 1.3e+325]\noutput: runs/a b\n");
  const RunInput& run = input.runs.at(0);
  EXPECT_EQ(run.model.interaction, model::Interaction::long_range);
  EXPECT_EQ(run.model.alpha, 0.8);
  EXPECT_EQ(run.model.spins(), 10);
  EXPECT_EQ(run.model.bins_per_flip, 4);
  EXPECT_EQ(run.method.seed, 1'000'000U);
  EXPECT_EQ(run.method.target_error, 0.02);
  EXPECT_EQ(run.thermodynamics->q, std::vector{0.8});
  EXPECT_NEAR(run.thermodynamics->ln_temperatures.at(1) / std::log(10), 325.113943, 1e-6);
  EXPECT_EQ(input.output, "runs/a b");
  EXPECT_FALSE(input.size_list);
}

TEST(Input, OrdinarySpellingsGiveTheSameRun) {
  const std::string zero(1, '\0');
  const std::string expected = resolved(clean);
  for (const std::string& bytes : {
           edited("1000000", "1e6"),
           edited("size: 10", "size: 010"),
           edited("size: 10", "size: \"10\""),
           edited("alpha: 0.8", "alpha: '.8'"),
           edited("long-range", "Long_Range"),
           edited("how", "HOW"),
           edited("[0.8]", "0.8"),
           edited("[0.8]", "\n    - 0.8"),
           edited("[0.8]", "[0.8,]"),
           edited("\n", "\r\n"),
           edited("\n", "\r"),
           edited("\n", " \t\n\t\n\t# note\n"),
           edited(": ", ":\t"),
           edited(" ", "\u00A0"),
           edited("0.8\n", "0.8  # Temp\xE9rature \xB5\n"),
           clean.substr(0, clean.size() - 1),
           "---\n" + clean + "...\n",
           clean + "---\n",
           "\xEF\xBB\xBF" + clean,
           "\xFF\xFE" + widened(clean, "", zero),
           "\xFE\xFF" + widened(clean, zero, ""),
           widened("\xFF", "", "\xFE" + zero + zero) + widened(clean, "", zero + zero + zero),
           std::string(R"({"model": {"interaction": "long-range", "alpha": 0.8, "size": 10},)"
                       R"( "method": {"seed": 1e6}, "thermodynamics": {"q": 0.8}})"),
       }) {
    SCOPED_TRACE(bytes);
    EXPECT_NO_THROW(EXPECT_EQ(resolved(bytes), expected));
  }
}

TEST(Input, TheLocaleHasNoEffect) {
  struct German : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  const std::string expected = resolved(clean);
  const std::locale before = std::locale::global(std::locale(std::locale::classic(), new German));
  EXPECT_EQ(resolved(clean), expected);
  std::locale::global(before);
}

TEST(Input, MistakesNameFileLineKeyAndCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {edited("alpha", "alhpa"), "in.yaml:3: unknown key 'model.alhpa'; did you mean alpha?"},
      {edited("model", "modle"), "in.yaml:1: unknown key 'modle'; did you mean model?"},
      {edited("  size", "size"), "in.yaml:4: unknown key 'size'; did you mean model.size?"},
      {edited("name: how", "Q: 1"),
       "in.yaml:6: unknown key 'method.Q'; did you mean thermodynamics.q?"},
      {edited("size: 10", "alpha: 2"), "in.yaml:4: model.alpha: repeats line 3"},
      {clean + "model:\n  size: 5\n", "in.yaml:10: model: repeats line 1"},
      {clean + "model.size: 5\n", "in.yaml:10: model.size: repeats line 4"},
      {clean + "---\n" + clean, "in.yaml:11: a second document"},
      {edited("  size", "\tsize"), "in.yaml:4: a tab indents this line"},
      {edited("size: 10", "size:10"), "in.yaml:4: size: a colon and a space"},
      {edited("size: 10", "size = 10"), "write 'size: 10'"},
      {edited("size: 10", "  size: 10"), "in.yaml:4: not valid YAML"},
      {edited("[0.8]", "[0.8"), "in.yaml:9: not valid YAML"},
      {clean + "output: \"runs/a\n", "in.yaml:10: not valid YAML"},
      {clean + "output:\n", "in.yaml:10: output: has no value"},
      {clean + "output: $SCRATCH/a\n", "variables are not expanded"},
      {widened(clean, "", std::string(1, '\0')), "with a byte-order mark"},
      {clean + "output: caf\xE9\n", "save the file as UTF-8"},
      {edited("alpha: 0.8", "alpha:"), "in.yaml:3: model.alpha: has no value"},
      {edited("alpha: 0.8", "alpha: .nan"),
       "in.yaml:3: model.alpha: '.nan' is not a finite number"},
      {edited("alpha: 0.8", "alpha: 0,8"), "with a decimal point"},
      {edited("alpha: 0.8", "alpha: -1"), "in.yaml:3: model.alpha: '-1' must be 0 or more"},
      {edited("alpha: 0.8", "alpha: [1, 2]"), "not a list"},
      {edited("  alpha: 0.8\n", ""), "in.yaml:1: model.alpha: is missing"},
      {edited("long-range", "longrange"), "did you mean long-range?"},
      {edited("long-range", "short-range"), "in.yaml:3: model.alpha: is not used"},
      {edited("size: 10", "size: 2"),
       "in.yaml:4: model.size: '2' is out of range: it must be from 3"},
      {edited("size: 10", "size: 10.5"), "not a whole number"},
      {edited("size: 10", "size: 1,000"), "decimal comma"},
      {edited("size: 10", "size: [8, 8]"), "lists 8 twice"},
      {edited("size: 10", "size: 3:200:1"), "at most 100 values"},
      {edited("size: 10", "size: 1e6\n  dimension: 3"), "past the limit of 1000000"},
      {edited("size: 10", "size: 5\n  dimension: 4"), "in.yaml:5: model.dimension"},
      {edited("size: 10", "size: 5\n  bins_per_flip: 65"), "from 1 to 64"},
      {edited("1000000", "-1"), "in.yaml:7: method.seed: '-1' is out of range"},
      {edited("seed: 1000000", "target_error: 0"), "in.yaml:7: method.target_error"},
      {edited("how", "enumerate"), "in.yaml:7: method.seed: is not used by the method enumerate"},
      {edited("how", "how\n  magnetization: none"), "in.yaml:7: method.magnetization: is not used"},
      {edited("how", "metropolis\n  anchor: both"), "in.yaml:7: method.anchor: is not used"},
      {edited("seed: 1000000", "variant: classic\n  target_error: 1"), "not used by the classic"},
      {edited("how\n  seed: 1000000\nthermodynamics:\n  q: [0.8]", "metropolis"),
       "thermodynamics.q: is missing"},
      {edited("10\nmethod:\n  name: how\n  seed: 1000000", "500\nmethod:\n  name: enumerate"),
       "in.yaml:4: model.size: "},
      {edited("[0.8]", "[0,8]"), "in.yaml:9: thermodynamics.q: '0,8' looks like a decimal comma"},
      {edited("[0.8]", "1,2"), "decimal comma"},
      {edited("[0.8]", "[1,2, 1,4]"), "decimal comma"},
      {edited("[0.8]", "\n  - 1\n  - 0"),
       "in.yaml:11: thermodynamics.q: '0' must be greater than 0"},
      {edited("[0.8]", "[]"), "the list is empty"},
      {edited("[0.8]", "[1, , 2]"), "a value is missing"},
      {edited("[0.8]", "1:1001:1"), "at most 1000 values"},
      {edited("  q: [0.8]\n", ""), "in.yaml:8: thermodynamics: needs indented"},
      {clean + "  entropy: tsalis\n", "in.yaml:10: thermodynamics.entropy: "},
      {clean + "  temperatures: -1\n", "in.yaml:10: thermodynamics.temperatures: "},
      {edited("[0.8]", "&a [1]\n  temperatures: *a"), "in.yaml:10: aliases"},
      {"", "in.yaml: model.interaction: is missing"},
      {"0 1 1.5\n", "not an input file"},
      {",", "in.yaml:1: " + cause_of_lone_comma},
      {std::string(5000, '['), "in.yaml:1: "},
      {"\x89HDF\r\n\x1A\n\x01", "not a text file"},
  };
  for (const auto& mistake : cases) EXPECT_REFUSED(read(mistake.first), mistake.second);
}

TEST(Input, UnreadableAndEndlessFilesAreRefused) {
  const testing::Scratch scratch;
  EXPECT_REFUSED(read_input(scratch.path() / "absent.yaml"), "absent.yaml: cannot read it");
  EXPECT_REFUSED(read_input(scratch.path()), "cannot read it");
  EXPECT_REFUSED(read_input("/dev/zero"), "larger than the limit of 64 MiB");
}

TEST(Input, AListOfSizesGivesARunEach) {
  for (const char* name : {"how", "enumerate", "exact"}) {
    const Input input = read("model: {interaction: short-range, size: [8,12]}\n",
                             {std::string("method.name=") + name});
    ASSERT_EQ(input.runs.size(), 2U);
    EXPECT_EQ(input.runs[1].model.sides[0], 12);
    EXPECT_TRUE(input.size_list);
  }
  EXPECT_TRUE(read(edited("size: 10", "size: [10]")).size_list);
}

TEST(Input, SetOverridesTheFile) {
  const Input input = read(clean, {"model.size=12", "thermodynamics.q=[1,2]", "output=a #1: b"});
  EXPECT_EQ(input.runs[0].model.sides[0], 12);
  EXPECT_EQ(input.runs[0].thermodynamics->q, (std::vector{1.0, 2.0}));
  EXPECT_EQ(input.output, "a #1: b");
  EXPECT_EQ(read(clean, {"thermodynamics.q=0.6,1,1.4"}).runs[0].thermodynamics->q.size(), 3U);
  EXPECT_EQ(read(clean, {"method.name=enumerate"}).runs[0].method.seed, methods::Settings{}.seed);

  const Input other =
      read(clean, {"thermodynamics.entropy=Kaniadakis", "thermodynamics.kappa=0.2"});
  EXPECT_TRUE(other.runs[0].thermodynamics->q.empty());
  EXPECT_EQ(read(clean, {"thermodynamics.entropy=R\u00E9nyi"}).runs[0].thermodynamics->entropy,
            "renyi");

  EXPECT_REFUSED(read(clean, {"size=12"}), "--set: unknown key 'size'; did you mean model.size?");
  EXPECT_REFUSED(read(clean, {"model.size"}), "is not KEY=VALUE");
  EXPECT_REFUSED(read(clean, {"model.size="}), "--set: model.size: has no value");
  EXPECT_REFUSED(read(clean, {"model.size=2"}), "--set: model.size: '2' is out of range");
  EXPECT_REFUSED(read(clean, {"model.size=[4,"}), "--set: model.size: ");
  EXPECT_REFUSED(read(clean, {"model.size=4", "model.size=5"}), "is set twice");
  EXPECT_REFUSED(read(clean, {"method.name=enumerate", "method.seed=2"}), "is not used");
}

TEST(Input, CouplingsComeFromBesideTheFileOrInline) {
  const testing::Scratch scratch;
  scratch.write("bonds.txt", "1 2 0.1\n3 2 -1\n");
  const RunInput run =
      read_input(scratch.write("in.yaml", "model:\n  couplings: bonds.txt\n")).runs.at(0);
  EXPECT_EQ(run.model.interaction, model::Interaction::edge_list);
  EXPECT_EQ(run.model.spins(), 3);
  EXPECT_EQ(resolved_yaml(run), resolved("model:\n  couplings: [[1, 2, 0.1], [2, 3, -1]]\n"));
  EXPECT_REFUSED(read("model:\n  couplings: absent.txt\n"), "in.yaml:2: model.couplings: ");
  EXPECT_REFUSED(read("model:\n  couplings:\n  - [0, 1, 1]\n  - [1, 2]\n"),
                 "in.yaml:4: model.couplings");
}

TEST(Input, ResolvedYamlReadsBackToTheBit) {
  RunInput run;
  run.model = {model::Interaction::edge_list, 0, {5}, 7, {{0, 1, 1.0 / 3}, {1, 3, -2e-9}}};
  run.method = {methods::Name::how,         methods::Variant::tuned, 0.1 + 0.2,
                methods::EnergyRange::full, levels::Anchor::total,   ~std::uint64_t{0}};
  run.thermodynamics = {"renyi",
                        {1, 1 + 1e-9},
                        {},
                        {1e-30, 800.125, -0.3},
                        thermo::Averages::standard,
                        thermo::Ensemble::microcanonical,
                        true,
                        false};
  const RunInput back = parse_resolved(resolved_yaml(run));
  EXPECT_EQ(resolved_yaml(back), resolved_yaml(run));
  EXPECT_EQ(back.model.sides[0], 5);
  EXPECT_EQ(back.model.bins_per_flip, 7);
  EXPECT_EQ(back.model.bonds.at(0).coupling, 1.0 / 3);
  EXPECT_EQ(back.method.target_error, 0.1 + 0.2);
  EXPECT_EQ(back.method.seed, run.method.seed);
  EXPECT_EQ(back.method.energy_range, run.method.energy_range);
  EXPECT_EQ(back.method.anchor, run.method.anchor);
  EXPECT_EQ(back.thermodynamics->q, run.thermodynamics->q);
  EXPECT_EQ(back.thermodynamics->ln_temperatures, run.thermodynamics->ln_temperatures);
  EXPECT_TRUE(back.thermodynamics->branches);
  EXPECT_FALSE(back.thermodynamics->errors);
}

TEST(Input, DifferencesNameTheKeys) {
  const RunInput before = parse_resolved(clean);
  EXPECT_TRUE(differences(before, before).empty());
  const auto found = differences(before, parse_resolved(edited("alpha: 0.8", "alpha: 0.9")));
  ASSERT_EQ(found.size(), 1U);
  EXPECT_EQ(found[0].key + " " + found[0].before + " " + found[0].after, "model.alpha 0.8 0.9");
  const auto bonds = differences(parse_resolved("model.couplings: [[0, 1, 1], [1, 2, 1]]"),
                                 parse_resolved("model.couplings: [[0, 1, 1], [1, 2, 3]]"));
  ASSERT_EQ(bonds.size(), 1U);
  EXPECT_EQ(bonds[0].key + ": " + bonds[0].after, "model.couplings: 2 bonds with [1, 2, 3]");
}

TEST(Input, EveryShippedExampleReads) {
  int count = 0;
  for (const auto& file :
       std::filesystem::recursive_directory_iterator(QDOS_TESTS_DIR "/../input")) {
    if (file.path().extension() != ".yaml") continue;
    ++count;
    SCOPED_TRACE(file.path());
    EXPECT_NO_THROW(EXPECT_TRUE(read_input(file).output.has_value()));
  }
  EXPECT_GE(count, 10);
}

}  // namespace
}  // namespace qdos::io
