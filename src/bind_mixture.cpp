#include <algorithm>
#include <utility>
#include <vector>

#include "bind.h"
#include "mixture/bounds.h"
#include "mixture/expansion.h"
#include "mixture/gradient.h"
#include "mixture/resample.h"
#include "mixture/search.h"
#include "support/parallel.h"

// The lists that arrive here are built in R/mixture-engine.R.

namespace {

namespace mix = migrata::mixture;

using migrata::Fields;

// R passes an enumerator as its position, counted from 1.
template <typename Enum>
Enum choice(const Fields& list, const char* name, Enum last) {
  const int most = static_cast<int>(last) + 1;
  return static_cast<Enum>(list.indices(name, 1, most, 1)[0] - 1);
}

mix::Sample as_sample(const Fields& list) {
  const std::vector<double> value = list.copy("value");
  const std::vector<double> size = list.copy("size", value.size());
  const std::vector<double> weight = list.copy("weight", value.size());
  std::vector<mix::Cell> cells(value.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    migrata::require_intact(std::isfinite(value[i] + size[i] + weight[i]) &&
                                size[i] > 0.0 && weight[i] > 0.0,
                            "cells");
    cells[i] = {value[i], size[i], weight[i]};
  }
  return {choice(list, "family", mix::Family::kGaussian), std::move(cells)};
}

mix::Mixture as_mixture(const Fields& list) {
  const std::vector<double> location = list.copy("location");
  const std::vector<double> share = list.copy("share", location.size());
  mix::Mixture mixture{{}, list.number("dispersion")};
  for (std::size_t j = 0; j < location.size(); ++j) {
    mixture.components.push_back({location[j], share[j]});
  }
  return mixture;
}

mix::Request as_request(const Fields& list) {
  return {choice(list, "method", mix::Method::kOfSize),
          {list.number("tolerance"), list.count("iterations"),
           choice(list, "free", mix::Free::kDispersion)},
          as_mixture(list.list("start")),
          list.count("size"),
          list.number("limit")};
}

template <typename Row>
Rcpp::NumericVector column(const std::vector<Row>& rows, double Row::*field) {
  Rcpp::NumericVector values(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) values[i] = rows[i].*field;
  return values;
}

Rcpp::List fit_list(const std::vector<mix::Fit>& fits) {
  using Rcpp::Named;
  Rcpp::List list(fits.size());
  for (std::size_t f = 0; f < fits.size(); ++f) {
    const mix::Fit& fit = fits[f];
    const std::vector<mix::Component>& all = fit.mixture.components;
    list[f] = Rcpp::List::create(
        Named("location") = column(all, &mix::Component::location),
        Named("share") = column(all, &mix::Component::share),
        Named("dispersion") = fit.mixture.dispersion,
        Named("log_likelihood") = fit.log_likelihood,
        Named("score") = fit.score, Named("max_gradient") = fit.max_gradient,
        Named("collapsed") = fit.mixture.dispersion <= mix::kLeastDispersion,
        Named("rounds") = static_cast<double>(fit.rounds),
        Named("steps") = static_cast<double>(fit.steps));
  }
  return list;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_mixture_fit(const Rcpp::List& sample,
                           const Rcpp::List& request) {
  const mix::Sample data = as_sample(sample);
  const mix::Request wanted = as_request(request);
  std::vector<mix::Fit> fits;
  migrata::run_engine("Fitting the mixture", [&](migrata::Context& context) {
    fits = mix::fit_mixture(context, data, wanted, &context);
  });
  return fit_list(fits);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_mixture_gradient(const Rcpp::List& sample,
                                         const Rcpp::List& mixture,
                                         const Rcpp::NumericVector& locations) {
  const mix::Sample data = as_sample(sample);
  const mix::Mixture model = as_mixture(mixture);
  Rcpp::NumericVector result = Rcpp::clone(locations);
  const migrata::Span<double> values = migrata::writable(result);
  migrata::run_engine("Checking the mixture", [&](migrata::Context& context) {
    const mix::Gradient gradient(data, model);
    for (double& value : values) {
      context.check();
      value = std::exp(gradient.read(value).log_value);
    }
  });
  return result;
}

// Each task draws a sample and answers every request on it. The sample comes
// from `truth` if that has components, and else from resampling the people.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_mixture_replicates(const Rcpp::List& sample,
                                  const Rcpp::List& truth,
                                  const Rcpp::List& requests,
                                  const Rcpp::IntegerVector& tasks, double seed,
                                  int stream, bool keep_data) {
  const mix::Sample data = as_sample(sample);
  const std::vector<double> people = Fields(sample).copy("people", data.size());
  const mix::Mixture model = as_mixture(truth);
  std::vector<mix::Request> wanted;
  for (SEXP request : requests) wanted.push_back(as_request(request));
  const migrata::Span<const int> numbers = migrata::view(tasks);
  std::vector<std::vector<mix::Fit>> fits(numbers.size());
  std::vector<std::vector<mix::Cell>> kept(numbers.size());
  migrata::run_engine("Bootstrapping", [&](migrata::Context& context) {
    context.expect(numbers.size());
    migrata::parallel_for(context, numbers.size(), [&](std::size_t t) {
      migrata::Random random(migrata::as_seed(seed), numbers[t], stream);
      const mix::Sample drawn =
          model.components.empty()
              ? mix::resample(random, data, people)
              : mix::simulate_like(context, random, data, model);
      for (const mix::Request& request : wanted) {
        for (mix::Fit& fit : mix::fit_mixture(context, drawn, request)) {
          fits[t].push_back(std::move(fit));
        }
      }
      if (keep_data) kept[t] = drawn.cells();
      context.advance();
    });
  });
  Rcpp::List result(numbers.size());
  for (std::size_t t = 0; t < numbers.size(); ++t) {
    result[t] = Rcpp::List::create(
        Rcpp::Named("fits") = fit_list(fits[t]),
        Rcpp::Named("value") = column(kept[t], &mix::Cell::value),
        Rcpp::Named("size") = column(kept[t], &mix::Cell::size),
        Rcpp::Named("weight") = column(kept[t], &mix::Cell::weight));
  }
  return result;
}

// Bounds on each of `measures` at each of `deviances`, which vary fastest after
// the lower and upper. One that was not found is NaN.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_mixture_bounds(const Rcpp::List& region,
                                       const Rcpp::List& measures,
                                       const Rcpp::NumericVector& deviances) {
  const Fields fields(region);
  const mix::Sample data = as_sample(fields.list("sample"));
  const std::vector<double> people =
      fields.list("sample").copy("people", data.size());
  const std::vector<double> grid = fields.copy("grid");
  std::vector<mix::Mixture> fits(fields.list("fits").size());
  for (std::size_t f = 0; f < fits.size(); ++f) {
    fits[f] = as_mixture(fields.list("fits").list_at(f));
  }
  migrata::require_intact(!fits.empty() && !fits.back().components.empty(),
                          "fits");
  for (const mix::Component& c : fits.back().components) {
    migrata::require_intact(
        std::binary_search(grid.begin(), grid.end(), c.location), "grid");
  }
  std::vector<mix::Measure> wanted;
  for (SEXP list : measures) {
    const Fields measure(list);
    wanted.push_back(measure.has("values")
                         ? mix::Measure{measure.copy("values", grid.size())}
                         : mix::Measure{{}, measure.number("top")});
  }
  const migrata::Span<const double> limits = migrata::view(deviances);
  Rcpp::NumericVector result(2 * limits.size() * wanted.size());
  const migrata::Span<double> values = migrata::writable(result);
  migrata::run_engine("Finding intervals", [&](migrata::Context& context) {
    const mix::Bounds bounds(data, people, fits, grid);
    context.expect(values.size());
    migrata::parallel_for(context, values.size(), [&](std::size_t t) {
      const mix::Extreme found =
          bounds.find(context, wanted[t / 2 / limits.size()],
                      t % 2 == 0 ? -1.0 : 1.0, limits[t / 2 % limits.size()]);
      values[t] = found.converged ? found.value : NAN;
      context.advance();
    });
  });
  return result;
}

// Poisson counts: a row for each exposure and a column for each simulation.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_mixture_simulate(const Rcpp::List& mixture,
                                         const Rcpp::NumericVector& exposure,
                                         int simulations, double seed,
                                         int stream) {
  const mix::Mixture model = as_mixture(mixture);
  const migrata::Span<const double> sizes = migrata::view(exposure);
  Rcpp::NumericMatrix result(static_cast<int>(sizes.size()), simulations);
  const migrata::Span<double> counts = migrata::writable(result);
  migrata::run_engine("Simulating moves", [&](migrata::Context& context) {
    context.expect(simulations);
    migrata::parallel_for(context, simulations, [&](std::size_t s) {
      migrata::Random random(migrata::as_seed(seed), s, stream);
      mix::simulate_values(context, random, mix::Family::kPoisson, model, sizes,
                           {counts.data() + s * sizes.size(), sizes.size()});
      context.advance();
    });
  });
  return result;
}
