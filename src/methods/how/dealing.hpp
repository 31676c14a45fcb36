// From the steps that each window should get to the tasks of a round.
#pragma once

#include <cstdint>
#include <vector>

#include "methods/how/ledger.hpp"
#include "methods/how/traits.hpp"

namespace qdos::methods::how {

struct Order {
  int replica_count = replicas;
  bool replaces_data = false;
  std::vector<Step> step;     ///< Of a walker in each window.
  std::vector<double> steps;  ///< For each window, over all its walkers.
};

/// The step of a walker in each window.
std::vector<Step> window_steps(const model::Model& model, const Ledger& ledger);

/// The fewest steps in which one walker has a fair look at its window.
double least_steps(const model::Model& model, const Window& window);

/// The next round on the way to these totals of steps, by window.
Order order_toward(const model::Model& model, const Ledger& ledger, const std::vector<Step>& steps,
                   const std::vector<double>& wanted);

std::vector<task::Task> deal_survey(const model::Model& model, std::uint64_t seed);
std::vector<task::Task> deal_walks(const model::Model& model, std::uint64_t seed,
                                   const Ledger& ledger, const Order& order);

}  // namespace qdos::methods::how
