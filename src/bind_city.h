#ifndef MIGRATA_BIND_CITY_H_
#define MIGRATA_BIND_CITY_H_

#include "bind.h"
#include "support/pages.h"

namespace migrata {

// An n by n matrix that the caller must fill. Mapping its memory in small pages
// would take longer than filling it.
inline Rcpp::NumericMatrix new_square(std::size_t n) {
  Rcpp::NumericMatrix result =
      Rcpp::no_init(static_cast<int>(n), static_cast<int>(n));
  prefer_huge_pages(result.begin(), n * n * sizeof(double));
  return result;
}

}  // namespace migrata

#endif  // MIGRATA_BIND_CITY_H_
