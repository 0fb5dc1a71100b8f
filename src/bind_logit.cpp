#include "bind_logit.h"

#include <algorithm>
#include <string>
#include <utility>

#include "geometry/distance.h"
#include "logit/predict.h"
#include "logit/vectors.h"
#include "support/parallel.h"

namespace migrata::logit {
namespace {

// Where each of several runs starts among `items`, and where the last one ends.
Span<const int> read_starts(const Fields& list, std::size_t items,
                            std::size_t size = Fields::kAnySize) {
  const Span<const int> starts = list.integers("starts", size);
  require_intact(starts.size() > 1 && starts[0] == 0 &&
                     std::is_sorted(starts.begin(), starts.end()) &&
                     starts[starts.size() - 1] == static_cast<int>(items),
                 "starts");
  return starts;
}

PairTerm read_pair_term(const Fields& term, std::size_t coefficient,
                        std::size_t zones) {
  const std::size_t size = zones * (zones - 1) / 2 + kPadding;
  return {coefficient,
          term.doubles("outward", size),
          term.doubles(term.has("inward") ? "inward" : "outward", size),
          term.number("centre"),
          term.number("scale"),
          term.number("low"),
          term.number("high")};
}

Design read_design(const Fields& model) {
  Design design;
  design.population = model.doubles("population");
  const std::size_t n = design.zones();
  require_intact(n > 1, "population");
  design.weight =
      model.has("weight") ? model.copy("weight", n) : Vector(n, 1.0);
  design.origin.push_back({0, padded(n, 1.0)});
  const Fields columns = model.list("columns");
  design.coefficients = 1;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    const Fields term = columns.list_at(column);
    const std::size_t k = term.has("offset") ? kOffset : design.coefficients++;
    const std::string kind = term.text("kind");
    if (kind == "pair") {
      design.pairs.push_back(read_pair_term(term, k, n));
    } else if (kind == "contiguous") {
      const auto to = term.indices("neighbours", 0, static_cast<int>(n) - 1);
      design.contiguity = {k, read_starts(term, to.size(), n + 1), to,
                           term.number("centre")};
    } else {
      Vector values = term.copy("values", n);
      values.resize(n + kPadding);
      (kind == "origin" ? design.origin : design.destination)
          .push_back({k, std::move(values)});
    }
  }
  return design;
}

Groups read_groups(const Fields& model) {
  const auto starts = read_starts(model, model.doubles("population").size());
  require_intact(
      std::adjacent_find(starts.begin(), starts.end()) == starts.end(),
      "starts");
  return Groups(Indices(starts.begin(), starts.end()));
}

Family read_family(const Fields& model) {
  return model.text("family") == "binomial" ? Family::kBinomial
                                            : Family::kBetaBinomial;
}

}  // namespace

Model read_model(const Fields& model) {
  Groups groups = read_groups(model);
  const auto flows = model.doubles("flows", groups.size() * groups.size());
  return {read_design(model), std::move(groups), flows,
          model.number("fraction"), read_family(model)};
}

std::vector<Vector> read_points(const Rcpp::NumericMatrix& points,
                                std::size_t dimension) {
  require_intact(
      points.nrow() > 0 && points.ncol() == static_cast<int>(dimension),
      "mode");
  std::vector<Vector> rows(points.nrow(), Vector(dimension));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t k = 0; k < dimension; ++k) rows[i][k] = points(i, k);
  }
  return rows;
}

}  // namespace migrata::logit

namespace logit = migrata::logit;

// How many spare values must follow those of a pair term.
// [[Rcpp::export(rng = false)]]
int cpp_logit_padding() { return logit::kPadding; }

// The log-likelihood of each row of `points`: one column, or with `pointwise` a
// column per observed flow.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_logit_log_lik(const Rcpp::List& model,
                                      const Rcpp::NumericMatrix& points,
                                      bool pointwise) {
  const logit::Model compiled = logit::read_model(model);
  const auto rows = logit::read_points(points, compiled.dimension());
  const std::size_t columns = pointwise ? compiled.observations() : 1;
  Rcpp::NumericMatrix result(points.nrow(), static_cast<int>(columns));
  const migrata::Span<double> out = migrata::writable(result);
  migrata::run_engine("Evaluating", [&](migrata::Context& context) {
    context.expect(rows.size());
    const auto evaluate = [&](std::size_t begin, std::size_t end) {
      const auto values =
          compiled.evaluate(context, {rows.data() + begin, rows.data() + end});
      for (std::size_t i = begin; i < end; ++i) {
        const logit::Likelihood& value = values[i - begin];
        for (std::size_t c = 0; c < columns; ++c) {
          out[i + c * rows.size()] =
              pointwise ? value.pointwise[c] : value.total;
        }
      }
      context.advance(end - begin);
    };
    migrata::parallel_blocks(context, rows.size(), compiled.batch(), evaluate);
  });
  return result;
}

