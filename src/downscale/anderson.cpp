#include "downscale/anderson.h"

#include <Eigen/Cholesky>
#include <cstddef>
#include <utility>

namespace migrata::downscale {
namespace {

constexpr std::size_t kDepth = 12;
constexpr double kRidge = 1e-10;
// The furthest that any element is moved beyond its plain step.
constexpr double kLongestLeap = 2;

Eigen::Map<const Eigen::VectorXd> as_vector(const std::vector<double>& x) {
  return {x.data(), static_cast<Eigen::Index>(x.size())};
}

}  // namespace

Anderson::Anderson(std::vector<double> weight) : weight_(std::move(weight)) {}

void Anderson::restart() {
  images_.clear();
  residuals_.clear();
}

void Anderson::advance(std::vector<double>& x,
                       const std::vector<double>& step) {
  std::vector<double> residual(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] += step[i];
    residual[i] = weight_[i] * step[i];
  }
  const auto depth = static_cast<Eigen::Index>(images_.size());
  const auto newest = as_vector(residual);
  Eigen::MatrixXd gram(depth, depth);
  Eigen::VectorXd target(depth);
  for (Eigen::Index a = 0; a < depth; ++a) {
    const Eigen::VectorXd change = newest - as_vector(residuals_[a]);
    target[a] = change.dot(newest);
    for (Eigen::Index b = 0; b <= a; ++b) {
      gram(a, b) = gram(b, a) = change.dot(newest - as_vector(residuals_[b]));
    }
    gram(a, a) *= 1 + kRidge;
  }
  Eigen::VectorXd leap = Eigen::VectorXd::Zero(newest.size());
  if (depth > 0) {
    const Eigen::VectorXd mix = gram.ldlt().solve(target);
    for (Eigen::Index a = 0; a < depth; ++a) {
      leap += mix[a] * (as_vector(images_[a]) - as_vector(x));
    }
  }
  images_.push_back(x);
  residuals_.push_back(std::move(residual));
  if (images_.size() > kDepth) {
    images_.pop_front();
    residuals_.pop_front();
  }
  if (!leap.allFinite()) return;
  const double longest = leap.lpNorm<Eigen::Infinity>();
  if (longest > kLongestLeap) leap *= kLongestLeap / longest;
  Eigen::Map<Eigen::VectorXd>(x.data(), leap.size()) += leap;
}

}  // namespace migrata::downscale
