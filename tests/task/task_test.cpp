#include <gtest/gtest.h>

#include <set>

#include "task/archive.hpp"
#include "task/random.hpp"

namespace qdos::task {
namespace {

TEST(Archive, WritesLittleEndianValuesAfterALength) {
  EXPECT_EQ(pack(std::vector<std::uint16_t>{0x0102, 3}),
            (Bytes{2, 0, 0, 0, 0, 0, 0, 0, 2, 1, 3, 0}));
}

TEST(Archive, RefusesBytesThatEndEarlyOrLate) {
  using Table = std::vector<std::vector<double>>;
  const Table table{{1, 2}, {}, {3}};
  Bytes bytes = pack(table);
  EXPECT_EQ(bytes.capacity(), 7 * 8);
  EXPECT_EQ(unpack<Table>(bytes), table);
  bytes.push_back(0);
  EXPECT_THROW(unpack<Table>(bytes), std::runtime_error);
  for (bytes.resize(bytes.size() - 2); !bytes.empty(); bytes.pop_back()) {
    EXPECT_THROW(unpack<Table>(bytes), std::runtime_error);
  }
}

TEST(Archive, KeepsTextsAndAbsentValues) {
  using Texts = std::vector<std::optional<std::string>>;
  const Texts texts{"+-", std::nullopt, ""};
  EXPECT_EQ(unpack<Texts>(pack(texts)), texts);
}

TEST(Random, StartsFromThePublishedPhiloxBlock) {
  using Block = std::array<std::uint64_t, 4>;
  EXPECT_EQ(
      unpack<Block>(pack(Random(0, {0, 0, 0}))),
      (Block{0x16554d9eca36314c, 0xdb20fe9d672d0fdc, 0xd7e772cee186176b, 0x7e68b68aec7ba23b}));
}

TEST(Random, StartsFromTheBlockOfNumpysPhilox) {
  using Block = std::array<std::uint64_t, 4>;
  EXPECT_EQ(
      unpack<Block>(pack(Random(12345, {5, 6, 7}))),
      (Block{0xae030bd59d188cb6, 0x11f4532a55be211b, 0x8177abdd0e0fe7cb, 0x2086be1d771524f7}));
}

TEST(Random, EveryPartOfTheKeyChangesTheStream) {
  std::set<std::uint64_t> draws;
  for (std::uint64_t key = 0; key < 16; ++key) {
    draws.insert(Random(key & 1U, {key & 2U, key & 4U, key & 8U}).next());
  }
  EXPECT_EQ(draws.size(), 16U);
}

}  // namespace
}  // namespace qdos::task