// The likelihood's gradient, information and curvature at one point, whose
// intercept and precision are first set to suit its slopes if `level`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_logit_derivatives(const Rcpp::List& model,
                                 const Rcpp::NumericMatrix& point, bool level) {
  const logit::Model compiled = logit::read_model(model);
  logit::Vector at = logit::read_points(point, compiled.dimension()).at(0);
  logit::Derivatives result(0);
  migrata::run_engine("Checking the terms", [&](migrata::Context& context) {
    if (level) at = compiled.match_total(context, at);
    result = compiled.differentiate(context, at, !level);
  });
  return Rcpp::List::create(
      Rcpp::Named("gradient") = result.gradient,
      Rcpp::Named("information") = result.information.values,
      Rcpp::Named("curvature") = result.curvature.values);
}

// A column of simulated flows for each row of `points`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_logit_simulate(const Rcpp::List& model,
                                       const Rcpp::NumericMatrix& points,
                                       double seed) {
  const logit::Model compiled = logit::read_model(model);
  const auto rows = logit::read_points(points, compiled.dimension());
  const std::size_t n = compiled.observations();
  Rcpp::NumericMatrix result(static_cast<int>(n), points.nrow());
  const migrata::Span<double> out = migrata::writable(result);
  migrata::run_engine("Simulating flows", [&](migrata::Context& context) {
    context.expect(rows.size());
    migrata::parallel_for(context, rows.size(), [&](std::size_t i) {
      migrata::Random random(migrata::as_seed(seed), i);
      const logit::Vector flows = compiled.simulate(context, rows[i], random);
      std::copy(flows.begin(), flows.end(), out.data() + i * n);
      context.advance();
    });
  });
  return result;
}

// Expected flows at the first row of `points`, and bounds from the other rows.
// `request` holds each zone's `unit`, the number of `units`, and the `totals`,
// `trials` and `tail` of logit/predict.h.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_logit_predict(const Rcpp::List& model,
                             const Rcpp::NumericMatrix& points,
                             const Rcpp::List& request) {
  const logit::Design design = logit::read_design(model);
  const logit::Groups groups = logit::read_groups(model);
  const logit::Family family = logit::read_family(model);
  const bool binomial = family == logit::Family::kBinomial;
  auto rows =
      logit::read_points(points, design.coefficients + (binomial ? 0 : 1));
  const logit::Vector centre = rows.at(0);
  rows.erase(rows.begin());
  const migrata::Fields asked(request);
  const auto n = static_cast<int>(asked.count("units"));
  const auto optional = [&](const char* name, std::size_t size) {
    return asked.doubles(name, asked.doubles(name).empty() ? 0 : size);
  };
  const logit::Forecaster forecaster(
      design, groups,
      {asked.count("units"), asked.indices("unit", 0, n - 1, design.zones())},
      optional("totals", groups.size() * groups.size()));
  const logit::Forecaster::Noise noise{family, optional("trials", n)};

  const double tail = asked.number("tail");
  migrata::require_intact(tail >= 0.0 && tail <= 0.5 && rows.size() != 1,
                          "level");
  const int bounded = rows.empty() ? 0 : n;
  Rcpp::NumericMatrix flows(n, n);
  Rcpp::NumericMatrix lower(bounded, bounded);
  Rcpp::NumericMatrix upper(bounded, bounded);
  Rcpp::NumericVector leavers(design.zones());
  const auto flows_out = migrata::writable(flows);
  const auto lower_out = migrata::writable(lower);
  const auto upper_out = migrata::writable(upper);
  const auto leavers_out = migrata::writable(leavers);
  migrata::run_engine("Predicting flows", [&](migrata::Context& context) {
    forecaster.expect(context, centre, flows_out, leavers_out);
    if (rows.empty()) return;
    forecaster.bound(context, rows, noise, tail, lower_out, upper_out);
  });
  return Rcpp::List::create(
      Rcpp::Named("flows") = flows, Rcpp::Named("leavers") = leavers,
      Rcpp::Named("lower") = lower, Rcpp::Named("upper") = upper);
}

// The distances of the pairs i < j for the zones i from `first` to `last`,
// counted from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_logit_distances(const Rcpp::NumericVector& x,
                                        const Rcpp::NumericVector& y,
                                        bool degrees, int first, int last) {
  const migrata::Points points(migrata::view(x), migrata::view(y), degrees);
  const std::size_t n = points.size();
  const std::size_t begin = logit::pairs_before(first - 1, n);
  Rcpp::NumericVector result(logit::pairs_before(last, n) - begin);
  const migrata::Span<double> out = migrata::writable(result);
  migrata::run_engine("Measuring distances", [&](migrata::Context& context) {
    migrata::parallel_for(context, last - first + 1, [&](std::size_t task) {
      const std::size_t i = first - 1 + task;
      double* row = out.data() + (logit::pairs_before(i, n) - begin);
      for (std::size_t j = i + 1; j < n; ++j) *row++ = points.distance(i, j);
    });
  });
  return result;
}
