#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <map>
#include <stdexcept>
#include <utility>

#include "thermo/derived/derived.hpp"
#include "thermo/errors/spread.hpp"
#include "thermo/studies/studies.hpp"

namespace qdos::thermo {
namespace {

/// The jackknife leaves out each of so many blocks of the samples in turn.
constexpr int most_blocks = 64;

/// Calls visit(value) with each that is averaged, in a fixed order. One that is null is unknown.
void for_each_averaged(Quantities& values, const auto& visit) {
  const auto known = [](std::optional<Wide>& value) { return value ? &*value : nullptr; };
  for (Wide* value : {&values.energy, &values.entropy, &values.free_energy, &values.sigma,
                      known(values.abs_m), known(values.heat_capacity)}) {
    visit(value);
  }
  for (std::size_t k = 0; k < levels::moment_count; ++k)
    visit(values.moments ? &(*values.moments)[k] : nullptr);
  static const auto all = all_derived();
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (all[k].extensive) visit(known(values.derived.at(k)));
  }
}

void for_each_list(auto& curve, const auto& visit) {
  visit(curve.points);
  for (auto& observed : curve.observed) visit(observed.points);
}

/// As it is the same for all samples.
levels::System shared_system(levels::System system) {
  const auto is_sample = [](const levels::Label& label) {
    return label.name == levels::sample_label;
  };
  if (std::erase_if(system.labels, is_sample) > 0) {
    system.source = std::filesystem::path(system.source).parent_path().string();
  }
  return system;
}

}  // namespace

/// Of one value over the samples. They count from the first, so that equal ones do not scatter.
struct SampleSums {
  Wide first{};
  Wide sum{};
  Wide squares{};
  Wide least{};
  Wide most{};
};

/// The curves of the samples for one parameter.
class MeanCurve {
 public:
  /// The first sample's points are kept only for their form.
  explicit MeanCurve(Curve first) : form_(std::move(first)) {
    form_.transitions.clear();
    for_each_list(form_, [&](std::vector<Point>& points) {
      for (Point& point : points) {
        point = {point.ln_t, point.values};
        point.values.abs_m_variance.reset();
        for_each_averaged(point.values, [&](const Wide* value) {
          sums_.push_back({value != nullptr ? *value : 0});
        });
      }
    });
  }

  [[nodiscard]] Request request(Request all) const {
    (parameter_name(all.entropy) == "q" ? all.q : all.kappa) = {form_.parameter};
    all.ln_temperatures.clear();
    for (const Point& point : form_.points) all.ln_temperatures.push_back(point.ln_t);
    return all;
  }

  void add(Curve sample) {
    if (samples_ < most_blocks) blocks_.emplace_back(sums_.size());
    std::vector<Wide>& block = blocks_[samples_++ % most_blocks];
    unfinished_ += sample.finished ? 0 : 1;
    std::size_t slot = 0;
    add(form_.points, &sample.points, block, slot);
    for (Observed& observed : form_.observed) {
      const auto own = std::ranges::find(sample.observed, observed.name, &Observed::name);
      if (own == sample.observed.end()) lacking_.push_back(observed.name);
      add(observed.points, own == sample.observed.end() ? nullptr : &own->points, block, slot);
    }
  }

  [[nodiscard]] Estimate result(bool errors) const {
    Estimate mean{curve_with(
        [&](std::size_t slot) { return sums_[slot].first + sums_[slot].sum / samples_; })};
    if (errors && samples_ > 1) {
      mean.variants = variants();
      set_errors(mean);
    }
    const auto is_lacking = [&](const Observed& own) {
      return std::ranges::count(lacking_, own.name) > 0;
    };
    std::erase_if(mean.curve.observed, is_lacking);
    return mean;
  }

 private:
  /// What a sample lacks, the mean does.
  void add(std::vector<Point>& form, std::vector<Point>* points, std::vector<Wide>& block,
           std::size_t& slot) {
    for (std::size_t k = 0; k < form.size(); ++k) {
      Quantities& values = points != nullptr ? points->at(k).values : form[k].values;
      Quantities& kept = form[k].values;
      if (!values.abs_m) kept.abs_m.reset();
      if (!values.moments) kept.moments.reset();
      if (!values.heat_capacity) kept.heat_capacity.reset();
      for (std::size_t j = 0; j < kept.derived.size(); ++j) {
        if (!values.derived.at(j)) kept.derived[j].reset();
      }
      for_each_averaged(values, [&](const Wide* value) {
        SampleSums& sums = sums_[slot];
        const Wide change = value != nullptr ? *value - sums.first : 0;
        sums = {sums.first, sums.sum + change, sums.squares + change * change,
                std::min(sums.least, change), std::max(sums.most, change)};
        block[slot++] += change;
      });
    }
  }

