// What the count of states of any Ising model must look like.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <stdexcept>

#include "io/tables/table_checks.hpp"

namespace qdos::io {
namespace {

using std::numbers::ln2;

/// The error of ln Ω from one end to the peak that any sampled table is allowed. It is well below
/// ln 2, by which the commonest mistakes are off.
constexpr double least_tolerance = 0.4;
/// Longer walks gather more bias, which no roughness shows.
constexpr double tolerance_per_spin = 0.0005;
/// A rough table is allowed more, up to this share of ln ΣΩ, or up to the least_ceiling.
constexpr double ceiling_share = 0.02;
constexpr double least_ceiling = 0.6;
/// In shorter tables, differences show the curvature of ln Ω and not its noise.
constexpr std::size_t least_levels_for_noise = 16;
/// Single precision, which a table may have passed through whatever digits it shows.
constexpr double least_relative_slack = 1e-6;
/// With coarser digits, sums would hit a power of two by chance.
constexpr double most_slack = 2e-3;
/// A closure this small shows that no half of the table is missing, which would give -0.3 or less.
constexpr double complete_closure = 0.15;
/// So do two ground states, to within this much in ln Ω, where only the sum was imposed.
constexpr double complete_pair = 0.05;
/// An end this close to the peak in ln Ω is at it, within the noise.
constexpr double at_peak = 0.5;
/// Where several levels resolve the far side of the peak, it must fall by this much. A Gaussian
/// that is cut off there lacks 0.7% of its states.
constexpr double least_fall = 3;
constexpr std::ptrdiff_t resolving_levels = 4;
/// The ends of a spectrum of five levels or more lie further than this below its peak.
constexpr double flat_span = 1;
constexpr std::size_t least_levels_for_flat = 5;
/// No sampler gives this many levels the very same value, unless it never reached them.
constexpr std::ptrdiff_t least_plateau = 4;

/// The error that the level-to-level noise would build up to as a random walk.
double walk_error(const std::vector<double>& ln_omega) {
  if (ln_omega.size() < least_levels_for_noise) return 0;
  std::vector<double> sizes;
  for (std::size_t k = 4; k < ln_omega.size(); ++k) {
    sizes.push_back(std::abs(ln_omega[k] - 4 * ln_omega[k - 1] + 6 * ln_omega[k - 2] -
                             4 * ln_omega[k - 3] + ln_omega[k - 4]));
  }
  const auto median = sizes.begin() + std::ssize(sizes) / 2;
  std::ranges::nth_element(sizes, median);
  // That of a fourth difference, for steps of unit variance: 0.6745 × √20.
  constexpr double unit_median = 3.016;
  return *median / unit_median * std::sqrt(static_cast<double>(ln_omega.size()));
}

std::string states_text(double ln) {
  constexpr double printable = 300;
  return std::abs(ln) < printable ? fmt::format("{:.4g}", std::exp(ln))
                                  : fmt::format("e^{:.4g}", ln);
}

/// One reading of a table, under the flags that normalise it.
class Reading {
 public:
  Reading(const LevelRows& read, Values values, const ForeignOptions& options)
      : rows_(read.rows),
        values_(values),
        spins_(options.spins),
        ground_(options.ln_ground_states) {
    levels::LevelTable table;
    double rounding = 0;
    double stated_error = 0;
    for (const LevelRow& row : rows_) {
      table.levels.push_back(row.level);
      ln_.push_back(row.level.ln_omega);
      rounding = std::max(rounding, row.rounding);
      stated_error = std::max(stated_error, row.level.ln_omega_error);
    }
    total_ = levels::ln_total(table);
    lowest_ = std::ranges::min(ln_);
    if (ground_ || spins_) shift_ = ground_ ? *ground_ - ln_.front() : *spins_ * ln2 - total_;
    if (ground_ && spins_) closure_ = total_ + shift_ - *spins_ * ln2;

    const double entropy = spins_ ? *spins_ * ln2 : total_ - lowest_;
    slack_ = std::min(2 * rounding + least_relative_slack * (1 + entropy), most_slack);
    const double floor = least_tolerance + tolerance_per_spin * entropy / ln2;
    const double ceiling = std::max({floor, least_ceiling, ceiling_share * entropy});
    constexpr double sigmas = 4;
    tolerance_ =
        std::max(std::clamp(sigmas * walk_error(ln_), floor, ceiling), sigmas * stated_error);
  }

  [[nodiscard]] std::optional<Doubt> doubt() const {
    std::optional<Doubt> found = complete() ? std::nullopt : odd_shape();
    if (std::optional<Doubt> closure = far_closure()) {
      if (!found) return closure;
      found->symptom += ", and " + closure->symptom;
    }
    if (!found) found = rescaled();
    return found ? found : too_few_states();
  }

