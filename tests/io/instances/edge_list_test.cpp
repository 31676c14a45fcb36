#include "io/instances/summary.hpp"

namespace qdos::io {
namespace {

using testing::remarks;
using testing::summary;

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
           "Sample number 7\n0 1 1.5\n1 2 -2\n",
           "L = 3\nT = 2\nk = 1\nseed = 4\n\ni j J\n0 1 1.5\n1 2 -2\n",
           ",0,1,2\n0,0,1,1.5\n1,1,2,-2\n",
           ",a,b,c\n0,0,1,1.5\n1,1,2,-2\n",
           "id,i,j,J\n0,0,1,1.5,\n1,1,2,-2,\n",
           "2024\n# J i j\n1.5 0 1\n-2 1 2\n",
           "J i j\n(eV) (-) (-)\n1.5 0 1\n-2 1 2\n",
           "3.0,2.0,\n1.0,2.0,1.5\n2.0,3.0,-2.0\n",
           "\"i\" \"j\" \"J\"\n\"1\" 0 1 1.5\n\"2\" 1 2 -2\n",
           "3 2\n1 2 1.5\n2 3 -2\n",
           "3 2 \r\n0\t1\t1.5\r\n1\t2\t-2\r\n",
           "A chain\n3;2;\ni;j;J\n1;2;1,5\n2;3;-2\n",
           "3\n1 2 1.5\n2 3 -2\n",
           "c a chain\np edge 3 2\ne 1 2 1.5\nc weak:\ne 2 3 -2\n",
           "A chain\nc-----\nComment\nP EDGE 3 2\nE 1 2 1.5\ncc 1 2\ne 2 3 -2\n",
           "3 2 0\n1 2 1.5\n2 3 -2\n",
           "0 1 {'weight': 1.5}\n1 2 {'weight': -2}\n",
           "Sample number 7\n\t0 1 {'weight': 1.5}\n\t1 2 {'weight': -2}\n",
           "sweeps 5000\n0 1 1.5\n1 2 -2\n",
           "0,1,{'weight': np.float64(1.5)}\n1,2,{'a': 'x, y: #z}', 'weight': -2} # last\n",
           "0;1;\"{'J': 1.5}\"\n1;2;\"{\"\"J\"\": -2}\"\n",
       }) {
    SCOPED_TRACE(bytes);
    EXPECT_NO_THROW(EXPECT_EQ(summary(bytes), "N=3 0-1:1.5 1-2:-2"));
  }
}

TEST(EdgeList, TheDiagonalHoldsFields) {
  EXPECT_EQ(summary("3 3 -0.5\n1 2 1\n2 2 0\n1 1 2\n"), "N=3 0-1:1 0:2 2:-0.5");
  EXPECT_EQ(summary("0 0 1\n1 1 -1\n"), "N=2 0:1 1:-1");
}

TEST(EdgeList, WordsHoweverSavedGiveTheSameBonds) {
  for (const char* bytes : {
           "a b 1.5\nb c -2\n",
           "c b -2\nb a 1,5\n",
           "a\tb 1.5\nb\tc -2\n",
           "a\tb\t1,5\r\nb\tc\t-2\r\n",
           "a;b;1,5\nb;c;-2\n",
           "a | b | 1.5\nb | c | -2\n",
           "My graph\nfirst try\n\"a\",\"b\",\"1.5\"\n\"b\",\"c\",\"-2\"\n",
           "Graph,,\nleft,right,strength\na,b,1.5\n,,\nb,c,-2\n",
           "3 2\na b 1.5\nb c -2\n",
           "weight,source,target\n1.5,a,b\n-2,b,c\n",
           ",source,target,color,weight\n0,a,b,,1.5\n1,b,c,red,-2\n",
           "a b {'weight': 1.5}\nb c {'weight': -2, 'color': 'red'}\n",
       }) {
    SCOPED_TRACE(bytes);
    EXPECT_NO_THROW(EXPECT_EQ(summary(bytes), "N=3 0-1:1.5 1-2:-2 [a b c]"));
  }
}

