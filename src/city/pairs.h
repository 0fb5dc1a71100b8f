#ifndef MIGRATA_CITY_PAIRS_H_
#define MIGRATA_CITY_PAIRS_H_

#include <cstddef>
#include <functional>

#include "support/context.h"
#include "support/parallel.h"
#include "support/span.h"

namespace migrata::city {

// A square matrix as R stores it: origins in rows, column after column.
template <typename T>
class Pairs {
 public:
  Pairs(Span<T> values, std::size_t zones) : values_(values), zones_(zones) {}

  std::size_t zones() const { return zones_; }
  bool empty() const { return values_.empty(); }
  T& operator()(std::size_t origin, std::size_t destination) const {
    return values_[origin + destination * zones_];
  }

 private:
  Span<T> values_;
  std::size_t zones_;
};

// Calls body(origin) for every origin. Neighbouring rows share cache lines, so
// a thread takes several at a time.
inline void for_each_origin(Context& context, std::size_t origins,
                            const std::function<void(std::size_t)>& body) {
  context.expect(origins);
  parallel_blocks(context, origins, 32, [&](std::size_t from, std::size_t to) {
    for (std::size_t origin = from; origin < to; ++origin) {
      context.check();
      body(origin);
    }
    context.advance(to - from);
  });
}

}  // namespace migrata::city

#endif  // MIGRATA_CITY_PAIRS_H_
