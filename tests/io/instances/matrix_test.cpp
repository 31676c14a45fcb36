#include "io/instances/summary.hpp"

namespace qdos::io {
namespace {

using testing::remarks;
using testing::summary;

const std::string banner = "%%MatrixMarket matrix ";

TEST(Matrix, HoweverSavedGivesTheSameBonds) {
  for (const std::string& bytes : std::initializer_list<std::string>{
           "0 1.5 0 0\n1.5 3 -2 0\n0 -2 0 0\n0 0 0 0\n",
           "0 1.5 0 0\n0 3 -2 0\n0 0 0 0\n0 0 0 0\n",
           "# couplings of my chain\n4\n0,0,0,0\n1.5,3,0,0\n0,-2,0,0\n0,0,0,0\n",
           "4 4\r\n0;1,5;0;0\r\n1,5;3;-2;0\r\n0;-2;0;0\r\n0;0;0;0\r\n",
           "0 1.5 0 0\n1.5000000000000002 3 -2 0\n0 -2 0 0\n0 0 0 0\n",
           ",0,1,2,3\n0,0,1.5,0,0\n1,1.5,3,-2,0\n2,0,-2,0,0\n3,0,0,0,0\n",
           "0,1,2,3\n0,1.5,0,0\n1.5,3,-2,0\n0,-2,0,0\n0,0,0,0\n",
           "  0 1 2 3\n0 0 1.5 0 0\n1 1.5 3 -2 0\n2 0 -2 0 0\n3 0 0 0 0\n",
           "spin,1,2,3,4\n1,0,1.5,0,0\n2,1.5,3,-2,0\n3,0,-2,0,0\n4,0,0,0,0\n",
           banner + "coordinate real symmetric\n% a chain\n4 4 3\n2 1 1.5\n2 2 3\n3 2 -2\n",
           banner + "Coordinate Real General\n4 4 3\n1 2 1,5\n2 2 3\n2 3 -2\n",
           banner + "coordinate real general\n4 4 5\n1 2 1.5\n2 1 1.5\n2 2 3\n2 3 -2\n3 2 -2\n",
           banner + "array real symmetric\n4 4\n0\n1.5\n0\n0\n3\n-2\n0\n0\n0\n0\n",
           banner + "array real general\n4 4\n0\n0\n0\n0\n1.5\n3\n0\n0\n0\n-2\n0\n0\n0\n0\n0\n0\n",
       }) {
    SCOPED_TRACE(bytes);
    EXPECT_NO_THROW(EXPECT_EQ(summary(bytes) + remarks(decode(bytes)), "N=4 0-1:1.5 1-2:-2 1:3"));
  }
  EXPECT_EQ(summary(banner + "coordinate pattern symmetric\n3 3 1\n3 1\n"), "N=3 0-2:1");
}

TEST(Matrix, NamesBecomeLabels) {
  for (const char* bytes :
       {",i,j,k\ni,0,1.5,0\nj,1.5,0,-2\nk,0,-2,0\n",
        "node\tk\tj\ti\ni\t0\t1.5\t0\nj\t-2\t0\t1.5\nk\t0\t-2\t0\n",
        "i j k\ni 0 1.5 0\nj 1.5 0 -2\nk 0 -2 0\n", ";i;j;k\ni;;;\nj;1,5;;\nk;;-2;\n"}) {
    SCOPED_TRACE(bytes);
    EXPECT_NO_THROW(EXPECT_EQ(summary(bytes), "N=3 0-1:1.5 1-2:-2 [i j k]"));
  }
  for (const char* bytes :
       {"a,b,c\n0,1.5,0\n1.5,0,-2\n0,-2,0\n", ",a,b,c\n0,0,1.5,0\n1,1.5,0,-2\n2,0,-2,0\n"}) {
    EXPECT_EQ(summary(bytes), "N=3 0-1:1.5 1-2:-2 [a b c]") << bytes;
  }
}

TEST(Matrix, AnEmptyDiagonalIsNoField) {
  EXPECT_REFUSED(summary(",A,B,C\na,,1,2\nb,1,,3\nc,2,3,\n"), "the column 'A' has no row");
  for (const char* bytes : {";1,5;0\n1,5;;-2\n0;-2;\n", "\t1.5\t0\n1.5\t\t-2\n0\t-2\t\n",
                            ",1.5,0\n0,,-2\n0,0,\n", ",0,1,2\n0,,1.5,0\n1,1.5,,-2\n2,0,-2,\n"}) {
    SCOPED_TRACE(bytes);
    EXPECT_NO_THROW(EXPECT_EQ(summary(bytes), "N=3 0-1:1.5 1-2:-2"));
  }
  EXPECT_EQ(summary(",1,1,0\n1,,0,2\n1,0,,0\n0,2,0,\n"), "N=4 0-1:1 0-2:1 1-3:2");
  EXPECT_REFUSED(summary(",1,2,3\n1,,4,5\n2,4,,6\n3,5,6,\n"), "line 1: could name the columns");
}

TEST(Matrix, RowsAndColumnsMaySpellANameDifferently) {
  EXPECT_EQ(summary(",a,b,\u00E9\na,0,1,0\nb,1,0,2\ne\u0301,0,2,3\n"),
            "N=3 0-1:1 1-2:2 2:3 [a b \u00E9]");
}

TEST(Matrix, TwoTrianglesThatDifferNeedTheKey) {
  const char* unequal = "0 1 0 0\n2 0 0 0\n0 0 0 4\n0 0 0 0\n";
  EXPECT_REFUSED(summary(unequal), "line 2: spins 1 and 0 are coupled by 2 here, and by 1 across");
  EXPECT_EQ(summary(unequal, {.repeats = Repeats::add}), "N=4 0-1:3 2-3:4");
  const char* partly = "0 1 0 0\n1 0 0 0\n0 0 0 4\n0 0 0 0\n";
  EXPECT_REFUSED(summary(partly), "line 3: spins 2 and 3 are coupled by 4 here, and by 0");
  EXPECT_EQ(summary(partly, {.repeats = Repeats::same}), "N=4 0-1:1 2-3:4");
  EXPECT_EQ(summary(banner + "coordinate real symmetric\n2 2 2\n1 1 5\n2 1 1\n",
                    {.repeats = Repeats::add}),
            "N=2 0-1:2 0:5");
}

TEST(Matrix, ThreeRowsOfThreeMayBeEdges) {
  EXPECT_EQ(summary("0 1 0\n1 0 2\n0 2 0\n"), "N=3 0-1:1 1-2:2");
  EXPECT_EQ(summary("-1 2 0\n0 -1 2\n0 0 -1\n"), "N=3 0-1:2 1-2:2 0:-1 1:-1 2:-1");
  EXPECT_EQ(summary("0 0.5\n0.5 0\n"), "N=2 0-1:0.5");

  const char* both = "0 1 2\n1 2 3\n2 3 1\n";
  EXPECT_EQ(summary(both), "N=4 0-1:2 1-2:3 2-3:1");
  EXPECT_NE(remarks(both).find("set model.format to matrix"), std::string::npos);
  EXPECT_EQ(summary(both, {.format = Format::matrix}), "N=3 0-1:1 0-2:2 1-2:3 1:2 2:1");

  const char* with_gaps = "1 2 3\n0 4 5\n0 0 6\n";
  EXPECT_EQ(summary(with_gaps), "N=3 0-1:2 0-2:3 1-2:5 0:1 1:4 2:6");
  EXPECT_NE(remarks(with_gaps).find("set model.format to edges"), std::string::npos);
  EXPECT_EQ(summary(with_gaps, {.format = Format::edges}), "N=4 0-3:5 1-2:3 0:6 [0 1 2 4]");
}

TEST(Matrix, MistakesNameLineAndCause) {
  EXPECT_REFUSED(summary("0 1 0 0\n1 0 0 x\n0 0 0 0\n0 0 0 0\n"), "line 2, column 4: 'x'");
  EXPECT_REFUSED(summary("n/a,1.5,0,-1\n1.5,0,2,0\n0,2,0,1\n-1,0,1,0\n"),
                 "line 1, column 1: 'n/a'");
  EXPECT_REFUSED(summary(",A,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n"),
                 "line 1: the column 'A' has no row");
  EXPECT_REFUSED(summary("0,1,0,0\n,0,1,0\n,,0,1\n,,,0\n"), "line 2, column 1: is empty");
  EXPECT_REFUSED(summary("0 1 0 0\n1 0 0 0\n0 0 0 0\n"), "line 1: has 4 columns, in 3 rows");
  EXPECT_REFUSED(summary("0 1 2 3\n0 1 2\n0 1\n"), "line 2: has 3 cells where line 1 has 4");
  EXPECT_REFUSED(summary("5\n0 1 0 0\n1 0 0 0\n0 0 0 0\n0 0 0 0\n"),
                 "line 1: does not give the size");
  EXPECT_REFUSED(summary("0 1 1\n", {.format = Format::matrix}), "make no square matrix");
  std::string wide;
  for (int column = 0; column < max_matrix_order + 2; ++column) wide += "0 ";
  EXPECT_REFUSED(summary(wide), "past the limit of 2001 columns");

  const std::string general = banner + "coordinate real general\n";
  EXPECT_REFUSED(summary(general + "3 3 2\n1 2 1\n"), "line 2: calls for 2 entries, but 1 follow");
  EXPECT_REFUSED(summary(general + "3 3 1\n1 2 1\n2 3 1\n"), "line 2: calls for 1 entries, but 2");
  EXPECT_REFUSED(summary(general + "3 4 1\n1 2 1\n"), "line 2: gives 3 rows and '4' columns");
  EXPECT_REFUSED(summary(general + "3 3 1\n0 2 1\n"), "line 3: spin: '0' is out of range");
  EXPECT_REFUSED(summary(general + "3 3 1\n1 2\n"), "line 3: has 2 cells where the banner asks");
  EXPECT_REFUSED(summary(general + "3 3 2\n1 2 1\n1 2 1\n"), "line 4: spins 1 and 2 are coupled");
  EXPECT_REFUSED(summary(general + "9999 9999 500001\n"), "line 2: passes the limit of 250000");
  EXPECT_REFUSED(summary(banner + "array real general\n2001 2001\n"), "line 2: passes the limit");
  EXPECT_REFUSED(summary(banner + "coordinate complex general\n"), "line 1: couplings cannot be");
  EXPECT_REFUSED(summary(banner + "array real skew-symmetric\n"), "line 1: couplings cannot be");
}

}  // namespace
}  // namespace qdos::io