TEST(EdgeList, WithoutWeightsEveryCouplingIsOne) {
  for (const char* bytes : {"0 1\n1 2\n", "0 1 {}\n1 2 {}\n", "3 2\n1 2 {}\n2 3 {}\n",
                            "source,target\n0,1\n1,2\n", ",source,target\n0,0,1\n1,1,2\n",
                            ",0,1\n0,0,1\n1,1,2\n2,1,2\n", "p edge 3 2\ne 1 2\ne 2 3\n"}) {
    SCOPED_TRACE(bytes);
    EXPECT_NO_THROW(EXPECT_EQ(summary(bytes, {.repeats = Repeats::same}), "N=3 0-1:1 1-2:1"));
  }
  EXPECT_EQ(summary("A graph\nsource target\na b\nb c\n"), "N=3 0-1:1 1-2:1 [a b c]");
  EXPECT_EQ(summary("u v\nv w\n"), "N=3 0-1:1 1-2:1 [u v w]");
  EXPECT_EQ(summary("0 1 {}\n1 2 {'weight': 2}\n"), "N=3 0-1:1 1-2:2");
}

TEST(EdgeList, LabelsAreKeptAndSorted) {
  EXPECT_EQ(summary("11 14 -1\n10 11 1\n"), "N=3 0-1:1 1-2:-1 [10 11 14]");
  EXPECT_EQ(summary("-1 5000000000 2\n"), "N=2 0-1:2 [-1 5000000000]");
  EXPECT_EQ(summary("00 01 1\n01 10 1\n"), "N=3 0-1:1 1-2:1 [00 01 10]");
  EXPECT_EQ(summary("s10 s9 1\ns9 s1 2\n"), "N=3 0-1:2 1-2:1 [s1 s9 s10]");
  EXPECT_EQ(summary("(0, 1) (0, 0) {}\n(0, 1) (1, 1) {}\n"), "N=3 0-1:1 1-2:1 [(0,0) (0,1) (1,1)]");
  EXPECT_EQ(summary("(0, 1) (0, 0) 2\n"), "N=2 0-1:2 [(0,0) (0,1)]");
  EXPECT_EQ(summary("site 1,site 2,1\nsite 2,Zürich,2\n"),
            "N=3 0-2:2 1-2:1 [Zürich site_1 site_2]");
  EXPECT_EQ(summary("New York\tOslo\t1\n"), "N=2 0-1:1 [New_York Oslo]");
  EXPECT_EQ(summary("i j J\n1.1 1.10 1\n"), "N=2 0-1:1 [1.1 1.10]");
  EXPECT_EQ(summary("a&amp;b,c,1\nc,d,1\nd,e,1\n"), "N=4 0-1:1 1-2:1 2-3:1 [a&amp;b c d e]");
  EXPECT_EQ(summary("=x a 1\n"), "N=2 0-1:1 [a =x]");
  EXPECT_EQ(summary("a b 1\nb c 1\n0 1 2\n"), "N=5 0-1:2 2-3:1 3-4:1 [0 1 a b c]");
  EXPECT_EQ(summary("i j J\na b 1\n0 1 2\n"), "N=4 0-1:2 2-3:1 [0 1 a b]");
}

TEST(EdgeList, ASizeOrACountAddsFreeSpins) {
  EXPECT_EQ(summary("0 1 1\n1 3 1\n", {.size = 6}), "N=6 0-1:1 1-3:1");
  EXPECT_EQ(summary("2 4 1\n", {.size = 4}), "N=4 1-3:1");
  EXPECT_EQ(summary("1 2 1\n", {.size = 4}), "N=4 1-2:1");
  EXPECT_EQ(summary("4 1\n1 2 1\n"), "N=4 0-1:1");
  EXPECT_EQ(summary("2 1\n10 20 1\n"), "N=2 0-1:1 [10 20]");
  EXPECT_REFUSED(summary("0 1 1\n1 3 1\n", {.size = 3}), "line 2: spin 3 is past the last of 3");
  EXPECT_REFUSED(summary("a b 1\n", {.size = 3}), "model.size gives 3 spins, but the lines name 2");
  EXPECT_REFUSED(summary("4 1\n1 2 1\n", {.size = 3}), "line 1: gives 4 spins, but model.size");
}

