#include <algorithm>
#include <chrono>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "bind.h"
#include "bind_logit.h"
#include "mcmc/evolution.h"
#include "mcmc/metropolis.h"
#include "mcmc/prior.h"
#include "support/parallel.h"

namespace migrata::mcmc {
namespace {

// A density written in R. Only R's own thread may call it, so it is also
// what watches for Ctrl-C and moves the progress bar.
class RDensity : public Target {
 public:
  explicit RDensity(const Fields& spec)
      : density_(spec.raw("density")),
        tick_(spec.raw("tick")),
        labels_(spec.raw("labels")),
        dimension_(spec.count("dimension")),
        by_rows_(spec.flag("by_rows")) {}

  std::size_t dimension() const override { return dimension_; }

  double log_density(const Context& context,
                     Span<const double> point) const override {
    Rcpp::NumericVector x(point.begin(), point.end());
    if (!labels_.isNULL()) x.names() = labels_;
    return call(context, x)[0];
  }

  void log_density_batch(const Context& context, Span<const double> points,
                         Span<double> values) const override {
    if (!by_rows_) {
      Target::log_density_batch(context, points, values);
      return;
    }
    Rcpp::NumericMatrix x(static_cast<int>(values.size()),
                          static_cast<int>(dimension_));
    for (std::size_t at = 0; at < points.size(); ++at) {
      x(at / dimension_, at % dimension_) = points[at];
    }
    x.attr("dimnames") = Rcpp::List::create(R_NilValue, labels_);
    std::copy_n(call(context, x).begin(), values.size(), values.begin());
  }

 private:
  using Clock = std::chrono::steady_clock;

  // R has checked that the result has a value for each point.
  Rcpp::NumericVector call(const Context& context, SEXP x) const {
    if (Clock::now() - ticked_ > std::chrono::milliseconds(100)) {
      Rcpp::checkUserInterrupt();
      tick_(static_cast<double>(context.done()),
            static_cast<double>(context.total()));
      ticked_ = Clock::now();
    }
    return density_(x);
  }

  Rcpp::Function density_, tick_;
  Rcpp::RObject labels_;
  std::size_t dimension_;
  bool by_rows_;
  mutable Clock::time_point ticked_ = Clock::now();
};

// The logit gravity model, which reads its pairs once for several points.
class LogitDensity : public Target {
 public:
  explicit LogitDensity(const Rcpp::List& model)
      : model_(logit::read_model(model)) {}

  std::size_t dimension() const override { return model_.dimension(); }

  double log_density(const Context& context,
                     Span<const double> point) const override {
    return model_.log_density(context, point);
  }

  void log_density_batch(const Context& context, Span<const double> points,
                         Span<double> values) const override {
    const double* next = points.data();
    for (std::size_t done = 0; done < values.size();) {
      std::vector<logit::Vector> batch;
      for (; batch.size() < std::min(model_.batch(), values.size() - done);
           next += dimension()) {
        batch.emplace_back(next, next + dimension());
      }
      for (const auto& found : model_.evaluate(context, batch)) {
        values[done++] = found.total;
      }
    }
  }

