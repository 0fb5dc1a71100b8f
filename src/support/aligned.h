#ifndef MIGRATA_SUPPORT_ALIGNED_H_
#define MIGRATA_SUPPORT_ALIGNED_H_

#include <cstddef>
#include <cstdint>
#include <vector>

namespace migrata {

// Starts each block on a cache line, as a wide load that straddles two costs
// double. The byte before the block says how far it was moved. Older macOS
// lacks the aligned operator new.
template <typename T>
struct LineAllocator {
  using value_type = T;
  static constexpr std::size_t kLine = 64;

  LineAllocator() = default;
  template <typename U>
  LineAllocator(const LineAllocator<U>& /*other*/) {}

  T* allocate(std::size_t n) {
    auto* const start = new std::uint8_t[n * sizeof(T) + kLine];
    const auto shift = kLine - reinterpret_cast<std::uintptr_t>(start) % kLine;
    start[shift - 1] = static_cast<std::uint8_t>(shift);
    return reinterpret_cast<T*>(start + shift);
  }
  void deallocate(T* values, std::size_t /*n*/) {
    auto* const block = reinterpret_cast<std::uint8_t*>(values);
    delete[](block - block[-1]);
  }

  bool operator==(const LineAllocator& /*other*/) const { return true; }
  bool operator!=(const LineAllocator& /*other*/) const { return false; }
};

using Aligned = std::vector<double, LineAllocator<double>>;

}  // namespace migrata

#endif  // MIGRATA_SUPPORT_ALIGNED_H_