  [[nodiscard]] Curve curve_with(const auto& value_in) const {
    Curve curve = form_;
    curve.samples = samples_;
    curve.unfinished_samples = unfinished_;
    curve.finished = unfinished_ == 0;
    std::size_t slot = 0;
    static const auto all = all_derived();
    for_each_list(curve, [&](std::vector<Point>& points) {
      for (Point& point : points) {
        for_each_averaged(point.values, [&](Wide* value) {
          if (value != nullptr) *value = value_in(slot);
          ++slot;
        });
        for (std::size_t k = 0; k < all.size(); ++k) {
          if (!all[k].extensive)
            point.values.derived[k] = all[k].value(point.values, Wide::exp(point.ln_t));
        }
      }
    });
    return curve;
  }

  [[nodiscard]] Wide doubt(const SampleSums& sums) const {
    return (sums.most - sums.least) * unfinished_ / samples_;
  }

  /// One for each block, and one for the unfinished samples.
  [[nodiscard]] std::vector<Curve> variants() const {
    std::vector<Curve> all;
    const auto count = static_cast<int>(blocks_.size());
    const double scale = std::sqrt(count / (count - 1.0));
    for (int block = 0; block < count; ++block) {
      const int size = (samples_ - block + most_blocks - 1) / most_blocks;
      all.push_back(curve_with([&](std::size_t slot) {
        const Wide mean = sums_[slot].sum / samples_;
        return sums_[slot].first + mean - (blocks_[block][slot] - mean * size) * scale / samples_;
      }));
    }
    if (unfinished_ == 0) return all;
    all.push_back(curve_with([&](std::size_t slot) {
      return sums_[slot].first + sums_[slot].sum / samples_ + doubt(sums_[slot]);
    }));
    return all;
  }

  /// Those of the ratios come from the variants, and the others from each sample.
  void set_errors(Estimate& mean) const {
    for_each_list(mean.curve, [](std::vector<Point>& points) {
      for (Point& point : points) start_errors(point, false);
    });
    const auto widen = [](std::vector<Point>& points, const std::vector<Point>& moved) {
      for (std::size_t k = 0; k < points.size(); ++k)
        add_spread(points[k], moved[k].ln_t, moved[k].values);
    };
    for (const Curve& variant : mean.variants.value()) {
      widen(mean.curve.points, variant.points);
      for (std::size_t j = 0; j < variant.observed.size(); ++j) {
        widen(mean.curve.observed[j].points, variant.observed[j].points);
      }
    }
    auto sums = sums_.begin();
    for_each_list(mean.curve, [&](std::vector<Point>& points) {
      for (Point& point : points) {
        for_each_averaged(point.errors.value(), [&](Wide* error) {
          const SampleSums& own = *sums++;
          const Wide scatter = std::max<Wide>(0, own.squares - own.sum * own.sum / samples_);
          if (error != nullptr)
            *error = sqrt(scatter / samples_ / (samples_ - 1) + doubt(own) * doubt(own));
        });
      }
    });
  }

  Curve form_;
  std::vector<SampleSums> sums_;
  std::vector<std::vector<Wide>> blocks_;  // The sums of each.
  std::vector<std::string> lacking_;       // Observables that some sample has not.
  int samples_ = 0;
  int unfinished_ = 0;
};

struct Averager::Group {
  levels::System system;
  std::vector<MeanCurve> curves{};
  std::map<std::string, std::string> sources{};  ///< By their draws, or else by themselves.

  /// A sample that counted twice would make the errors too small.
  void admit(const levels::System& sample) {
    const auto [known, is_new] = sources.emplace(
        sample.draws ? fmt::format("{}", *sample.draws) : sample.source, sample.source);
    if (is_new) return;
    throw std::invalid_argument(
        known->second == sample.source
            ? sample.source + " is named twice, but is one sample"
            : fmt::format("{} and {} have the same draws, so they are not independent; leave one "
                          "out, or give each study a model.disorder.seed of its own",
                          known->second, sample.source));
  }
};

Averager::Averager(Request request) : request_(std::move(request)) { request_.branches = false; }
Averager::~Averager() = default;

void Averager::add(const levels::LevelTable& table) {
  const levels::System system = shared_system(table.system);
  Request plain = request_;
  plain.errors = false;
  // The samples of a study come together, so theirs is the last group or near it.
  auto group = std::find_if(groups_.rbegin(), groups_.rend(), [&](const Group& own) {
    return own.system.spins == system.spins && own.system.labels == system.labels &&
           levels::share_model(own.system, system);
  });
  if (group == groups_.rend()) {
    groups_.push_back({system});
    group = groups_.rbegin();
    for (Curve& curve : compute_curves(table, plain)) {
      curve.system = system;
      group->curves.emplace_back(std::move(curve));
    }
  }
  group->admit(table.system);
  for (MeanCurve& mean : group->curves)
    mean.add(std::move(compute_curves(table, mean.request(plain)).at(0)));
}

std::vector<Estimate> Averager::means() const {
  std::vector<Estimate> all;
  for (const Group& group : groups_) {
    for (const MeanCurve& mean : group.curves) all.push_back(mean.result(request_.errors));
  }
  return all;
}

}  // namespace qdos::thermo
