// All that ranks say to each other while they work.
#pragma once

#include <cstdint>
#include <vector>

#include "parallel/driver.hpp"

namespace qdos::parallel {

/// No two rounds or loans of a job have the same.
using Serial = std::uint64_t;

/// Which round some tasks belong to, and how its run stood when that began.
struct RoundName {
  RunNumber run = 0;
  Serial serial = 0;
  double cost_done = 0;
  double cost_left = 0;

  static void fields(auto& archive, auto& self) {
    archive(self.run, self.serial, self.cost_done, self.cost_left);
  }
};

/// What one rank has done for a round since its last note.
struct Gain {
  RoundName round;
  double cost = 0;

  static void fields(auto& archive, auto& self) { archive(self.round, self.cost); }
};

/// What one rank has of a run. Only its owner has the ledger.
struct Copies {
  Serial round = 0;
  bool owned = false;
  SavedRun saved;

  static void fields(auto& archive, auto& self) { archive(self.round, self.owned, self.saved); }
};

struct Letter {
  enum class Kind : std::uint8_t {
    // Between neighbours.
    hungry,  ///< With its `speed`.
    fed,
    runs,     ///< `runs` are the receiver's now.
    loan,     ///< The `slots` of a `round`, under a `serial`.
    results,  ///< Those slots, finished.
    drop,     ///< The loan of that serial is needed no more.
    // To the root.
    note,      ///< `gains`; and a sign of life.
    finished,  ///< The run of the `round`, with its `conclusion`.
    stop,
    failed,
    present,  ///< The answer to the roll call of that `serial`...
    copies,   ///< ...and to hand_in.
    // From the root, which sends them to itself first, and then passes them on.
    roll_call,
    last_call,  ///< A roll call after which nobody works.
    write,      ///< Join in saving the round of that serial.
    hand_in,
    end,
  };

  Kind kind = Kind::note;
  Serial serial = 0;
  RoundName round{};
  double speed = 0;
  std::vector<Block> slots{};
  std::vector<SavedRun> runs{};
  std::vector<Gain> gains{};
  std::vector<Copies> copies{};
  task::Bytes conclusion{};

  static void fields(auto& archive, auto& self) {
    archive(self.kind, self.serial, self.round, self.speed, self.slots, self.runs, self.gains,
            self.copies, self.conclusion);
  }
};

}  // namespace qdos::parallel
