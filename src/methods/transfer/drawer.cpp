#include "methods/transfer/drawer.hpp"

#include <array>
#include <cmath>
#include <cstring>

namespace qdos::methods::transfer {
namespace {

constexpr std::uint32_t certain = 1U << 31;

/// A sum of weights, e^(entropy - β × energy). The whole number keeps near ties apart at any β.
struct Weight {
  model::Energy penalty = 0;
  double entropy = 0;
};

/// Of two terms whose logarithms are x apart.
struct Pair {
  double gain = 0;   ///< ln of their sum over the larger one
  double share = 0;  ///< Of the smaller one.
};

/// By Taylor's series about the nearest point of a table, which is good to 1e-9 and four times as
/// quick as the C library.
class Pairs {
 public:
  Pairs() {
    for (int k = 0; k < size; ++k) {
      const double ratio = std::exp(-(k + 0.5) / density);
      table_[k] = {std::log1p(ratio), ratio / (1 + ratio)};
    }
  }
  [[nodiscard]] Pair at(double x) const {
    if (x >= size / density) return {};
    const auto k = static_cast<int>(x * density);
    const double step = x - (k + 0.5) / density;
    const auto [gain, share] = table_[k];
    const double fall = step * share * (1 - share);
    return {gain - step * (share - fall / 2), share - fall * (1 - step * (0.5 - share))};
  }

 private:
  static constexpr double density = 128;
  static constexpr int size = 24 * 128;
  std::array<Pair, size> table_;
};

}  // namespace

void Drawer::sum_out(double beta) {
  static const Pairs pairs;
  const double decay = beta * static_cast<double>(sweep_.penalty_energy);
  std::vector<Weight> array(sweep_.size);
  chances_.resize(sweep_.entries);
  std::uint32_t* chances = chances_.data();
  for (const Step* step : steps_) {
    for_each_entry(*step, array.data(), [&](const Branches<Weight>& branches) {
      const Weight up{branches.up.penalty + branches.up_penalty, branches.up.entropy};
      const Weight down{branches.down.penalty + branches.down_penalty, branches.down.entropy};
      const double ln_odds =
          down.entropy - up.entropy - decay * static_cast<double>(down.penalty - up.penalty);
      const auto [gain, share] = pairs.at(std::abs(ln_odds));
      const auto rarer = static_cast<std::uint32_t>(share * certain);
      const bool falls = ln_odds > 0;
      chances[branches.entry] = falls != branches.inverted ? certain - rarer : rarer;
      return Weight{falls ? down.penalty : up.penalty, (falls ? down.entropy : up.entropy) + gain};
    });
    chances += step->size_after();
  }
  beta_ = beta;
}

void Drawer::draw(double beta, std::span<const int> places, std::span<model::LaneSite> sites,
                  task::Random& random) {
  constexpr int lanes = model::lane_count;
  if (beta_ != beta) sum_out(beta);
  task::Random local = random;  // A copy can stay in registers.
  const std::uint32_t* chances = chances_.data() + chances_.size();
  for (auto at = steps_.rbegin(); at != steps_.rend(); ++at) {
    const Step& step = **at;
    chances -= step.size_after();
    const model::LaneSite inverted =
        step.reference ? sites[places[*step.reference]] : model::LaneSite();
    // Each lane's entry, byte by byte, so that these loops fill whole vectors.
    static_assert(most_entries <= 1 << 24);
    std::array<std::array<std::uint8_t, lanes>, 3> bytes{};
    for (std::size_t bit = 0; bit < step.by_bit.size(); ++bit) {
      const model::LaneSite other = sites[places[step.by_bit[bit]]];
      const auto mask = static_cast<std::uint8_t>(1U << bit % 8);
      for (int lane = 0; lane < lanes; ++lane) {
        bytes[bit / 8][lane] |= (other.lanes[lane] ^ inverted.lanes[lane]) & mask;
      }
    }
    std::array<std::uint32_t, lanes> noise;  // NOLINT: written before it is read.
    for (int lane = 0; lane < lanes; lane += 2) {
      const std::uint64_t two = local.next();
      std::memcpy(&noise[lane], &two, sizeof two);
    }
    model::LaneSite own;
    for (int lane = 0; lane < lanes; ++lane) {
      const int entry = bytes[0][lane] | bytes[1][lane] << 8 | bytes[2][lane] << 16;
      own.lanes[lane] = static_cast<std::int8_t>(
          inverted.lanes[lane] ^ -static_cast<int>(noise[lane] / 2 < chances[entry]));
    }
    sites[places[step.spin]] = own;
  }
  random = local;
}

}  // namespace qdos::methods::transfer
