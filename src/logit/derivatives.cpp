// With P a flow's probability, l its log-likelihood and J the gradient of P,
// the Hessian is the sum over flows of l'' J J' + l' times the Hessian of P.
// Knowing P first, one pass over the pairs gives both parts.

#include <algorithm>
#include <cmath>

#include "logit/model.h"
#include "logit/vectors.h"
#include "support/parallel.h"
#include "support/simd.h"

namespace migrata::logit {

// Adds the flows that one group at a time owns to the lower triangles of a sum.
class Model::Differentiator {
 public:
  Differentiator(const Model& model, const Predictor& predictor,
                 const Vector& table, bool exact, Derivatives& sum)
      : model_(model),
        groups_(model.groups_),
        predictor_(predictor),
        table_(table),
        exact_(exact),
        sum_(sum),
        row_(model.design_),
        by_column_(model.coefficients()),
        flows_(groups_.size()) {
    for (Aligned* buffer :
         {&chances_, &people_, &cell_, &first_, &second_, &product_}) {
      buffer->resize(model.design_.zones() + kPadding);
    }
  }

  void add(const Context& context, std::size_t group, Direction direction) {
    const Span<const double> population = model_.design_.population;
    const bool outward = direction == Direction::kOutward;
    begin_ = groups_.end(group);
    size_ = population.size() - begin_;
    bool observed = false;
    for (std::size_t other = group + 1; other < groups_.size(); ++other) {
      const Flow& flow = flows_[other] =
          outward ? describe(group, other) : describe(other, group);
      observed = observed || flow.observed;
      for (std::size_t j = groups_.begin(other); j < groups_.end(other); ++j) {
        cell_[j - begin_] = flow.slopes.p * flow.per_person;
        people_[j - begin_] = population[j];
      }
    }
    if (!observed) return;
    for (Aligned& sums : by_column_) set_zeros(sums, size_);
    set_zeros(first_sums_, size_);
    set_zeros(second_sums_, size_);
    for (std::size_t i = groups_.begin(group); i < begin_; ++i) {
      context.check();
      if (outward) {
        affine(people_.data(), 0.0, population[i], people_.data(), size_);
      }
      row_.load(i, begin_, direction);
      add_row();
    }
    add_other_zones();
    for (std::size_t other = group + 1; other < groups_.size(); ++other) {
      if (flows_[other].observed) add_flow(other);
    }
  }

 private:
  struct Flow {
    bool observed = false;
    double per_person = 0.0, information = 0.0;
    Slopes slopes;
  };

  Flow describe(std::size_t origin, std::size_t destination) const {
    const std::size_t cell = groups_.cell(origin, destination);
    const double moved = model_.flows_[cell];
    if (std::isnan(moved)) return {};
    const double people = model_.group_population_[origin];
    const double trials = model_.fraction_ * people;
    const double p = std::max(table_[cell] / people, kLeastProbability);
    const double precision = model_.precision(predictor_.coefficients);
    const Family family = model_.family_;
    return {true, model_.design_.weight[groups_.begin(destination)] / people,
            -flow_slopes(family, trials * p, trials, p, precision).pp,
            flow_slopes(family, moved, trials, p, precision)};
  }

  void add_row() {
    row_.probabilities(predictor_, chances_.data());
    logistic_slopes(chances_.data(), people_.data(), cell_.data(),
                    first_.data(), second_.data(), size_);
    for (const Row::Constant& term : row_.constant()) {
      simd::axpy(term.value, {first_.data(), size_},
                 {by_column_[term.coefficient].data(), size_});
    }
    for (std::size_t k = 0; k < row_.pair_terms(); ++k) {
      const Row::Varying& term = row_.varying()[k];
      add_product(first_.data(), term.values,
                  by_column_[term.coefficient].data(), size_);
    }
    simd::axpy(1.0, {first_.data(), size_}, {first_sums_.data(), size_});
    if (exact_) add_row_curvature();
  }

  template <typename A, typename B>
  void subtract(const A& a, const B& b, double value) {
    const auto [column, row] = std::minmax(a.coefficient, b.coefficient);
    sum_.curvature(row, column) -= value;
  }

