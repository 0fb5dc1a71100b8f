# What this machine can do at best, on two threads.

# The fused multiply-adds a second on values in registers, and the bytes a
# second read from 800 MB, both with the widest vectors that it has.
machine_rates <- function() {
  withr::local_envvar(PKG_CXXFLAGS = "-march=native", PKG_LIBS = "-pthread")
  compiled <- new.env()
  Rcpp::sourceCpp(env = compiled, code = "
#include <Rcpp/Lightest>
#include <future>
#ifdef __AVX512F__
constexpr int kLanes = 8;
#elif defined(__AVX__)
constexpr int kLanes = 4;
#else
constexpr int kLanes = 2;
#endif
typedef double Pack __attribute__((vector_size(8 * kLanes), aligned(8)));
constexpr int kChains = 12;

template <typename Step>
double run_chains(long steps, Step step) {
  const auto run = [=](long first) {
    Pack x[kChains] = {};
    for (long i = first; i < first + steps; ++i) {
#pragma GCC unroll 12
      for (int k = 0; k < kChains; ++k) x[k] = step(x[k], i * kChains + k, k);
    }
    double total = 0;
#pragma GCC unroll 12
    for (int k = 0; k < kChains; ++k) {
      for (int lane = 0; lane < kLanes; ++lane) total += x[k][lane];
    }
    return total;
  };
  auto other = std::async(std::launch::async, run, steps);
  return run(0) + other.get();
}
// [[Rcpp::export(rng = false)]]
double multiply_add(double count, double factor) {
  return run_chains(count / 2 / kChains / kLanes,
                    [=](Pack x, long, int k) { return x * factor + (k + 1.); });
}
// [[Rcpp::export(rng = false)]]
double add_up(Rcpp::NumericVector values) {
  const Pack* packs = reinterpret_cast<const Pack*>(values.begin());
  return run_chains(values.size() / 2 / kChains / kLanes,
                    [=](Pack x, long at, int) { return x + packs[at]; });
}")
  values <- rep(1, 192 * 2^19)
  read <- timed(function() compiled$add_up(values))
  stopifnot(read$value == length(values))
  work <- timed(function() compiled$multiply_add(5e9, 0.5))
  c(arithmetic = 5e9 / work$seconds, memory = 8 * length(values) / read$seconds)
}
