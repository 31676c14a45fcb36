#include "model/field_transform.hpp"

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <bit>

#include "model/field_kernels.hpp"
#include "model/lattice.hpp"

namespace qdos::model {

namespace {

/// Where a point lies once every side is doubled, so that no step leads into another line.
std::ptrdiff_t place_of(const Lattice& lattice, const Lattice::Point& point) {
  return point[0] + std::ptrdiff_t{2} * lattice.stride(1) * point[1] +
         std::ptrdiff_t{4} * lattice.stride(2) * point[2];
}

std::vector<double> kernel_of(const Model& model) {
  const Lattice lattice(model.spec());
  std::vector<double> kernel(FieldTransform::size_for(model.spec()));
  for (int z = 1 - lattice.side(2); z < lattice.side(2); ++z) {
    for (int y = 1 - lattice.side(1); y < lattice.side(1); ++y) {
      for (int x = 1 - lattice.side(0); x < lattice.side(0); ++x) {
        const int site =
            lattice.site_at({lattice.fold(0, x), lattice.fold(1, y), lattice.fold(2, z)});
        kernel[static_cast<std::size_t>(place_of(lattice, {x, y, z})) % kernel.size()] =
            static_cast<double>(model.row()[site]);
      }
    }
  }
  return kernel;
}

}  // namespace

std::size_t FieldTransform::size_for(const Spec& spec) {
  const Lattice lattice(spec);
  const int last = spec.dimension() - 1;
  // Along the last axis the convolution itself may wrap as the lattice does.
  const std::size_t period = static_cast<std::size_t>(lattice.sites()) << last;
  if (lattice.wraps(last) && std::has_single_bit(period) && period >= Convolution::least_size) {
    return period;
  }
  const auto farthest =
      static_cast<std::size_t>(place_of(lattice, lattice.point_of(lattice.sites() - 1)));
  return std::max(Convolution::least_size, std::bit_ceil(2 * farthest + 1));
}

FieldTransform::FieldTransform(const Model& model)
    : line_(model.spec().sides[0]),
      uniform_field_(static_cast<std::int32_t>(model.field(0))),
      convolution_(kernel_of(model)) {
  const Lattice lattice(model.spec());
  for (int site = 0; site < lattice.sites(); site += lattice.side(0)) {
    starts_.push_back(place_of(lattice, lattice.point_of(site)));
  }
}

Energy FieldTransform::find_fields(std::span<const std::int32_t> spins,
                                   std::span<std::int32_t> fields) const {
  thread_local hwy::AlignedFreeUniquePtr<double[]> values;  // NOLINT: Highway's own type.
  thread_local std::size_t room = 0;
  if (room < convolution_.size()) {
    room = convolution_.size();
    values = hwy::AllocateAligned<double>(room);
  }
  std::size_t filled = 0;
  for (std::size_t k = 0; k < starts_.size(); ++k) {
    std::fill(values.get() + filled, values.get() + starts_[k], 0);
    widen_spins(&spins[k * line_], line_, &values[starts_[k]]);
    filled = starts_[k] + line_;
  }
  std::fill(values.get() + filled, values.get() + convolution_.size(), 0);
  convolution_.apply(values.get());
  Energy aligned = 0;
  for (std::size_t k = 0; k < starts_.size(); ++k) {
    aligned += round_fields(&values[starts_[k]], &spins[k * line_], line_, uniform_field_,
                            &fields[k * line_]);
  }
  return aligned;
}

}  // namespace qdos::model
