// Names the exact method that would serve where a run of `how` fares badly.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/input/input.hpp"
#include "methods/offers.hpp"

namespace qdos::cli {

class Advice {
 public:
  /// The input must outlive this. Runs of other methods get no advice.
  explicit Advice(const io::RunInput& input) : input_(input) {}

  /// A line for the user, the first time that an exact method would take far less than is left.
  std::optional<std::string> on_forecast(double cost_left);
  /// The message of a run that gave up, and the exact method if any takes the model.
  std::string on_failure(const std::string& failure);

 private:
  /// Found on first use, since the search for an order of transfer takes a moment.
  const std::vector<methods::Offer>& offers();

  const io::RunInput& input_;
  std::optional<std::vector<methods::Offer>> offers_;
  bool given_ = false;
};

}  // namespace qdos::cli