  /// The numbers agree with the flags more closely than chance would have it.
  [[nodiscard]] bool exact() const {
    if (lowest_ + shift_ < -slack_) return false;
    if (closure_) return std::abs(*closure_) <= slack_;
    return is_power_of_two(total_ + shift_) && is_whole(ln_.front() + shift_) &&
           (!spins_ || std::abs(shift_) <= slack_ || ln_.front() + shift_ <= ln2 + slack_);
  }

  /// They agree within a sample's errors.
  [[nodiscard]] bool plausible() const {
    if (closure_) return std::abs(*closure_) <= tolerance_;
    const bool unscaled =
        (spins_ || ground_) && std::abs(shift_) <= slack_ && is_power_of_two(total_);
    return exact() || unscaled || (spins_ && std::abs(ln_.front() + shift_ - ln2) <= tolerance_);
  }

  [[nodiscard]] bool normalised_as_written() const { return std::abs(shift_) <= tolerance_; }

 private:
  [[nodiscard]] bool complete() const {
    if (closure_) return std::abs(*closure_) <= complete_closure;
    return exact() || (spins_ && std::abs(ln_.front() + shift_ - ln2) <= complete_pair);
  }

  [[nodiscard]] bool is_power_of_two(double ln) const {
    return std::abs(std::remainder(ln, ln2)) <= slack_;
  }

  /// False for a count too large for its digits to tell.
  [[nodiscard]] bool is_whole(double ln) const {
    constexpr double most_blur = 0.05;
    const double count = std::exp(ln);
    return count * slack_ < most_blur && std::round(count) >= 1 &&
           std::abs(std::remainder(count, 1)) <= count * slack_;
  }

  [[nodiscard]] std::optional<Doubt> odd_shape() const {
    const auto peak = std::ranges::max_element(ln_);
    const std::string wrong_sign =
        values_ == Values::minus_ln
            ? "the column may hold ln g itself, which --values ln reads"
            : "the column may hold multicanonical weights, whose logarithm --values minus-ln reads";
    if (*peak - lowest_ < flat_span && ln_.size() >= least_levels_for_flat) {
      return Doubt{"all levels have about as many states",
                   "the column may be a histogram of visits, or hold something else than --values "
                   "says; check that and --columns"};
    }
    const bool first_high = *peak - ln_.front() < at_peak;
    const double fall = *peak - ln_.back();
    const bool last_high = fall < (ln_.end() - peak > resolving_levels ? least_fall : at_peak);
    if ((first_high || fall < at_peak) && std::min(ln_.front(), ln_.back()) > lowest_ + flat_span &&
        ln_[ln_.size() / 2] < std::min(ln_.front(), ln_.back())) {
      return Doubt{"the table peaks at its ends", wrong_sign};
    }
    if (first_high && !last_high) {
      return Doubt{
          fmt::format("the table starts at its peak, at E = {:g}", rows_.front().level.energy),
          "its lower levels may be missing, or " + wrong_sign};
    }
    if (!last_high) return plateau();
    return Doubt{
        fmt::format("the table ends {} its peak, at E = {:g}", fall < at_peak ? "at" : "just past",
                    rows_.back().level.energy),
        fmt::format(
            "unless the spectrum truly ends there, the levels above are missing, which spoils {}",
            spins_ && !ground_ ? "the scaling to 2^N, and so S, F and all at q other than "
                                 "1. Add them, or give --ground-states, which keeps low "
                                 "temperatures right"
                               : "the results at high temperatures. Add them")};
  }

  [[nodiscard]] std::optional<Doubt> plateau() const {
    const auto length = std::ranges::adjacent_find(ln_, std::not_equal_to{}) - ln_.begin() + 1;
    if (length < least_plateau || length > std::ssize(ln_)) return std::nullopt;
    return Doubt{fmt::format("the lowest {} levels have the very same value", length),
                 "the sampling has probably not reached them; take a later block or a longer run, "
                 "or give that value as --unvisited"};
  }

  [[nodiscard]] std::optional<Doubt> far_closure() const {
    if (!closure_) return std::nullopt;
    const double doublings = std::round(*closure_ / ln2);
    const bool by_doublings = doublings != 0 && is_power_of_two(*closure_);
    if (std::abs(*closure_) <= tolerance_ && !by_doublings) return std::nullopt;
    Doubt doubt{
        fmt::format("the closure, ln(sum of Omega) - N ln 2, is {:+.4g} instead of 0", *closure_),
        "levels may be missing, the lowest too; or --spins is too large, or "
        "--ground-states too small; or the sampling has not converged"};
    if (*closure_ > 0) {
      doubt.symptom += fmt::format(", so the entropy rises above N ln 2 = {:.4g}", *spins_ * ln2);
      doubt.cause =
          "--spins may be too small (it counts all spins, not a side), or --ground-states too "
          "large; or the lowest row was never visited; or the sampling has not converged";
    }
    if (by_doublings && *spins_ + doublings >= 1) {
      doubt.cause = fmt::format("the table fits --spins {:.0f}", *spins_ + doublings);
      if (const double ground = *ground_ - doublings * ln2; is_whole(ground)) {
        doubt.cause += fmt::format(", or else --ground-states {:.0f}", std::exp(ground));
      }
    }
    return doubt;
  }

