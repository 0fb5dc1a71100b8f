#include <algorithm>
#include <vector>

#include "bind.h"
#include "downscale/balance.h"
#include "downscale/bounds.h"
#include "downscale/space.h"
#include "downscale/table.h"
#include "support/parallel.h"

namespace {

namespace ds = migrata::downscale;
using migrata::Context;
using migrata::Fields;
using migrata::require_intact;
using migrata::Span;

// Offsets that rise from zero.
Span<const int> read_starts(const Fields& fields, std::size_t size) {
  const Span<const int> start = fields.integers("start", size);
  require_intact(start.size() > 1 && start[0] == 0 &&
                     std::is_sorted(start.begin(), start.end()),
                 "start");
  return start;
}

ds::Space read_space(const Fields& fields) {
  ds::Space space;
  space.units.start = read_starts(fields, Fields::kAnySize);
  const std::size_t n = space.size();
  require_intact(n > 1, "start");
  space.extent = fields.doubles("extent", n);
  if (fields.has("own")) {
    space.own = fields.doubles("own", n * n);
  } else {
    space.points = fields.doubles("points", 3 * n);
  }
  return space;
}

ds::Grid read_grid(const Fields& fields) {
  const ds::Grid grid{fields.number("first"), 1 / fields.number("step"),
                      fields.count("nodes")};
  require_intact(grid.nodes > 1, "nodes");
  return grid;
}

ds::Pairs read_pairs(const Fields& fields, std::size_t n) {
  const Span<const int> start = read_starts(fields, n + 1);
  const auto count = static_cast<std::size_t>(start[n]);
  return {start,
          fields.indices("destination", 0, static_cast<int>(n) - 1, count),
          fields.doubles("value", count)};
}

ds::Kernel read_kernel(const Fields& fields, const ds::Space& space) {
  const std::size_t n = space.size();
  const std::size_t k = space.units.size();
  ds::Kernel kernel;
  kernel.space = space;
  kernel.grid = read_grid(fields.list("grid"));
  kernel.origin = fields.doubles("origin", n);
  kernel.destination = fields.doubles("destination", n);
  kernel.slope = fields.doubles("slope", n);
  kernel.nearer = fields.doubles("nearer", n * kernel.grid.nodes);
  kernel.nearer_origin = fields.number("nearer_origin");
  kernel.nearer_destination = fields.number("nearer_destination");
  kernel.imbalance = fields.number("imbalance");
  kernel.member = fields.indices("member", 0, static_cast<int>(k) - 1,
                                 n * ds::kMemberships);
  kernel.membership = fields.doubles("membership", n * ds::kMemberships);
  if (fields.has("smooth")) kernel.smooth = fields.doubles("smooth", k * k);
  kernel.neighbours = read_pairs(fields.list("neighbours"), n);
  return kernel;
}

ds::Table apply_step(ds::Table table, const Fields& step, ds::Units units) {
  const std::size_t n = units.zones();
  const std::string kind = step.text("kind");
  if (kind == "scale") {
    return ds::scaled(
        std::move(table), units,
        {step.doubles("origin", n), step.doubles("destination", n),
         step.doubles("block", units.size() * units.size())});
  }
  if (kind == "update") {
    return ds::updated(std::move(table), read_pairs(step, n),
                       step.integers("covered", n), step.number("ratio"),
                       step.number("shape"));
  }
  if (kind == "patch") {
    const std::size_t patches = step.count("patches");
    return ds::patched(
        std::move(table),
        step.indices("patch", 0, static_cast<int>(patches) - 1, n), patches,
        step.doubles("factor", patches * patches));
  }
  if (kind == "draw") {
    return ds::drawn(
        std::move(table),
        {migrata::as_seed(step.number("seed")), step.count("draw"),
         step.number("spread"), step.number("large"), step.number("decline"),
         step.number("correlation"), step.number("grain")});
  }
  require_intact(kind == "replace", "kind");
  return ds::replaced(std::move(table), read_pairs(step, n),
                      step.number("weight"));
}

// A model is a `space`, a `kernel`, and the `steps` that turn it into flows.
struct Model {
  explicit Model(const Fields& fields)
      : space(read_space(fields.list("space"))),
        table(read_kernel(fields.list("kernel"), space)) {
    const Fields steps = fields.list("steps");
    for (std::size_t s = 0; s < steps.size(); ++s) {
      table = apply_step(std::move(table), steps.list_at(s), space.units);
    }
  }