TEST(EdgeList, CountsMustMatch) {
  EXPECT_REFUSED(summary("3 3\n1 2 1\n2 3 1\n"),
                 "line 1: gives the counts of spins and bonds as 3");
  EXPECT_REFUSED(summary("3 1\n1 2 1\n2 3 1\n"), "line 1: gives the counts");
  EXPECT_REFUSED(summary("3 2\n1 2 1\n3 4 1\n"), "line 3: spin 4 is past the last of 3 spins");
  EXPECT_REFUSED(summary("5\n1 2 1\n2 3 1\n"), "line 1: 5 is not the number of spins");
  EXPECT_REFUSED(summary("2000000 1\n1 2 1\n"), "line 1: gives 2000000 spins, more than the limit");
  EXPECT_REFUSED(summary("4 4\n1 2\n2 3\n3 4\n"), "line 1: gives the counts");
  EXPECT_EQ(summary("3 3\n1 2\n2 3\n1 3\n"), "N=3 0-1:1 0-2:1 1-2:1");

  const char* doubtful = "3 2\n1 2\n1 3\n";
  EXPECT_REFUSED(summary(doubtful), "line 1: could be a bond, or the counts");
  EXPECT_EQ(summary(doubtful, {.format = Format::edges}), "N=3 0-1:1 0-2:1 1-2:1");
  EXPECT_EQ(summary(doubtful, {.format = Format::counted}), "N=3 0-1:1 0-2:1");
}

TEST(EdgeList, CountsMayLookLikeABond) {
  const std::string rows = "1 2 1\n2 3 1\n1 3 -1\n3 3 2\n";
  const char* expected = "N=3 0-1:1 0-2:-1 1-2:1 2:2";
  EXPECT_EQ(summary("3 4 0\n" + rows), expected);
  EXPECT_EQ(summary("3.0 4.0 0.0\n1.0 2.0 1.0\n2.0 3.0 1.0\n1.0 3.0 -1.0\n3.0 3.0 2.0\n"),
            expected);
  EXPECT_EQ(summary("3.000e+00 4.000e+00 0.000e+00\n" + rows), expected);
  EXPECT_REFUSED(summary("3 5 0\n" + rows), "line 1: gives the counts");
  for (const std::string first : {"3 4 1\n", "3 3 4\n"}) {
    EXPECT_REFUSED(summary(first + rows), "line 1: could be a bond, or the counts");
    EXPECT_EQ(summary(first + rows, {.format = Format::counted}), expected);
  }
  EXPECT_EQ(summary("i j J\n3 4 1\n" + rows), "N=4 0-1:1 0-2:-1 1-2:1 2-3:1 2:2");
  EXPECT_EQ(summary("3 4 0.5\n" + rows), "N=4 0-1:1 0-2:-1 1-2:1 2-3:0.5 2:2");
}

TEST(EdgeList, AQuboWithCountsNeedsToSayHowOftenAPairCounts) {
  InstanceKeys keys{.convention = model::Convention::qubo};
  const char* counted = "2 2\n1 1 3\n1 2 0.1\n";
  EXPECT_REFUSED(summary(counted, keys), "line 1: a QUBO with this line of counts");
  EXPECT_EQ(summary("p qubo 0 2 1 1\n0 0 3\n0 1 0.1\n", keys), "N=2 0-1:0.1 0:3");
  keys.pairs = Pairs::twice;
  EXPECT_EQ(summary(counted, keys), "N=2 0-1:0.2 0:3");
}

TEST(EdgeList, ADeclaredScaleOrOffsetIsAppliedOrRefused) {
  const std::string qubo = "p qubo 0 2 1 1\n0 0 3\n0 1 0.1\n";
  const std::string scaled = "c scale : 3\nc offset : 0.1\n" + qubo;
  EXPECT_EQ(summary(scaled), "N=2 0-1:0.3 0:9");
  EXPECT_EQ(parse_instance(scaled, {}).offset, 0.3);
  EXPECT_EQ(parse_instance("c sense : max\n" + scaled, {.strength = -2}).offset, -0.6);
  for (const char* text :
       {"# ObjectiveOffset -7\n0 1 1\n", "0 1 1\n# offset=-7\n", "energy offset: -7\n0 1 1\n",
        "%%MatrixMarket matrix coordinate real general\n% offset -7\n2 2 1\n1 2 1\n"}) {
    EXPECT_EQ(parse_instance(text, {.strength = 2}).offset, -7) << text;
  }
  EXPECT_EQ(remarks("# the offset is unknown, at length scale 3\n# scale: 1\n0 1 1\n"), "");
  EXPECT_REFUSED(summary("c sense : max\n" + qubo), "line 1: asks for a maximum");
  EXPECT_REFUSED(summary("c scale : 0\n" + qubo), "line 1: gives a scale of 0");
  EXPECT_REFUSED(summary("c offset : 6,5\n" + qubo), "line 1: may give the offset");
  EXPECT_REFUSED(summary("c offset 1\nc offset 2\n" + qubo), "line 2: names another offset");
  EXPECT_REFUSED(summary("# scale = 100\n0 1 1\n"), "line 1: gives a scale of 100");
  EXPECT_REFUSED(summary("# vartype=SPIN offset=2\n0 1 1\n"), "line 1: may give the offset");
}

