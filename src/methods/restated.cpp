#include "methods/restated.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

#include "methods/ground_state.hpp"
#include "methods/model_family.hpp"
#include "methods/observables/observable.hpp"
#include "methods/table_building.hpp"
#include "model/convention.hpp"
#include "model/crystal.hpp"
#include "model/model.hpp"

namespace qdos::methods {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

// Up to this many units, a double that stands for a whole number of them gives that number back.
constexpr double most_whole_units = 0x1p50;

// Beside an offset of this many flips, the twelve digits of a curve keep six of a flip's energy.
constexpr double most_offset_in_flips = 1e6;

/// Moves every energy to the user's zero, and returns the most that the offset has blurred one. A
/// single energy that was exact stays so, since it is moved in the model's whole units:
/// -0.1 - 0.2 + 0.3 is 0.
double shift(levels::LevelTable& table, const model::Spec& spec, double unit) {
  const double origin = model::convention_origin(spec);
  double blur = 0;
  const auto move = [&](double& energy, bool single) {
    const bool whole = single && origin != 0 && table.system.rounding == 0 &&
                       (std::abs(energy) + std::abs(origin)) * unit < most_whole_units;
    const double stated =
        whole ? (std::round(energy * unit) + std::round(origin * unit)) / unit : energy + origin;
    energy = model::with_offset(spec, stated);
    if (energy - spec.offset != stated) blur = std::abs(spec.offset) * epsilon;
  };
  const auto move_all = [&](std::vector<levels::Level>& levels) {
    for (levels::Level& level : levels) {
      move(level.energy, level.parts.empty());
      for (levels::Part& part : level.parts) move(part.energy, part.below == 0 && part.above == 0);
    }
  };
  move_all(table.levels);
  for (levels::Observable& observable : table.observables) {
    move_all(observable.levels);
    if (observable.form == levels::Form::overlap) move_all(observable.levels);
  }
  for (levels::JointLine& line : table.joint) move(line.energy, true);
  return blur;
}

/// Under the averages that a method may sample, the zero of energy moves U and F alone.
void shift(thermo::Curve& curve, const levels::System& system) {
  curve.system = system;
  const auto move = [&](thermo::Quantities& values) {
    values.energy = values.energy + system.bin_origin;
    values.free_energy = values.free_energy + system.bin_origin;
  };
  for (thermo::Point& point : curve.points) move(point.values);
  for (thermo::Transition& transition : curve.transitions) {
    move(transition.below);
    move(transition.above);
  }
}

void restate(const model::Spec& spec, Result& result) {
  levels::System& system = result.table.system;
  const model::Model model(spec, model::Precision::counting);
  system.family = family_of(spec);
  if (spec.interaction != model::Interaction::edge_list) {
    system.dimension = spec.dimension();
    system.side = spec.sides[0];
  }
  if (spec.interaction == model::Interaction::long_range) system.alpha = spec.alpha;
  system.bin_origin = model::energy_origin(spec);
  const double offset_blur = shift(result.table, spec, model.unit());

  // Energies are even numbers of units, so doubles finer than one unit keep all of them apart.
  const double resolution = std::abs(model::convention_origin(spec)) * epsilon;
  const double blur =
      offset_blur + model::conversion_loss(spec) + (resolution * model.unit() < 1 ? 0 : resolution);
  if (system.rounding) *system.rounding += blur;
  if (const auto warning = rounding_warning(model, blur); warning && !rounding_warning(model)) {
    result.warnings.push_back(*warning);
  }

  if (result.curves) {
    for (thermo::Curve& curve : *result.curves) shift(curve, system);
  }

  if (!result.table.ground) return;
  const bool proven = result.table.ground->proven;
  result.table.ground = restated(spec, *result.table.ground);
  if (proven == result.table.ground->proven) return;
  result.warnings.push_back(
      fmt::format("sums of the Q at one variable have more digits than a double, so the ground "
                  "states may differ in energy by up to {:.2g}",
                  blur));
}

void check_offset(const model::Spec& spec) {
  const model::Model model(spec, model::Precision::counting);
  const double most = most_offset_in_flips * model.to_real(model.flip_energy());
  if (std::abs(spec.offset) <= most) return;
  throw std::invalid_argument(fmt::format(
      "model.offset: {} would swamp the differences between energies; its size may be {:g} times "
      "the energy of a flip, or {:.3g}. Add it to the results yourself",
      spec.offset, most_offset_in_flips, most));
}

/// Whether methods see the model as it is stated.
bool is_own(const model::Spec& spec) {
  return spec.convention == model::Convention::qdos && spec.offset == 0 && !model::is_listed(spec);
}

/// Passes on every function of task::Job, those with a default too.
class Restated final : public Method {
 public:
  Restated(model::Spec spec, std::unique_ptr<Method> method, Staggered staggered)
      : spec_(std::move(spec)), method_(std::move(method)), staggered_(staggered) {}

  [[nodiscard]] std::vector<task::Task> deal() const override { return method_->deal(); }
  [[nodiscard]] std::unique_ptr<task::Worker> open(const task::Bytes& state) const override {
    return method_->open(state);
  }
  void condense(std::vector<task::Bytes>& results) const override { method_->condense(results); }
  void collect(const std::vector<task::Bytes>& results) override { method_->collect(results); }
  [[nodiscard]] task::Bytes save() const override { return method_->save(); }
  void load(const task::Bytes& ledger) override { method_->load(ledger); }
  [[nodiscard]] task::Progress progress() const override { return method_->progress(); }
  [[nodiscard]] Plan plan() const override {
    Plan plan = method_->plan();
    plan.lacks_staggered = staggered_ == Staggered::left_out;
    if (plan.lacks_staggered) {
      plan.notes.emplace_back("The table will have no staggered order; method.name: how has that.");
    }
    return plan;
  }

  [[nodiscard]] std::optional<Result> result() const override {
    std::optional<Result> result = method_->result();
    if (!result) return result;
    if (staggered_ == Staggered::in_mirror) {
      result->table.observables = {staggered_in_mirror(result->table)};
    }
    if (!is_own(spec_)) restate(spec_, *result);
    return result;
  }

 private:
  model::Spec spec_;
  std::unique_ptr<Method> method_;
  Staggered staggered_;
};

}  // namespace

std::unique_ptr<Method> restated(const model::Spec& spec, std::unique_ptr<Method> method,
                                 Staggered staggered) {
  if (is_own(spec) && staggered == Staggered::as_it_is) return method;
  if (spec.offset != 0) check_offset(spec);
  return std::make_unique<Restated>(spec, std::move(method), staggered);
}

levels::Ground restated(const model::Spec& spec, levels::Ground ground) {
  if (spec.convention != model::Convention::qdos) {
    ground.energy = model::stated_energy(spec, state_of(spec, ground.state));
  }
  ground.energy = model::with_offset(spec, ground.energy);
  // The digits that were lost may tell the ground states apart.
  if (ground.ln_degeneracy != 0 && model::conversion_loss(spec) > 0) ground.proven = false;
  return ground;
}

}  // namespace qdos::methods