 private:
  logit::Model model_;
};

std::unique_ptr<Target> as_target(const Fields& spec) {
  if (spec.text("kind") == "function") return std::make_unique<RDensity>(spec);
  if (spec.text("kind") == "logit") {
    return std::make_unique<LogitDensity>(Rcpp::List(spec.raw("model")));
  }
  return std::make_unique<IndependentPrior>(
      spec.text("kind"), spec.doubles("a"), spec.doubles("b"),
      spec.doubles("df"), spec.doubles("lower"), spec.doubles("upper"),
      spec.number("constant"));
}

// A stream's four words travel as eight halves, which doubles hold exactly.
std::vector<double> stream_halves(const Random& random) {
  std::vector<double> halves;
  for (const std::uint64_t word : random.state()) {
    halves.push_back(static_cast<double>(word >> 32U));
    halves.push_back(static_cast<double>(word & 0xFFFFFFFFU));
  }
  return halves;
}

Random as_stream(Span<const double> halves) {
  Random::State words{};
  require_intact(halves.size() == 2 * words.size(), "stream");
  for (std::size_t i = 0; i < halves.size(); ++i) {
    words[i / 2] = words[i / 2] << 32U | static_cast<std::uint64_t>(halves[i]);
  }
  return Random(words);
}

constexpr std::pair<const char*, std::vector<double> State::*> kVectors[] = {
    {"points", &State::points},
    {"log_likelihood", &State::log_likelihood},
    {"log_prior", &State::log_prior},
    {"archive", &State::archive},
    {"covariance", &State::covariance},
    {"crossover_uses", &State::crossover_uses},
    {"crossover_distance", &State::crossover_distance},
    {"crossover_weights", &State::crossover_weights},
    {"first_invalid", &State::first_invalid}};

constexpr std::pair<const char*, double State::*> kNumbers[] = {
    {"proposed", &State::proposed},
    {"accepted", &State::accepted},
    {"invalid", &State::invalid}};

State as_state(const Fields& list) {
  State state(as_stream(list.doubles("stream")));
  state.generation = list.count("generation");
  for (const auto& [name, field] : kVectors) state.*field = list.copy(name);
  for (const auto& [name, field] : kNumbers) state.*field = list.number(name);
  const Fields blocks = list.list("blocks");
  state.blocks.count_weights = blocks.copy("count_weights");
  state.blocks.group_weights = blocks.copy("group_weights");
  const auto groups = static_cast<double>(state.blocks.group_weights.size());
  for (const double group : blocks.copy("group")) {
    require_intact(group >= 1 && group <= groups, "blocks");
    state.blocks.group.push_back(static_cast<int>(group) - 1);
  }
  return state;
}

Rcpp::List updated(const Rcpp::List& before, const State& state) {
  Rcpp::List list(Rf_shallow_duplicate(before));
  list["stream"] = stream_halves(state.random);
  list["generation"] = static_cast<double>(state.generation);
  for (const auto& [name, field] : kVectors) list[name] = state.*field;
  for (const auto& [name, field] : kNumbers) list[name] = state.*field;
  return list;
}

std::unique_ptr<Sampler> as_sampler(const Fields& rule,
                                    const Target& likelihood,
                                    const Target& prior, State& state) {
  if (rule.text("kind") == "Metropolis") {
    MetropolisOptions options;
    options.scales = rule.doubles("scales");
    options.adapt = rule.flag("adapt");
    options.adapt_interval = rule.count("adapt_interval");
    options.adapt_after = rule.count("adapt_after");
    options.adapt_depth = rule.count("adapt_depth");
    options.temperatures = rule.doubles("temperatures");
    return std::make_unique<Metropolis>(likelihood, prior, state, options);
  }
  EvolutionOptions options;
  options.scale = rule.number("scale");
  options.fixed_scale = rule.number("fixed_scale");
  options.jitter = rule.number("jitter");
  options.noise = rule.number("noise");
  options.leap = rule.number("leap");
  options.snooker = rule.number("snooker");
  options.pairs = rule.count("pairs");
  options.archive_interval = rule.count("archive_interval");
  options.adapt_until = rule.count("adapt_until");
  options.adapt_interval = rule.count("adapt_interval");
  options.reset_until = rule.count("reset_until");
  if (rule.text("kind") == "DREAM") {
    return std::make_unique<PopulationDream>(likelihood, prior, state, options);
  }
  if (rule.text("kind") == "DREAMzs") {
    return std::make_unique<Dream>(likelihood, prior, state, options);
  }
  if (rule.text("kind") == "DEzs") {
    return std::make_unique<ArchiveEvolution>(likelihood, prior, state,
                                              options);
  }
  return std::make_unique<DifferentialEvolution>(likelihood, prior, state,
                                                 options);
}

struct Run {
  Run(const Fields& spec, const Target& likelihood, const Target& prior)
      : state(as_state(spec.list("state"))),
        sampler(as_sampler(spec.list("rule"), likelihood, prior, state)),
        last(spec.count("last")),
        keep(spec.doubles("keep")),
        result(static_cast<R_xlen_t>(keep.size() * (prior.dimension() + 3) *
                                     state.log_prior.size())),
        draws(writable(result)) {}

  State state;
  std::unique_ptr<Sampler> sampler;
  std::uint64_t last;
  Span<const double> keep;
  Rcpp::NumericVector result;
  Span<double> draws;
};

}  // namespace
}  // namespace migrata::mcmc

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_mcmc_stream(double seed, int task) {
  return migrata::mcmc::stream_halves(
      migrata::Random(migrata::as_seed(seed), task));
}

// A ready-made prior at the points in the columns of `points`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_mcmc_prior(const Rcpp::List& prior,
                                   const Rcpp::NumericVector& points) {
  const auto target = migrata::mcmc::as_target(prior);
  Rcpp::NumericVector values(points.size() /
                             static_cast<R_xlen_t>(target->dimension()));
  target->log_density_batch(migrata::Context(), migrata::view(points),
                            migrata::writable(values));
  return values;
}

// Moves each run on. With no density in R they share the threads.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_mcmc_run(const Rcpp::List& likelihood, const Rcpp::List& prior,
                        const Rcpp::List& specs, int threads) {
  namespace mcmc = migrata::mcmc;
  const auto data = mcmc::as_target(likelihood);
  const auto belief = mcmc::as_target(prior);
  std::vector<std::unique_ptr<mcmc::Run>> runs;
  for (const Rcpp::List spec : specs) {
    runs.push_back(
        std::make_unique<mcmc::Run>(migrata::Fields(spec), *data, *belief));
  }
  const auto advance = [&](migrata::Context& context, std::size_t task) {
    mcmc::Run& run = *runs[task];
    context.expect(run.last - run.state.generation);
    run.sampler->run(context, run.last, run.keep, run.draws);
  };
  if (migrata::Fields(likelihood).text("kind") == "function" ||
      migrata::Fields(prior).text("kind") == "function") {
    migrata::Context context(threads);
    for (std::size_t task = 0; task < runs.size(); ++task) {
      advance(context, task);
    }
  } else {
    migrata::run_engine("Sampling", [&](migrata::Context& context) {
      migrata::parallel_for(context, runs.size(),
                            [&](std::size_t task) { advance(context, task); });
    });
  }
  Rcpp::List results(specs.size());
  for (R_xlen_t i = 0; i < specs.size(); ++i) {
    const Rcpp::List spec = specs[i];
    results[i] = Rcpp::List::create(
        Rcpp::Named("state") = mcmc::updated(spec["state"], runs[i]->state),
        Rcpp::Named("draws") = runs[i]->result);
  }
  return results;
}