TEST(EdgeList, AKeySaysWhatRepeatsMean) {
  const char* twice = "0 1 0.1\n1 0 0.1\n1 1 2\n1 1 2\n";
  EXPECT_REFUSED(summary(twice),
                 "line 2: spins 0 and 1 are coupled on line 1 too; set model.repeats");
  EXPECT_EQ(summary(twice, {.repeats = Repeats::same}), "N=2 0-1:0.1 1:2");
  EXPECT_EQ(summary(twice, {.repeats = Repeats::add}), "N=2 0-1:0.2 1:4");
  const char* unequal = "a b 0.1\nb a 0.2\n";
  EXPECT_REFUSED(summary(unequal, {.repeats = Repeats::same}), "with another value");
  EXPECT_EQ(summary(unequal, {.repeats = Repeats::add}), "N=2 0-1:0.3 [a b]");
  EXPECT_REFUSED(summary("0 1 1e100\n0 1 1e100\n", {.repeats = Repeats::add}), "line 1: the sum");
}

TEST(EdgeList, AFileMayDeclareItsVariables) {
  using model::Convention;
  const auto convention = [](const char* text, std::optional<Convention> given = {}) {
    return parse_instance(text, {.convention = given}).convention;
  };
  EXPECT_EQ(convention("0 1 1\n"), Convention::qdos);
  EXPECT_EQ(convention("# vartype=BINARY\n0 1 1\n"), Convention::qubo);
  EXPECT_EQ(convention("# vartype: Vartype.SPIN\n0 1 1\n"), Convention::plus);
  EXPECT_EQ(convention("# vartype=SPIN\n0 1 1\n", Convention::minus), Convention::minus);
  EXPECT_EQ(convention("c qbsolv\np qubo 0 2 1 1\n0 0 -1\n0 1 2\n"), Convention::qubo);
  EXPECT_REFUSED(convention("# vartype=BINARY\n0 1 1\n", Convention::plus), "line 1: says that");
  EXPECT_REFUSED(convention("\n# vartype=SPIN\n0 1 1\n", Convention::qubo), "line 2: says that");
  EXPECT_REFUSED(convention("# vartype=INTEGER\n0 1 1\n"), "line 1: the vartype 'integer'");
}

TEST(EdgeList, WhatIsNotUsedIsNamed) {
  const std::pair<const char*, const char*> cases[] = {
      {"i,j,J,h\n0,1,1,0.5\n", "warning: line 1: the column 'h' is not used"},
      {"0 1 {}\n1 2 {'length': 2}\n", "warning: line 2: the attribute 'length' is not used"},
      {"source,target,color\na,b,red\n", "warning: line 1: the column 'color' is not used"},
      {"source,target,cost\na,b,2\n", "note: line 1: is the header, with J in the column 'cost'"},
      {"My sample\n0 1 1\n", "note: line 1: passed over as a title: 'My sample'"},
      {"a b 1\n0 1 1\n", "warning: line 1: passed over as a title: 'a b 1'"},
      {"Sample number 7\na b 1\nb c 1\n", "warning: line 1: is read as a bond between 'Sample'"},
      {"O 1 1\n1 2 1\n", "warning: line 1: 'O' is read as a spin's label"},
      {"ash b 1\nAsh. b 1\n", "warning: line 1: 'ash' is read as another spin than 'Ash.'"},
      {"\u00E9 b 1\n\u00C9 b 1\n", "warning: line 1: '\u00E9' is read as another spin"},
      {"a b 1\n\uFF41 b 1\n", "warning: line 2: '\uFF41' is read as another spin than 'a'"},
      {"a b 1\n@c a 1\n", "warning: line 2: is passed over as a comment"},
      {"0,1,2\n1,2,1\n", "warning: line 1: is read as the bond 0 1 with J = 2"},
      {"3 1 0\n1 2 1\n", "note: line 1: is read as the counts"},
  };
  for (const auto& [text, remark] : cases) {
    EXPECT_NE(remarks(text).find(remark), std::string::npos) << text << remarks(text);
  }
  EXPECT_EQ(remarks("0 1 1\n1 1 2\n", {.convention = model::Convention::max_cut}),
            "warning: line 2: an edge from a vertex to itself is in no cut, and is left out (1 in "
            "all)\n");
  for (const char* clean :
       {"# a chain\n0 1 1\n", ",source,target,weight\n0,a,b,1\n1,b,c,1\n", "3 2\n1 2 1\n2 3 1\n",
        "a b {'weight': 2}\n", "7 18446744073709551615 1\n", "0 1 1\n1 2 1\n0 2 1\n"}) {
    EXPECT_EQ(remarks(clean), "") << clean;
  }
}

