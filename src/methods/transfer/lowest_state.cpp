#include "methods/transfer/lowest_state.hpp"

#include <algorithm>
#include <utility>

namespace qdos::methods::transfer {
namespace {

using model::Energy;

constexpr double seconds_per_choice = 3e-9;

std::vector<std::uint64_t> choose(const Step& step, std::vector<Energy>& array) {
  std::vector<std::uint64_t> choices(step.size_after() / 64 + 1);
  for_each_entry(step, array.data(), [&](const Branches<Energy>& branches) {
    const Energy up = branches.up + branches.up_penalty;
    const Energy down = branches.down + branches.down_penalty;
    const bool opposes = (down < up) != branches.inverted;
    choices[branches.entry / 64] |= static_cast<std::uint64_t>(opposes) << branches.entry % 64;
    return std::min(up, down);
  });
  return choices;
}

/// Goes back through the steps: the spins that are open after one are known by then.
model::PackedSpins trace_back(const Sweep& sweep, const Search& search) {
  const std::vector<const Step*> steps = sweep.steps();
  std::vector<bool> down(steps.size());
  for (std::size_t k = steps.size(); k-- > 0;) {
    const Step& step = *steps[k];
    const bool inverted = step.reference && down[*step.reference];
    std::size_t entry = 0;
    for (std::size_t bit = 0; bit < step.by_bit.size(); ++bit) {
      entry |= static_cast<std::size_t>(down[step.by_bit[bit]] != inverted) << bit;
    }
    down[step.spin] = (search.choices.at(k).at(entry / 64) >> entry % 64 & 1U) != inverted;
  }
  return model::pack_spins(static_cast<int>(down.size()),
                           [&](int spin) -> bool { return down[spin]; });
}

class SearchWorker final : public task::Worker {
 public:
  SearchWorker(const Sweep& sweep, Search search) : sweep_(sweep), search_(std::move(search)) {
    if (finished()) return;
    if (search_.position.key != sweep.key) search_ = {.position = {sweep.key}};
    search_.array.resize(sweep.size);
  }

  bool advance() override {
    if (finished()) return false;
    for (const Step& step : sweep_.stages.at(search_.position.stage).steps) {
      search_.choices.push_back(choose(step, search_.array));
    }
    if (++search_.position.stage == sweep_.stages.size())
      search_ = {.state = trace_back(sweep_, search_)};
    return !finished();
  }
  [[nodiscard]] double fraction() const override {
    return finished() ? 1 : sweep_.fraction(search_.position);
  }
  [[nodiscard]] task::Bytes save() const override { return task::pack(search_); }

 private:
  [[nodiscard]] bool finished() const { return !search_.state.empty(); }

  const Sweep& sweep_;
  Search search_;
};

}  // namespace

std::size_t search_bytes(const Sweep& sweep) {
  return sweep.size * sizeof(Energy) + sweep.entries / 8;
}

double search_cost(const Sweep& sweep) {
  return seconds_per_choice * static_cast<double>(sweep.entries);
}

std::unique_ptr<task::Worker> open_search(const Sweep& sweep, Search search) {
  return std::make_unique<SearchWorker>(sweep, std::move(search));
}

}  // namespace qdos::methods::transfer
