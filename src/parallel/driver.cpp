#include "parallel/driver.hpp"

#include <algorithm>
#include <exception>
#include <iterator>
#include <thread>
#include <utility>

#include "parallel/overseer.hpp"

namespace qdos::parallel {
namespace {

using Kind = Letter::Kind;

/// What every rank does: read the post, work a little, and look at the clock.
class Driver {
 public:
  Driver(const World& world, const Runs& runs, Supervisor& supervisor)
      : world_(world),
        runs_(runs),
        supervisor_(supervisor),
        post_(world),
        desk_(world, post_, runs) {}

  Outcome run(std::vector<SavedRun> unfinished) {
    if (world_.is_root()) {
      overseer_.emplace(world_, post_, runs_, supervisor_, unfinished);
      desk_.read(0, {.kind = Kind::runs, .runs = std::move(unfinished)});
    }
    std::exception_ptr failure;
    while (!ended_) {
      try {
        take_a_step();
      } catch (const std::exception&) {
        if (!failure) failure = std::current_exception();
        paused_ = true;
        post_.send(0, {Kind::failed});
      }
    }
    post_.close();
    world_.together([&] {
      if (failure) std::rethrow_exception(failure);
    });
    return world_.broadcast(overseer_ ? overseer_->outcome() : Outcome::finished);
  }

 private:
  void take_a_step() {
    bool active = !paused_ && desk_.work();
    // The root hears from each rank several times a second, and at most 2000 times in all.
    if (seconds_since(last_note_) > std::max(0.05, world_.size() / 2000.0)) {
      last_note_ = Clock::now();
      post_.send(0, {.kind = Kind::note, .gains = desk_.take_gains()});
    }
    if (!asked_to_stop_ && supervisor_.wants_stop()) {
      asked_to_stop_ = true;
      post_.send(0, {Kind::stop});
    }
    active |= read_post();
    if (overseer_) overseer_->act(desk_.has_advanced());
    if (read_post() || active) {
      last_active_ = Clock::now();
    } else {
      // Naps grow with the wait, so they lengthen it by a quarter at most.
      std::this_thread::sleep_for(
          std::chrono::duration<double>(std::min(seconds_since(last_active_) / 4, 1e-3)));
    }
  }

  /// Returns whether there was any.
  bool read_post() {
    bool any = false;
    while (!ended_) {
      std::optional<std::pair<int, Letter>> next = post_.receive();
      if (!next) break;
      auto& [sender, letter] = *next;
      any |= letter.kind != Kind::note;
      if (overseer_) overseer_->read(sender, letter);
      if (letter.kind <= Kind::drop) {
        desk_.read(sender, std::move(letter));
      } else if (letter.kind >= Kind::roll_call) {
        obey(letter);
      }
    }
    return any;
  }

  void obey(Letter& letter) {
    if (letter.kind == Kind::write) return write(letter);
    if (world_.is_root()) post_.send_to_others(letter);
    paused_ |= letter.kind == Kind::last_call;
    ended_ = letter.kind == Kind::end;
    if (letter.kind == Kind::roll_call || letter.kind == Kind::last_call) {
      post_.send(0, {.kind = Kind::present, .serial = letter.serial, .gains = desk_.take_gains()});
    } else if (letter.kind == Kind::hand_in) {
      post_.send(0, {.kind = Kind::copies, .serial = letter.serial, .copies = desk_.copies(true)});
    }
  }

  /// The root knows which round is under way.
  void write(Letter& letter) {
    std::vector<Copies> all = desk_.copies(false);
    if (world_.is_root()) {
      const auto owned = std::ranges::find(all, true, &Copies::owned);
      letter.serial = owned == all.end() ? 0 : owned->round;
      post_.send_to_others(letter);
    }
    Block tasks;
    for (Copies& own : all) {
      if (own.round == letter.serial) std::ranges::move(own.saved.round, std::back_inserter(tasks));
    }
    give_back_free_memory();
    supervisor_.save_together(tasks);
  }

  const World& world_;
  const Runs& runs_;
  Supervisor& supervisor_;
  Post post_;
  Desk desk_;
  std::optional<Overseer> overseer_;
  bool paused_ = false;
  bool ended_ = false;
  bool asked_to_stop_ = false;
  Clock::time_point last_note_{};
  Clock::time_point last_active_ = Clock::now();
};

class SingleRun final : public Runs {
 public:
  explicit SingleRun(task::Job& job) : job_(job) {}

  [[nodiscard]] std::shared_ptr<task::Job> job(RunNumber /*run*/) const override {
    return {&job_, [](task::Job* /*not owned*/) {}};
  }
  [[nodiscard]] task::Bytes conclude(RunNumber /*run*/, const task::Job& /*job*/) const override {
    return {};
  }
  [[nodiscard]] bool single() const override { return true; }

 private:
  task::Job& job_;
};

}  // namespace

Outcome drive(const World& world, const Runs& runs, Supervisor& supervisor,
              std::vector<SavedRun> unfinished) {
  return Driver(world, runs, supervisor).run(std::move(unfinished));
}

Outcome drive(const World& world, task::Job& job, Supervisor& supervisor, Block saved_round) {
  std::vector<SavedRun> run(1);
  run[0].round = std::move(saved_round);
  return drive(world, SingleRun(job), supervisor, std::move(run));
}

}  // namespace qdos::parallel