TEST(EdgeList, MistakesNameLineAndCause) {
  EXPECT_REFUSED(summary("0 1 1\n\n1 0 1\n"), "line 3: spins 0 and 1 are coupled on line 1 too");
  EXPECT_REFUSED(summary("0 1 2\n1 1 1\n1 1 2\n"), "line 3: spin 1 has a field on line 2 too");
  EXPECT_REFUSED(summary("0 1 1\n1 1 1e-200\n"), "line 2: h: the size");
  EXPECT_REFUSED(summary("1 1 -0.5\n"), "has only one spin");
  EXPECT_REFUSED(summary("0 1 1\n1 2\n"), "line 2: has 2 cells where line 1 has 3");
  EXPECT_REFUSED(summary("0 1 1 1\n1 2 1 1\n"), "line 1: has 4 columns");
  EXPECT_REFUSED(summary("0,1,1\n1,2,0,5\n"), "line 2: has 4 cells");
  EXPECT_REFUSED(summary("a b\nb c 1\nc a 1\n"), "line 1: 'a b' is neither a title nor a whole");
  EXPECT_REFUSED(summary("x,y,1,5\nb,c,-2\n"), "line 1: 'x,y,1,5' is neither a title");
  EXPECT_REFUSED(summary("a b 1\nb c 1\nc d 1\n1 2\n"), "line 4: has 2 cells");
  EXPECT_REFUSED(summary("a,b,1\nb,c,1\nTotal: 2\n"), "line 3: has 1 cell where");
  EXPECT_REFUSED(summary("i,j,J\nx,y,n/a\nb,c,1\nc,d,1\n"), "line 2: J: 'n/a'");
  EXPECT_REFUSED(summary("a b 1\nb c x\n"), "line 2: J: 'x' is not a finite number");
  EXPECT_REFUSED(summary("a,b,1\n,c,1\n"), "line 2: spin: a label is missing");
  EXPECT_REFUSED(summary("a b,c,1\na_b,c,1\n"), "line 2: spin: 'a_b' and 'a b' on line 1");
  EXPECT_REFUSED(summary("a b 1\nb Z\xFCrich 1\n"), "line 2: spin: 'Z");
  EXPECT_REFUSED(summary("a " + std::string(101, 'b') + " 1\n"), "limit of 100 bytes");
  EXPECT_REFUSED(summary("0 1 {}\n1 1 {}\n"), "line 2: joins '1' to itself");
  EXPECT_REFUSED(summary("0 1 {}\n1 2 {'weight': None}\n"), "line 2: J: 'None'");
  EXPECT_REFUSED(summary("id,source,target\n7,0,1\n"), "line 1: names no column of couplings");
  EXPECT_REFUSED(summary("graph [\n  node [\n    id 0\n  ]\n]\n"), "looks like GML");
  EXPECT_REFUSED(summary("0 1 1\nthe second part\n1 2 1\n"), "line 2: J: 'part'");
  EXPECT_REFUSED(summary("0 ** **\n1 2 1\n"), "line 1: ");
  EXPECT_REFUSED(summary("0 1.5 1\n"), "line 1: spin: '1.5' is not a whole number");
  EXPECT_REFUSED(summary("-1 1 1\n", {.size = 3}), "line 1: spin -1 is before the first");
  EXPECT_REFUSED(summary("0 1 nan\n"), "line 1: J: 'nan' is not a finite number");
  EXPECT_REFUSED(summary("0 1 1e200\n"), "line 1: J: the size");
  EXPECT_REFUSED(summary("0;1;1,500\n"), "line 1: '1,500' may be a fraction or thousands");
  EXPECT_REFUSED(summary("0;1;1,5\n1;2;2.5\n"), "use one decimal mark");
  EXPECT_REFUSED(summary("0 1 0\n"), "at least one J or h that is not 0");
  EXPECT_REFUSED(summary("# nothing\n"), "no row");
  EXPECT_REFUSED(summary(std::string(1'000'001, '1')), "line 1: is longer than the limit");
  std::string many;
  for (std::size_t k = 0; k <= max_bonds; ++k) many += "0 1 1\n";
  EXPECT_REFUSED(summary(many), "more rows than the limit of 250000");
}

}  // namespace
}  // namespace qdos::io
