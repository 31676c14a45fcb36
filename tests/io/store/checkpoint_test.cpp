#include "io/store/checkpoint.hpp"

#include <gtest/gtest.h>

#include "io/store/checkpoint_format.hpp"
#include "io/store/damage.hpp"
#include "io/store/header.hpp"
#include "support/models.hpp"
#include "support/scratch.hpp"

namespace qdos::io {
namespace {

class CheckpointTest : public ::testing::Test {
 protected:
  void write(std::uint8_t mark) {
    const RunState state{input, task::Bytes(300, mark), 12.5};
    EXPECT_FALSE(write_checkpoint(world, folder, state, round, Writing::parallel));
  }
  [[nodiscard]] bool is_whole(const Checkpoint& checkpoint, std::uint8_t mark) const {
    return checkpoint.state.ledger == task::Bytes(300, mark) &&
           checkpoint.state.core_seconds == 12.5 &&
           differences(checkpoint.state.input, input).empty() &&
           task::pack(checkpoint.round) == task::pack(round);
  }

  parallel::World world;
  testing::Scratch scratch;
  RunFolder folder{scratch.path()};
  RunInput input{testing::long_range(1, 20, 0.8), {.seed = 7}, {}};
  parallel::Block round{
      {{1, 2, 3}, 0.5, 1, {0}}, {{}, 0, 0, {1}}, {task::Bytes(200, 9), 2, 0.25, {2}}};
};

TEST(Checksum, IsTheStandardCrc32) {
  EXPECT_EQ(crc32(task::Bytes{'1', '2', '3', '4', '5', '6', '7', '8', '9'}), 0xCBF43926);
}

TEST_F(CheckpointTest, KeepsTheLastTwo) {
  EXPECT_FALSE(find_checkpoint(folder));
  for (const std::uint8_t mark : {1, 2, 3}) write(mark);
  const FoundCheckpoint found = find_checkpoint(folder).value();
  EXPECT_TRUE(is_whole(found.checkpoint, 3));
  EXPECT_FALSE(found.warning);
  EXPECT_TRUE(is_whole(read_checkpoint(folder.previous_checkpoint()), 2));
}

TEST_F(CheckpointTest, TasksLongerThanTheBufferComeBackAndAreVerifiedToTheirEnd) {
  task::Bytes& state = round[1].state;
  state.resize(buffer_size + 1000);
  // A prime step, so that no stretch looks like another.
  for (std::size_t k = 0; k < state.size(); k += 101) state[k] = k % 251;
  write(1);
  EXPECT_TRUE(is_whole(read_checkpoint(folder.checkpoint()), 1));

  std::string bytes = testing::bytes_of(folder.checkpoint());
  bytes.at(bytes.rfind(std::string(200, 9)) + 199) = 8;
  scratch.write("checkpoint.h5", bytes);
  try {
    verify_checkpoint(folder.checkpoint());
    ADD_FAILURE() << "no exception";
  } catch (const std::runtime_error& error) {
    EXPECT_STREQ(error.what(), "task 2 fails its checksum");
  }
}

TEST_F(CheckpointTest, AnyFlippedBitOrCutIsHarmlessOrFallsBackWithAWarning) {
  write(1);
  write(2);
  const std::string sound = testing::bytes_of(folder.checkpoint());
  int fallbacks = 0;
  testing::for_each_damage(sound, 11, [&](const std::string& damaged) {
    std::filesystem::remove(folder.checkpoint());
    scratch.write("checkpoint.h5", damaged);
    const FoundCheckpoint found = find_checkpoint(folder).value();
    EXPECT_TRUE(is_whole(found.checkpoint, found.warning ? 1 : 2));
    fallbacks += found.warning ? 1 : 0;
  });
  EXPECT_GT(fallbacks, sound.size() / 11);
}

TEST_F(CheckpointTest, ATaskInAnotherPlaceFailsTheChecksum) {
  round[2].place.count = 0x01020304;
  write(1);
  std::string bytes = testing::bytes_of(folder.checkpoint());
  bytes.at(bytes.find("\4\3\2\1")) = 5;
  scratch.write("checkpoint.h5", bytes);
  EXPECT_THROW(verify_checkpoint(folder.checkpoint()), std::runtime_error);
}

TEST_F(CheckpointTest, ADamagedFileIsKeptAsideAndNeverReplacesTheSoundOne) {
  write(1);
  write(2);
  for (const char* junk : {"first", "second"}) {
    scratch.write("checkpoint.h5", junk);
    set_checkpoint_aside(folder);
    write(3);
    EXPECT_TRUE(is_whole(read_checkpoint(folder.previous_checkpoint()), 1));
  }
  EXPECT_EQ(testing::bytes_of(folder.path / "checkpoint.damaged1.h5"), "first");
  EXPECT_EQ(testing::bytes_of(folder.path / "checkpoint.damaged2.h5"), "second");
}

TEST_F(CheckpointTest, WithNoSoundFileItRefusesToStartOver) {
  scratch.write("checkpoint.h5", "");
  EXPECT_THROW(find_checkpoint(folder), std::runtime_error);
}

}  // namespace
}  // namespace qdos::io
