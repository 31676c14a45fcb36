#include "methods/transfer/proof.hpp"

#include "methods/transfer/lowest_state.hpp"

namespace qdos::methods::transfer {
namespace {

// The array and the choices then take 128 MiB each.
constexpr std::size_t most_proof_size = std::size_t{1} << 24;
constexpr std::size_t most_proof_entries = std::size_t{1} << 30;

}  // namespace

std::optional<model::PackedSpins> prove_lowest_state(const model::Model& model) {
  const std::optional<Sweep> sweep = narrow_sweep(model, most_proof_size, most_proof_entries);
  if (!sweep) return std::nullopt;
  const auto search = open_search(*sweep, {});
  while (search->advance()) {
  }
  return task::unpack<Search>(search->save()).state;
}

}  // namespace qdos::methods::transfer
