#include <chrono>
#include <cstdlib>
#include <future>
#include <new>
#include <string>
#include <vector>

#include "bind.h"
#include "support/pages.h"
#include "support/random.h"
#include "support/simd.h"

namespace migrata {

Rcpp::Function package_function(const char* name) {
  // Environment::namespace_env() would report a Ctrl-C as a missing package.
  const Rcpp::Function find("getNamespace", R_BaseEnv);
  return Rcpp::Environment(find("migrata")).get(name);
}

Rcpp::NumericMatrix new_matrix(std::size_t rows, std::size_t columns) {
  Rcpp::NumericMatrix result =
      Rcpp::no_init(static_cast<int>(rows), static_cast<int>(columns));
  prefer_huge_pages(result.begin(), rows * columns * sizeof(double));
  return result;
}

namespace {

// Stops the work when an interrupt or an R error unwinds the waiting thread.
class CancelOnExit {
 public:
  explicit CancelOnExit(Context& context) : context_(context) {}
  ~CancelOnExit() { context_.cancel(); }

 private:
  Context& context_;
};

void choose_simd_path(const char* label) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): only R's thread comes here.
  const char* name = std::getenv("MIGRATA_SIMD");
  if (!simd::limit_path(name == nullptr ? "" : name)) {
    package_function("abort_engine")(
        label, "MIGRATA_SIMD must be portable, avx2, avx512 or unset.");
  }
}

}  // namespace

void run_engine(const char* label, const std::function<void(Context&)>& work) {
  choose_simd_path(label);
  Context context(Rcpp::as<std::size_t>(package_function("thread_count")()));
  // Destroyed in reverse order: cancel, then wait for the thread to end.
  std::future<void> running =
      std::async(std::launch::async, [&] { work(context); });
  const CancelOnExit guard(context);

  const auto finished_within = [&](int milliseconds) {
    return running.wait_for(std::chrono::milliseconds(milliseconds)) ==
           std::future_status::ready;
  };
  if (!finished_within(100)) {
    const Rcpp::RObject bar = package_function("progress_start")(label);
    const Rcpp::Function update = package_function("progress_update");
    while (!finished_within(50)) {
      Rcpp::checkUserInterrupt();
      update(bar, static_cast<double>(context.done()),
             static_cast<double>(context.total()));
    }
    package_function("progress_end")(bar);
  }

  std::string failure;
  try {
    running.get();
    return;
  } catch (const std::bad_alloc&) {
    failure = "There is not enough memory.";
  } catch (const std::exception& error) {
    failure = error.what();
  }
  package_function("abort_engine")(label, failure);
}

}  // namespace migrata

// Draws from one stream, so that the tests can compare each distribution with
// R's own.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_random_draws(const std::string& distribution, int n,
                                     double a, double b, double seed,
                                     int task) {
  Rcpp::NumericVector result(n);
  const migrata::Span<double> draws = migrata::writable(result);
  migrata::run_engine("Drawing", [&](migrata::Context& context) {
    migrata::Random random(migrata::as_seed(seed), task);
    for (double& draw : draws) {
      context.check();
      if (distribution == "uniform") draw = random.uniform();
      if (distribution == "normal") draw = random.normal();
      if (distribution == "exponential") draw = random.exponential();
      if (distribution == "gamma") draw = random.gamma(a);
      if (distribution == "poisson") draw = random.poisson(a);
      if (distribution == "binomial") draw = random.binomial(a, b);
    }
  });
  return result;
}