  ds::Space space;
  ds::Table table;
};

ds::Totals read_totals(const Fields& fields, ds::Units units) {
  const std::size_t blocks = units.size() * units.size();
  const auto margin = [&](const char* name) {
    return fields.has(name) ? fields.doubles(name, units.zones())
                            : Span<const double>();
  };
  return {margin("outflow"), margin("inflow"), fields.doubles("blocks", blocks),
          fields.integers("fixed", blocks)};
}

ds::PairErrors read_errors(const Fields& fields, std::size_t units) {
  return {fields.number("grain"),
          fields.number("floor"),
          fields.number("constant"),
          fields.number("small"),
          fields.number("large"),
          fields.number("left"),
          fields.number("large_flow"),
          fields.number("least_left"),
          fields.doubles("block_variance", units * units)};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_downscale_spacing(const Rcpp::List& space, int count) {
  const ds::Space zones = read_space(space);
  std::vector<double> result;
  migrata::run_engine("Measuring zones", [&](Context& context) {
    result = ds::spacing(context, zones, static_cast<std::size_t>(count));
  });
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_downscale_survey(const Rcpp::List& space, const Rcpp::List& grid,
                                const Rcpp::NumericVector& mass) {
  const ds::Space zones = read_space(space);
  const ds::Grid nodes = read_grid(grid);
  const int n = static_cast<int>(zones.size());
  require_intact(mass.size() == n, "mass");
  Rcpp::NumericMatrix by_distance(n, static_cast<int>(nodes.nodes));
  Rcpp::NumericVector nearby(n);
  Rcpp::IntegerMatrix member(n, ds::kMemberships);
  Rcpp::NumericMatrix membership(n, ds::kMemberships);
  const ds::Surroundings out{
      migrata::writable(by_distance), migrata::writable(nearby),
      migrata::writable(member), migrata::writable(membership)};
  const Span<const double> masses = migrata::view(mass);
  migrata::run_engine("Measuring zones", [&](Context& context) {
    ds::survey(context, zones, nodes, masses, out);
  });
  return Rcpp::List::create(
      Rcpp::Named("by_distance") = by_distance, Rcpp::Named("nearby") = nearby,
      Rcpp::Named("member") = member, Rcpp::Named("membership") = membership);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_downscale_balance(const Rcpp::List& model,
                                 const Rcpp::List& totals, double tolerance,
                                 double cache_bytes) {
  const Model flows(model);
  const ds::Totals targets = read_totals(totals, flows.space.units);
  ds::Balanced result;
  migrata::run_engine("Meeting the totals", [&](Context& context) {
    result = ds::balance(context, flows.table, flows.space.units, targets,
                         tolerance, cache_bytes);
  });
  return Rcpp::List::create(Rcpp::Named("origin") = result.origin,
                            Rcpp::Named("destination") = result.destination,
                            Rcpp::Named("block") = result.block,
                            Rcpp::Named("outflow") = result.outflow,
                            Rcpp::Named("inflow") = result.inflow,
                            Rcpp::Named("blocks") = result.blocks,
                            Rcpp::Named("passes") = result.passes);
}

// The flows from `origins` to `destinations`, both positions from zero.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_downscale_rows(
    const Rcpp::List& model, const Rcpp::IntegerVector& origins,
    const Rcpp::IntegerVector& destinations) {
  const Model flows(model);
  const std::size_t n = flows.space.size();
  const int last = static_cast<int>(n) - 1;
  const auto from =
      migrata::require_within(migrata::view(origins), 0, last, "zones");
  const auto to =
      migrata::require_within(migrata::view(destinations), 0, last, "zones");
  Rcpp::NumericMatrix result = migrata::new_matrix(from.size(), to.size());
  const Span<double> out = migrata::writable(result);
  migrata::run_engine("Computing flows", [&](Context& context) {
    // Several rows at a time, so that writes to a column share cache lines.
    migrata::parallel_blocks(
        context, from.size(), 16, [&](std::size_t begin, std::size_t end) {
          std::vector<double> rows((end - begin) * n);
          for (std::size_t r = begin; r < end; ++r) {
            flows.table(from[r], {rows.data() + (r - begin) * n, n});
          }
          for (std::size_t c = 0; c < to.size(); ++c) {
            for (std::size_t r = begin; r < end; ++r) {
              out[c * from.size() + r] = rows[(r - begin) * n + to[c]];
            }
          }
        });
  });
  return result;
}

// Prediction intervals about the flows `expected`: those from each of `from` to
// the same element of `to` or, for a `table`, to all of them. Positions count
// from one.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_downscale_bounds(const Rcpp::List& request) {
  const Fields fields(request);
  const ds::Units units{read_starts(fields, Fields::kAnySize)};
  const int last = static_cast<int>(units.zones());
  const bool table = fields.flag("table");
  const auto from = fields.indices("from", 1, last);
  const auto to =
      fields.indices("to", 1, last, table ? Fields::kAnySize : from.size());
  const std::size_t columns = table ? to.size() : 1;
  const auto expected = fields.doubles("expected", from.size() * columns);
  const ds::PairBounds bounds(
      units, read_totals(fields.list("totals"), units),
      fields.has("known") ? read_pairs(fields.list("known"), units.zones())
                          : ds::Pairs(),
      read_errors(fields.list("errors"), units.size()), fields.number("level"));
  Rcpp::NumericMatrix lower = migrata::new_matrix(from.size(), columns);
  Rcpp::NumericMatrix upper = migrata::new_matrix(from.size(), columns);
  const Span<double> below = migrata::writable(lower);
  const Span<double> above = migrata::writable(upper);
  migrata::run_engine("Computing intervals", [&](Context& context) {
    context.expect(expected.size());
    migrata::parallel_blocks(context, expected.size(), 1U << 15U,
                             [&](std::size_t begin, std::size_t end) {
                               for (std::size_t k = begin; k < end; ++k) {
                                 const ds::Interval interval =
                                     bounds(from[k % from.size()] - 1,
                                            to[table ? k / from.size() : k] - 1,
                                            expected[k]);
                                 below[k] = interval.lower;
                                 above[k] = interval.upper;
                               }
                               context.advance(end - begin);
                             });
  });
  for (SEXP bound : {SEXP{lower}, SEXP{upper}}) {
    for (SEXP name : {R_DimSymbol, R_DimNamesSymbol}) {
      Rf_setAttrib(bound, name, Rf_getAttrib(fields.raw("expected"), name));
    }
  }
  return Rcpp::List::create(Rcpp::Named("lower") = lower,
                            Rcpp::Named("upper") = upper);
}
