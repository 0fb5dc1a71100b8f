#ifndef MIGRATA_SUPPORT_SPAN_H_
#define MIGRATA_SUPPORT_SPAN_H_

#include <cstddef>
#include <type_traits>
#include <vector>

namespace migrata {

// A view of contiguous values that someone else owns. The core reads and
// writes R's vectors through these, without copies and without R's headers.
template <typename T>
class Span {
 public:
  using Value = std::remove_const_t<T>;

  Span() = default;
  Span(T* data, std::size_t size) : data_(data), size_(size) {}
  template <typename A>
  Span(std::vector<Value, A>& values) : Span(values.data(), values.size()) {}
  template <typename A>
  Span(const std::vector<Value, A>& values)
      : Span(values.data(), values.size()) {}
  template <typename U, typename = std::enable_if_t<std::is_same_v<const U, T>>>
  Span(Span<U> other) : Span(other.data(), other.size()) {}

  T* data() const { return data_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* begin() const { return data_; }
  T* end() const { return data_ + size_; }
  T& operator[](std::size_t i) const { return data_[i]; }

 private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace migrata

#endif  // MIGRATA_SUPPORT_SPAN_H_