  // The products of the `k`th varying term with itself and all later ones, each
  // pair weighted.
  void add_products(std::size_t k, const Aligned& weights) {
    const std::vector<Row::Varying>& terms = row_.varying();
    const Span<double> product(product_.data(), size_);
    simd::multiply({weights.data(), size_}, {terms[k].values, size_}, product);
    for (std::size_t l = k; l < terms.size(); ++l) {
      subtract(terms[k], terms[l],
               simd::dot(product, {terms[l].values, size_}));
    }
  }

  void add_row_curvature() {
    const Span<const double> weights(second_.data(), size_);
    simd::axpy(1.0, weights, {second_sums_.data(), size_});
    const double total = simd::sum(weights);
    for (const Row::Constant& a : row_.constant()) {
      for (const Row::Constant& b : row_.constant()) {
        if (b.coefficient > a.coefficient) continue;
        subtract(a, b, total * a.value * b.value);
      }
    }
    for (const Row::Varying& a : row_.varying()) {
      const double along = simd::dot(weights, {a.values, size_});
      for (const auto& b : row_.constant()) subtract(a, b, along * b.value);
    }
    for (std::size_t k = 0; k < row_.pair_terms(); ++k)
      add_products(k, second_);
  }

  // The other zones' terms factor out of the sums over a group's rows.
  void add_other_zones() {
    for (std::size_t k = row_.pair_terms(); k < row_.varying().size(); ++k) {
      const Row::Varying& term = row_.varying()[k];
      add_product(first_sums_.data(), term.values,
                  by_column_[term.coefficient].data(), size_);
      if (exact_) add_products(k, second_sums_);
    }
  }

  void add_flow(std::size_t other) {
    const Flow& flow = flows_[other];
    const std::size_t n = by_column_.size();
    jacobian_.assign(n, 0.0);
    for (std::size_t j = groups_.begin(other); j < groups_.end(other); ++j) {
      for (std::size_t k = 0; k < n; ++k) {
        jacobian_[k] += by_column_[k][j - begin_] * flow.per_person;
      }
    }
    for (std::size_t b = 0; b < n; ++b) {
      sum_.gradient[b] += flow.slopes.p * jacobian_[b];
      for (std::size_t a = b; a < n; ++a) {
        const double product = jacobian_[a] * jacobian_[b];
        sum_.information(a, b) += flow.information * product;
        sum_.curvature(a, b) -= flow.slopes.pp * product;
      }
    }
    if (model_.family_ == Family::kBinomial) return;
    sum_.gradient[n] += flow.slopes.t;
    sum_.information(n, n) += std::abs(flow.slopes.tt);
    sum_.curvature(n, n) -= flow.slopes.tt;
    for (std::size_t b = 0; b < n; ++b) {
      sum_.curvature(n, b) -= flow.slopes.pt * jacobian_[b];
    }
  }

  const Model& model_;
  const Groups& groups_;
  const Predictor& predictor_;
  const Vector& table_;
  bool exact_;
  Derivatives& sum_;
  Row row_;
  // For each coefficient, the slope of the group's flow with each later zone.
  std::vector<Aligned> by_column_;
  std::vector<Flow> flows_;
  Aligned chances_, people_, cell_, first_, second_, product_;
  Vector jacobian_;
  // Of `first_` and `second_`, over the rows of the group.
  Aligned first_sums_, second_sums_;
  std::size_t begin_ = 0, size_ = 0;
};

Derivatives Model::differentiate(const Context& context, const Vector& point,
                                 bool exact) const {
  const std::vector<Vector> tables =
      group_totals(context, design_, groups_, {point});
  const Predictor predictor(design_, point);
  std::vector<Derivatives> parts(groups_.tasks(), Derivatives(dimension()));
  parallel_for(context, parts.size(), [&](std::size_t task) {
    Differentiator worker(*this, predictor, tables[0], exact, parts[task]);
    const std::size_t last = groups_.task_begin(task + 1);
    for (std::size_t group = groups_.task_begin(task); group < last; ++group) {
      worker.add(context, group, Direction::kOutward);
      worker.add(context, group, Direction::kInward);
    }
  });
  Derivatives sum(dimension());
  for (const Derivatives& part : parts) {
    sum.gradient = add_scaled(sum.gradient, 1.0, part.gradient);
    sum.information.add(part.information);
    sum.curvature.add(part.curvature);
  }
  sum.information.mirror();
  sum.curvature.mirror();
  return sum;
}

}  // namespace migrata::logit
