// The states that an enumeration visits, and how many states each one stands for.
//
// A state is a word with one bit a spin (set: down), cut into a low part, whose patterns are listed
// once, and a high part, which is counted through.
//
// The last spin of a word stays up. Without a field the word stands for its inverse too; with one,
// each sector is followed by a twin whose words are read inverted. A ring also rotates and
// reflects. Its states are turned so that a longest run of equal spins comes last: a state with m
// such runs is then visited m times for each N turns. Of the two mirror images about that run, the
// one is kept whose next few spins spell the smaller number.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "qdos/model/model.hpp"

namespace qdos::methods::enumerate {

constexpr int half_bits = 7;  ///< The low part has up to two halves of this many spins.
constexpr int mirror_bits = 4;
/// The top free bits of a high part that StateSpace::floor_of reads. Their table takes a few ms.
constexpr int floor_bits = 10;

struct LowPattern {
  model::Energy energy;  ///< Of the bonds and fields within the low part.
  std::uint8_t first_half;
  std::uint8_t second_half;
  std::int8_t magnetization;
};

/// Low patterns that may follow the same high parts, in the order of their mirror keys.
struct LowGroup {
  bool top_down = false;  ///< The run that touches the high part: its direction and length.
  int top_length = 0;
  int longest_runs = 0;  ///< Among the other runs.
  std::vector<LowPattern> patterns;
  std::array<std::uint32_t, (1U << mirror_bits) + 1> first_with_key{};
};

/// On a ring, the states whose longest run has one length; otherwise all states.
struct Sector {
  int longest_run = 0;    ///< 0 where the model is no ring.
  bool inverted = false;  ///< A set bit is a spin that points up.
  int low_bits = 0;
  int free_bits = 0;  ///< Of the high part, from its lowest up.
  int key_bits = 0;
  std::vector<LowGroup> groups;
  model::Energy low_floor = 0;    ///< No low pattern has less energy.
  model::Energy cross_floor = 0;  ///< Nor have the bonds between the low and the high part.
  /// As low_floor, for each row of patterns that share their second half. Empty on a ring, whose
  /// patterns are not listed in rows.
  std::vector<model::Energy> row_floors{};
  std::vector<model::Energy> high_floors{};  ///< The table behind StateSpace::floor_of.
};

/// A stretch of low patterns to be joined with one high part.
struct Batch {
  const LowPattern* begin;
  const LowPattern* end;
  int weight_class;  ///< An index into StateSpace::weights().
};

/// A state that no walk visits.
struct Omitted {
  std::uint64_t state = 0;
  model::Energy energy = 0;
  int magnetization = 0;
};

class StateSpace {
 public:
  explicit StateSpace(const model::Model& model);

  /// About how many states are visited.
  static double visits(const model::Model& model);

  [[nodiscard]] int spins() const { return spins_; }
  [[nodiscard]] const std::vector<Sector>& sectors() const { return sectors_; }
  /// A visit of class c stands for weights()[c] / denominator() states.
  [[nodiscard]] const std::vector<std::uint64_t>& weights() const { return weights_; }
  [[nodiscard]] std::uint64_t denominator() const { return denominator_; }
  /// Whether a visit stands for as many states of the opposite M.
  [[nodiscard]] bool uses_inversion() const { return uses_inversion_; }
  /// On a ring, the two uniform states, which have no run with ends.
  [[nodiscard]] std::vector<Omitted> omitted() const;

  /// Calls visit(sector, high part) at a bounded number of positions, `stride` apart, among the
  /// high parts of all sectors end to end. Moves `next` past them, and tells whether any are left.
  bool walk(std::uint64_t& next, std::uint64_t stride, const auto& visit) const {
    constexpr std::uint64_t high_parts_at_once = 4096;
    const std::uint64_t stop = next + high_parts_at_once * stride;
    std::uint64_t start = 0;
    for (const Sector& sector : sectors_) {
      const std::uint64_t end = start + (std::uint64_t{1} << sector.free_bits);
      for (; next < std::min(stop, end); next += stride)
        visit(sector, high_part(sector, next - start));
      start = end;
    }
    return next < start;
  }
  /// The share of a walk that lies before this position.
  [[nodiscard]] double fraction(std::uint64_t next) const;

  /// No state with this high part has less energy. It costs one look-up.
  static model::Energy floor_of(const Sector& sector, std::uint64_t high) {
    const int unread = sector.low_bits + std::max(0, sector.free_bits - floor_bits);
    return sector.high_floors[high >> unread & (sector.high_floors.size() - 1)];
  }
  /// The high part, in place in the word, that has the given free bits.
  static std::uint64_t high_part(const Sector& sector, std::uint64_t free);
  /// Sets `batches` to the low patterns that go with a high part; often there are none.
  static void batches_for(const Sector& sector, std::uint64_t high, std::vector<Batch>& batches);

  /// 2J: the energy of the bond i-j when broken.
  [[nodiscard]] model::Energy broken(int i, int j) const { return broken_[i * spins_ + j]; }
  /// The word as a state, in which a set bit is a spin that points down.
  [[nodiscard]] std::uint64_t state_of(const Sector& sector, std::uint64_t word) const {
    return sector.inverted ? ~word & ((std::uint64_t{1} << spins_) - 1) : word;
  }
  /// The energy of a state's bonds and fields among the sites [from, to).
  [[nodiscard]] model::Energy energy_within(std::uint64_t state, int from, int to) const;
  [[nodiscard]] model::Energy high_energy(const Sector& sector, std::uint64_t high) const {
    return energy_within(state_of(sector, high), sector.low_bits, spins_);
  }
  [[nodiscard]] int high_magnetization(const Sector& sector, std::uint64_t high) const {
    return spins_ - sector.low_bits - 2 * std::popcount(state_of(sector, high) >> sector.low_bits);
  }

 private:
  [[nodiscard]] LowPattern low_pattern(const Sector& sector, std::uint64_t word) const;
  [[nodiscard]] Sector whole_sector(bool inverted) const;
  [[nodiscard]] Sector ring_sector(int longest_run, bool inverted) const;
  void set_floors(Sector& sector) const;

  int spins_;
  bool uses_inversion_;
  std::vector<model::Energy> broken_;
  std::vector<model::Energy> down_;  // 2h: the energy of each spin when it points down.
  std::vector<Sector> sectors_;
  std::vector<std::uint64_t> weights_;
  std::uint64_t denominator_ = 1;
};

}  // namespace qdos::methods::enumerate
