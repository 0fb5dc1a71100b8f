#ifndef MIGRATA_BIND_H_
#define MIGRATA_BIND_H_

// What every bind_*.cpp shares. Eigen stays out, to keep the bindings quick to
// compile.

#include <Rcpp/Lightest>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "support/context.h"
#include "support/span.h"

namespace migrata {

// One of the package's R functions.
Rcpp::Function package_function(const char* name);

// Runs `work` on another thread while this one draws the progress bar and
// watches for Ctrl-C. `work` must not touch R: take spans of R's vectors
// first, and build the R result afterwards. A failure reaches R as a condition
// of class migrata_error_engine.
void run_engine(const char* label, const std::function<void(Context&)>& work);

inline Span<const double> view(const Rcpp::NumericVector& x) {
  return {REAL(x), static_cast<std::size_t>(x.size())};
}
inline Span<const int> view(const Rcpp::IntegerVector& x) {
  return {INTEGER(x), static_cast<std::size_t>(x.size())};
}
inline Span<double> writable(Rcpp::NumericVector& x) {
  return {REAL(x), static_cast<std::size_t>(x.size())};
}
inline Span<int> writable(Rcpp::IntegerVector& x) {
  return {INTEGER(x), static_cast<std::size_t>(x.size())};
}

// A matrix that the caller must fill. Mapping its memory in small pages would
// take longer than filling it.
Rcpp::NumericMatrix new_matrix(std::size_t rows, std::size_t columns);

// The value of R's draw_seed(), a whole number below 2^52.
inline std::uint64_t as_seed(double seed) {
  return static_cast<std::uint64_t>(seed);
}

// Stops with a condition of class migrata_error_damaged, which blames `part`,
// unless `intact`.
void require_intact(bool intact, const char* part);

// The one reader of R's lists. It checks each field's type and, unless `size`
// is kAnySize, its length. Views point into the list, which must outlive them,
// so nothing is converted for them. Use it on R's thread alone.
class Fields {
 public:
  static constexpr std::size_t kAnySize = static_cast<std::size_t>(-1);

  Fields(SEXP list);
  Fields(const Rcpp::List& list) : Fields(static_cast<SEXP>(list)) {}

  std::size_t size() const;
  // Is the field there, and not NULL?
  bool has(const char* name) const { return !Rf_isNull(raw(name)); }
  // The field as it is, or NULL.
  SEXP raw(const char* name) const;
  Fields list(const char* name) const { return raw(name); }
  Fields list_at(std::size_t position) const;

  Span<const double> doubles(const char* name,
                             std::size_t size = kAnySize) const;
  Span<const int> integers(const char* name, std::size_t size = kAnySize) const;
  Span<const std::uint8_t> bytes(const char* name,
                                 std::size_t size = kAnySize) const;
  // Integers from `first` to `last`, which the core may use as subscripts.
  Span<const int> indices(const char* name, int first, int last,
                          std::size_t size = kAnySize) const;
  // A copy of doubles, integers or flags.
  std::vector<double> copy(const char* name, std::size_t size = kAnySize) const;

  double number(const char* name) const { return copy(name, 1)[0]; }
  std::size_t count(const char* name) const;
  bool flag(const char* name) const { return count(name) != 0; }
  std::string text(const char* name) const;

 private:
  SEXP typed(const char* name, int type, std::size_t size) const;

  SEXP list_;
};

// `positions`, once each is known to lie from `first` to `last`.
Span<const int> require_within(Span<const int> positions, int first, int last,
                               const char* part);

}  // namespace migrata

#endif  // MIGRATA_BIND_H_
