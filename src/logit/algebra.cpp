#include "logit/algebra.h"

#include <Eigen/Cholesky>
#include <numeric>

namespace migrata::logit {
namespace {

Eigen::Map<Eigen::MatrixXd> map(Matrix& x) {
  const auto n = static_cast<Eigen::Index>(x.size);
  return {x.values.data(), n, n};
}

Eigen::Map<const Eigen::MatrixXd> map(const Matrix& x) {
  const auto n = static_cast<Eigen::Index>(x.size);
  return {x.values.data(), n, n};
}

// Overwrites the `columns` of b with A^-1 b, given the Cholesky factor of A.
void solve_in_place(const Matrix& factor, Vector& b, std::size_t columns) {
  Eigen::Map<Eigen::MatrixXd> x(b.data(), factor.size, columns);
  map(factor).triangularView<Eigen::Lower>().solveInPlace(x);
  map(factor).transpose().triangularView<Eigen::Upper>().solveInPlace(x);
}

}  // namespace

Matrix Matrix::identity(std::size_t n) {
  Matrix result(n);
  map(result).setIdentity();
  return result;
}

Vector Matrix::operator*(const Vector& x) const {
  Vector result(size);
  Eigen::VectorXd::Map(result.data(), size) =
      map(*this).lazyProduct(Eigen::VectorXd::Map(x.data(), size));
  return result;
}

Matrix Matrix::operator*(const Matrix& other) const {
  Matrix result(size);
  map(result) = map(*this).lazyProduct(map(other));
  return result;
}

void Matrix::add(const Matrix& other, double weight) {
  map(*this) += weight * map(other);
}

Matrix Matrix::part(const Indices& kept) const {
  Matrix result(kept.size());
  for (std::size_t j = 0; j < kept.size(); ++j) {
    for (std::size_t i = 0; i < kept.size(); ++i) {
      result(i, j) = (*this)(kept[i], kept[j]);
    }
  }
  return result;
}

void Matrix::mirror() {
  map(*this).triangularView<Eigen::StrictlyUpper>() = map(*this).transpose();
}

std::optional<Matrix> cholesky(const Matrix& matrix) {
  const Eigen::LLT<Eigen::MatrixXd> llt(map(matrix));
  Matrix factor(matrix.size);
  map(factor) = llt.matrixL();
  if (llt.info() != Eigen::Success || !map(factor).allFinite()) return {};
  return factor;
}

Vector solve(const Matrix& factor, Vector b) {
  solve_in_place(factor, b, 1);
  return b;
}

Matrix inverse(const Matrix& factor) {
  Matrix result = Matrix::identity(factor.size);
  solve_in_place(factor, result.values, factor.size);
  return result;
}

double log_determinant(const Matrix& factor) {
  return 2.0 * map(factor).diagonal().array().log().sum();
}

Indices sequence(std::size_t n) {
  Indices all(n);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

double dot(const Vector& x, const Vector& y) {
  return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
}

Vector add_scaled(Vector x, double a, const Vector& y) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] += a * y[i];
  return x;
}

}  // namespace migrata::logit
