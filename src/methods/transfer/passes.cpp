#include "methods/transfer/passes.hpp"

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <utility>

#include "methods/exact/prime_field.hpp"

namespace qdos::methods::transfer {
namespace {

/// The primitive roots of one prime.
struct Roots {
  std::uint64_t prime;
  exact::PrimeField field;
  exact::PrimeField::Element x;
  exact::PrimeField::Element y;

  Roots(const Grid& grid, std::uint64_t own)
      : prime(own),
        field(own),
        x(field.root_of_unity(static_cast<int>(grid.x.order))),
        y(field.root_of_unity(static_cast<int>(grid.y.order))) {}
};

class PassWorker final : public task::Worker {
 public:
  PassWorker(const Recipe& recipe, Passes passes, std::vector<Lanes>& spare)
      : grid_(recipe.grid), sweep_(recipe.sweep), state_(std::move(passes)), spare_(spare) {
    if (state_.kept != grid_.kept || state_.end > grid_.passes()) {
      throw std::runtime_error("saved task does not belong to this transfer matrix");
    }
    if (state_.position.order_key != sweep_.order_key) state_.position = {sweep_.order_key};
    array_.swap(spare_);
    array_.resize(sweep_.size * grid_.terms());
    const task::Bytes saved = std::move(state_.array);
    if (saved.size() == live_bytes()) {
      std::ranges::copy(saved, reinterpret_cast<std::uint8_t*>(array_.data()));
    } else {
      state_.position.step = 0;
    }
  }
  PassWorker(const PassWorker&) = delete;
  PassWorker& operator=(const PassWorker&) = delete;
  ~PassWorker() override { spare_ = std::move(array_); }

  bool advance() override {
    if (state_.next == state_.end) return false;
    std::uint64_t& step = state_.position.step;
    const std::size_t terms = grid_.terms();
    if (step == 0) {
      std::fill_n(array_.begin(), terms, Lanes{});
      array_.front().values.fill(1);
    }
    if (step == 0 || !roots_) set_weights();
    for (const std::size_t end = sweep_.piece_end(step); step < end; ++step) {
      take_step(sweep_.steps[step], weights_, terms, array_.data());
    }
    if (step < sweep_.steps.size()) return true;
    for (std::size_t term = 0; term < terms; ++term) {
      Lanes& sum = state_.sums.emplace_back(array_[term]);
      for (std::uint32_t& value : sum.values) value %= weights_.modulus.prime;
    }
    step = 0;
    state_.started_again = false;
    return ++state_.next < state_.end;
  }

  [[nodiscard]] double fraction() const override {
    const std::size_t done = state_.sums.size() / grid_.terms();
    return (static_cast<double>(done) + sweep_.fraction(state_.position.step)) /
           static_cast<double>(done + state_.end - state_.next);
  }

  [[nodiscard]] task::Bytes save() const override {
    Passes saved = state_;
    const std::uint64_t step = saved.position.step;
    if (step > 0 && saved.started_again) {
      const auto* bytes = reinterpret_cast<const std::uint8_t*>(array_.data());
      saved.array.assign(bytes, bytes + live_bytes());
    } else if (step > 0) {
      saved.position.step = 0;
      saved.started_again = true;
    }
    return task::pack(saved);
  }

 private:
  /// Of the entries that the last step made.
  [[nodiscard]] std::size_t live_bytes() const {
    const std::uint64_t step = state_.position.step;
    return step == 0 ? 0 : sweep_.steps.at(step - 1).size_after() * grid_.terms() * sizeof(Lanes);
  }

  void set_weights() {
    const std::uint64_t prime = grid_.primes[state_.next / grid_.passes_per_prime()];
    if (!roots_ || roots_->prime != prime) {
      roots_.emplace(grid_, prime);
      weights_.modulus = Modulus(prime);
    }
    const auto weight = [&](exact::PrimeField::Element root, std::size_t power) {
      return weights_.modulus.weight(roots_->field.value(roots_->field.power(root, power)));
    };
    weights_.if_up.resize(sweep_.most_penalty + 1);
    weights_.if_down.resize(sweep_.most_penalty + 1);
    weights_.if_up.front().values.fill(weights_.modulus.weight(1));
    Lanes x;
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const std::size_t point = state_.next % grid_.passes_per_prime() * lane_count + lane;
      x.values[lane] = weight(roots_->x, point % grid_.x.points());
      weights_.if_down.front().values[lane] = weight(roots_->y, point / grid_.x.points());
    }
    fill_weights(weights_.modulus, x, weights_.if_up);
    fill_weights(weights_.modulus, x, weights_.if_down);
  }

  const Grid& grid_;
  const Sweep& sweep_;
  Passes state_;
  std::vector<Lanes>& spare_;
  std::vector<Lanes> array_;
  std::optional<Roots> roots_;
  Weights weights_{Modulus(grid_.primes.front())};
};

}  // namespace

std::unique_ptr<task::Worker> open_passes(const Recipe& recipe, Passes passes,
                                          std::vector<Lanes>& spare) {
  return std::make_unique<PassWorker>(recipe, std::move(passes), spare);
}

}  // namespace qdos::methods::transfer
