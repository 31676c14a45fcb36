#include "io/tables/edge_list.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "io/text/text.hpp"
#include "support/refusal.hpp"

namespace qdos::io {
namespace {

std::string summary(std::string_view bytes, std::optional<int> spins = std::nullopt) {
  const EdgeList edges = parse_edge_list(decode(bytes), spins);
  std::string text = fmt::format("N={}", edges.spins);
  for (const model::Bond& bond : edges.bonds)
    text += fmt::format(" {}-{}:{}", bond.i, bond.j, bond.coupling);
  for (const model::SiteField& own : edges.fields)
    text += fmt::format(" {}:{}", own.site, own.field);
  return text;
}

TEST(EdgeList, HoweverSavedGivesTheSameBonds) {
  for (const char* bytes : {
           "0 1 1.5\n1 2 -2\n",
           "3 2 -2\n2 1 1.5",
           "  0\t\t1  1.5\n 1 2\t-2 \n",
           "0\t1\t1,5\n1\t2\t-2\n",
           "0 1 1,5\n1 2 -2\n",
           "0,1,1.5\r\n,,\r\n1, 2, -2\r\n",
           "0,\t1,\t1.5\n1,\t2,\t-2\n",
           "\xEF\xBB\xBFsep=;\ni;j;J\n0;1;1,5\n1;2;-2\n",
           "\"i\",\"j\",\"J\"\n\"0\",\"1\",\"1,5\"\n\"1\",\"2\",\"-2\"\n",
           "3 spins of sample 7\n\nI J COUPLING\n0 1 1.5\n\n1 2 -2\n",
           "Caf\xE9 model, N = 3\n0 1 1.5 # strong\n% weak:\n1 2 -2\n",
           "0.0E+00 1.0E+00 0.15D+01\n1.0E+00 2.0E+00 -0.2D+01\n",
           ",i,j,J\n0,0,1,1.5\n1,1,2,-2\n",
           ";0;1;1.5;;\n;1;2;-2;;\n",
           "J,i,j,note\n1.5,0,1,a long note in words\n-2,1,2,\n",
           "0 1 1.5\n1 2 -2\n0 2 0\n",
       }) {
    SCOPED_TRACE(bytes);
    EXPECT_NO_THROW(EXPECT_EQ(summary(bytes), "N=3 0-1:1.5 1-2:-2"));
  }
}

TEST(EdgeList, TheDiagonalHoldsFields) {
  EXPECT_EQ(summary("3 3 -0.5\n1 2 1\n2 2 0\n1 1 2\n"), "N=3 0-1:1 0:2 2:-0.5");
}

TEST(EdgeList, SpinsWithoutBondsNeedTheSize) {
  EXPECT_REFUSED(summary("0 1 1\n1 3 1\n"), "spin 2 is in no bond");
  EXPECT_REFUSED(summary("2 3 1\n"), "spin 1 is in no bond");
  EXPECT_EQ(summary("0 1 1\n1 3 1\n", 6), "N=6 0-1:1 1-3:1");
  EXPECT_EQ(summary("2 4 1\n", 4), "N=4 1-3:1");
  EXPECT_REFUSED(summary("0 1 1\n1 3 1\n", 3), "line 2: spin 3 is past the last of 3 spins");
}

TEST(EdgeList, MistakesNameLineAndCause) {
  EXPECT_REFUSED(summary("0 1 1\n\n1 0 1\n"), "line 3: spins 0 and 1 are coupled on line 1 too");
  EXPECT_REFUSED(summary("0 1 1\n1 1 1\n1 1 2\n"), "line 3: spin 1 has a field on line 2 too");
  EXPECT_REFUSED(summary("0 1 1\n1 1 1e-200\n"), "line 2: h: the size");
  EXPECT_REFUSED(summary("0 0 1\n1 1 1\n"), "at least one J that is not 0");
  EXPECT_REFUSED(summary("0 1 1\n1 2\n"), "line 2: has 2 cells where line 1 has 3");
  EXPECT_REFUSED(summary("0 1\n1 2\n"), "line 1: has 2 columns");
  EXPECT_REFUSED(summary("0,1,1\n1,2,0,5\n"), "line 2: has 4 cells");
  EXPECT_REFUSED(summary("O 1 1\n1 2 1\n"), "line 1: ");
  EXPECT_REFUSED(summary("0 1 1\nthe second part\n1 2 1\n"), "line 2: spin: ");
  EXPECT_REFUSED(summary("0 ** **\n1 2 1\n"), "line 1: ");
  EXPECT_REFUSED(summary("0 1.5 1\n"), "line 1: spin: '1.5' is not a whole number");
  EXPECT_REFUSED(summary("-1 1 1\n"), "line 1: spin: '-1' is out of range");
  EXPECT_REFUSED(summary("0 1 nan\n"), "line 1: J: 'nan' is not a finite number");
  EXPECT_REFUSED(summary("0 1 1e200\n"), "line 1: J: the size");
  EXPECT_REFUSED(summary("0;1;1,500\n"), "line 1: '1,500' may be a fraction or thousands");
  EXPECT_REFUSED(summary("0;1;1,5\n1;2;2.5\n"), "use one decimal mark");
  EXPECT_REFUSED(summary("0 1 0\n"), "at least one J that is not 0");
  EXPECT_REFUSED(summary("# nothing\n"), "no row");
  EXPECT_REFUSED(summary(std::string(1'000'001, '1')), "line 1: is longer than the limit");
  std::string many;
  for (std::size_t k = 0; k <= max_bonds; ++k) many += "0 1 1\n";
  EXPECT_REFUSED(summary(many), "more rows than the limit of 250000");
}

}  // namespace
}  // namespace qdos::io