  /// A table that sums to a power of two is normalised already.
  [[nodiscard]] std::optional<Doubt> rescaled() const {
    // An arbitrary offset of ln Ω would lift the lowest level too.
    if (closure_ || !is_power_of_two(total_) || total_ < 2 * ln2 - slack_ ||
        lowest_ < -least_tolerance || lowest_ > total_ / 2 || std::abs(shift_) <= tolerance_) {
      return std::nullopt;
    }
    // With one spin held fixed, programs count half of the states, so some counts are odd.
    const auto odd = [&](double ln) { return is_whole(ln) && !is_whole(ln - ln2); };
    const bool halved = std::ranges::any_of(ln_, odd) || !is_whole(ln_.front());
    if (halved && std::abs(shift_ - ln2) <= tolerance_) return std::nullopt;
    return Doubt{
        fmt::format("as written, the table sums to 2^{:.0f} and its lowest level has {} states, "
                    "but {} multiplies it by {}",
                    total_ / ln2, states_text(ln_.front()), ground_ ? "--ground-states" : "--spins",
                    states_text(shift_)),
        fmt::format("it fits --spins {:.0f}{}", total_ / ln2,
                    ground_ ? ", in place of --ground-states" : "")};
  }

  [[nodiscard]] std::optional<Doubt> too_few_states() const {
    if (!(ground_ || spins_) || lowest_ + shift_ >= -tolerance_) return std::nullopt;
    const auto rarest = std::ranges::min_element(ln_);
    // Samplers find the rarest levels last. Past the peak, those change no result.
    if (rarest > std::ranges::max_element(ln_) && plausible() &&
        ln_.front() + shift_ >= -tolerance_)
      return std::nullopt;
    const LevelRow& row = rows_[rarest - ln_.begin()];
    return Doubt{
        fmt::format("once normalised, the level on line {} has {} states, less than one", row.line,
                    states_text(lowest_ + shift_)),
        fmt::format("{}; or --values is wrong; or the sampling has not converged; or that level "
                    "was never visited, which "
                    "--unvisited can say",
                    ground_ ? "--ground-states may be too small, or the lowest levels missing"
                            : "--spins may be too small (it counts all spins, not a side)")};
  }

  const std::vector<LevelRow>& rows_;
  Values values_;
  std::optional<int> spins_;
  std::optional<double> ground_;
  std::vector<double> ln_;  ///< As written, like the next two.
  double total_ = 0;
  double lowest_ = 0;
  double shift_ = 0;  ///< What normalising adds to ln Ω.
  std::optional<double> closure_;
  double slack_ = 0;      ///< What printing can have done to an exact table.
  double tolerance_ = 0;  ///< What sampling can have done.
};

/// Another --values, under which nothing is amiss. It takes more to overrule a reading that is not
/// `doubted` itself.
std::optional<Values> better_values(const Sheet& text, LevelColumns columns,
                                    const ForeignOptions& options, bool doubted) {
  const Values present = columns.values;
  for (const Values values : {Values::ln, Values::minus_ln, Values::count, Values::log10}) {
    if (values == present) continue;
    columns.values = values;
    try {
      const LevelRows read = read_level_rows(text, columns, options);
      const Reading other(read, values, options);
      if (other.doubt() || !other.plausible()) continue;
      if (doubted || other.exact() || other.normalised_as_written()) return values;
    } catch (const std::invalid_argument&) {
      continue;  // The numbers cannot be of that kind.
    }
  }
  return std::nullopt;
}

std::string_view describe(Values values) {
  if (values == Values::count) return "counts or fractions";
  if (values == Values::minus_ln) return "weights, -ln g";
  return values == Values::ln ? "natural logarithms" : "logarithms to base 10";
}

}  // namespace

std::optional<Doubt> check_density(const LevelRows& read, const Sheet& text,
                                   const LevelColumns& columns, const ForeignOptions& options) {
  const Reading reading(read, columns.values, options);
  std::optional<Doubt> doubt = reading.doubt();
  if (!doubt && (reading.plausible() || columns.values_named)) return std::nullopt;
  const std::optional<Values> better = better_values(text, columns, options, doubt.has_value());
  if (!better) return doubt;
  if (!doubt) {
    doubt = {fmt::format("the numbers do not look like {}", describe(columns.values)), ""};
  }
  doubt->cause =
      fmt::format("the column probably holds {}: the table fits --values {}{}", describe(*better),
                  values_word(*better), columns.values_named ? ", once its header is changed" : "");
  return doubt;
}

}  // namespace qdos::io
