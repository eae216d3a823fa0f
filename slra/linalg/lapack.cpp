#include "slra/linalg/lapack.hpp"

// These two names are LAPACKE's way to choose its complex types.
#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <cblas.h>
#include <lapacke.h>

#include "slra/linalg/error.hpp"

namespace slra {
namespace {

constexpr int kLayout = LAPACK_COL_MAJOR;
constexpr Index kBlockSize = 32;  // LAPACK's own, for sizing workspaces.

int narrow(Index n) {
  if (n > std::numeric_limits<int>::max()) {
    throw Error(Fault::kTooLarge, text("a dense matrix of size ", n, " is too large for LAPACK"));
  }
  return static_cast<int>(n);
}

template <class T>
int leading(const Matrix<T>& a) {
  return narrow(std::max<Index>(1, a.rows()));
}

void check(int info, const char* routine) {
  if (info != 0) {
    throw Error(Fault::kNumerical, text("LAPACK's ", routine, " failed with status ", info));
  }
}

/// LAPACK's iterative routines may print or never return on such input.
template <class T>
void check_finite(const Matrix<T>& a, const char* routine) {
  if (!all_finite(a)) {
    throw Error(Fault::kNumerical, text("the input of LAPACK's ", routine, " has overflowed"));
  }
}

/// The real or the complex routine of a pair.
template <class T, class ForReal, class ForComplex>
auto pick(ForReal* for_real, ForComplex* for_complex) {
  if constexpr (kIsComplex<T>) {
    return for_complex;
  } else {
    return for_real;
  }
}

CBLAS_TRANSPOSE to_blas(Op op) { return op == Op::kPlain ? CblasNoTrans : CblasConjTrans; }

}  // namespace

template <class T>
void multiply(Matrix<T>& product, const Matrix<T>& a, const Matrix<T>& b, Op op_a, Op op_b) {
  const Index inner = op_a == Op::kPlain ? a.cols() : a.rows();
  product.reset(op_a == Op::kPlain ? a.rows() : a.cols(), op_b == Op::kPlain ? b.cols() : b.rows());
  if (product.empty() || inner == 0) return;
  const auto call = [&](auto gemm, auto one, auto zero) {
    gemm(CblasColMajor, to_blas(op_a), to_blas(op_b), narrow(product.rows()),
         narrow(product.cols()), narrow(inner), one, a.data(), leading(a), b.data(), leading(b),
         zero, product.data(), leading(product));
  };
  if constexpr (kIsComplex<T>) {
    const T one = 1;
    const T zero = 0;
    call(cblas_zgemm, &one, &zero);
  } else {
    call(cblas_dgemm, 1.0, 0.0);
  }
}

template <class T>
void multiply_by_real(Matrix<T>& product, const Matrix<T>& a, const Matrix<double>& b) {
  product.reset(a.rows(), b.cols());
  if (product.empty() || b.empty()) return;
  const int rows = narrow(a.rows() * kParts<T>);
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, rows, narrow(b.cols()), narrow(b.rows()),
              1.0, reinterpret_cast<const double*>(a.data()), rows, b.data(), leading(b), 0.0,
              reinterpret_cast<double*>(product.data()), rows);
}

template <class T>
bool cholesky(Matrix<T>& a) {
  const int info = pick<T>(LAPACKE_dpotrf_work, LAPACKE_zpotrf_work)(kLayout, 'L', narrow(a.rows()),
                                                                     a.data(), leading(a));
  check(std::min(info, 0), "potrf");
  for (Index j = 1; j < a.cols(); ++j) std::fill_n(a.column(j), j, T{});
  return info == 0 && all_finite(a);
}

template <class T>
void invert_lower(Matrix<T>& lower) {
  check(pick<T>(LAPACKE_dtrtri_work, LAPACKE_ztrtri_work)(kLayout, 'L', 'N', narrow(lower.rows()),
                                                          lower.data(), leading(lower)),
        "trtri");
}

template <class T>
void solve_upper(const Matrix<T>& upper, Matrix<T>& b, Op op) {
  for (Index j = 0; j < b.cols(); ++j) {
    pick<T>(cblas_dtrsv, cblas_ztrsv)(CblasColMajor, CblasUpper, to_blas(op), CblasNonUnit,
                                      narrow(upper.rows()), upper.data(), leading(upper),
                                      b.column(j), 1);
  }
}

template <class T>
bool solve(Matrix<T>& a, Matrix<T>& b) {
  // OpenBLAS's gesv and getrs wake its threads at any size; getrf and trsv do not.
  std::vector<int> pivots(a.rows());
  const int order = narrow(a.rows());
  const int info = pick<T>(LAPACKE_dgetrf_work, LAPACKE_zgetrf_work)(
      kLayout, order, order, a.data(), leading(a), pivots.data());
  check(std::min(info, 0), "getrf");
  if (info > 0) return false;
  for (Index j = 0; j < b.cols(); ++j) {
    T* x = b.column(j);
    for (Index i = 0; i < order; ++i) std::swap(x[i], x[pivots[i] - 1]);
    pick<T>(cblas_dtrsv, cblas_ztrsv)(CblasColMajor, CblasLower, CblasNoTrans, CblasUnit, order,
                                      a.data(), leading(a), x, 1);
  }
  solve_upper(a, b, Op::kPlain);
  return all_finite(b);
}

template <class T>
Matrix<T> triangular_factor(Matrix<T> a) {
  std::vector<T> tau(a.cols() + 1);
  std::vector<T> work(kBlockSize * (a.cols() + 1));
  check(pick<T>(LAPACKE_dgeqrf_work, LAPACKE_zgeqrf_work)(
            kLayout, narrow(a.rows()), narrow(a.cols()), a.data(), leading(a), tau.data(),
            work.data(), narrow(std::ssize(work))),
        "geqrf");
  Matrix<T> upper(a.cols(), a.cols());
  for (Index j = 0; j < a.cols(); ++j) {
    std::copy_n(a.column(j), std::min(j + 1, a.rows()), upper.column(j));
  }
  return upper;
}

template <class T>
std::vector<Index> pivot_order(Matrix<T> a) {
  std::vector<int> pivots(a.cols());
  std::vector<T> tau(a.cols() + 1);
  std::vector<T> work(3 * a.cols() + 1);
  const auto call = [&](auto geqp3, auto... real_work) {
    check(geqp3(kLayout, narrow(a.rows()), narrow(a.cols()), a.data(), leading(a), pivots.data(),
                tau.data(), work.data(), narrow(std::ssize(work)), real_work...),
          "geqp3");
  };
  if constexpr (kIsComplex<T>) {
    std::vector<double> real_work(2 * a.cols());
    call(LAPACKE_zgeqp3_work, real_work.data());
  } else {
    call(LAPACKE_dgeqp3_work);
  }
  std::vector<Index> order(pivots.begin(), pivots.end());
  for (Index& column : order) --column;
  return order;
}

template <class T>
Svd<T>::Svd(Matrix<T> a, bool full) : values(std::min(a.rows(), a.cols())) {
  const Index count = std::ssize(values);
  if (count == 0) {
    u = full ? Matrix<T>::identity(a.rows()) : Matrix<T>(a.rows(), 0);
    v = full ? Matrix<T>::identity(a.cols()) : Matrix<T>(a.cols(), 0);
    return;
  }
  check_finite(a, "gesdd");
  u.reset(a.rows(), full ? a.rows() : count);
  Matrix<T> v_adjoint(full ? a.cols() : count, a.cols());
  std::vector<int> integer_work(8 * count);
  std::vector<double> real_work(
      kIsComplex<T> ? count * (5 * count + 2 * std::max(a.rows(), a.cols()) + 7) : 0);
  const auto call = [&](T* work, int work_size) {
    const auto with = [&](auto gesdd, auto... tail) {
      check(gesdd(kLayout, full ? 'A' : 'S', narrow(a.rows()), narrow(a.cols()), a.data(),
                  leading(a), values.data(), u.data(), leading(u), v_adjoint.data(),
                  leading(v_adjoint), work, work_size, tail...),
            "gesdd");
    };
    if constexpr (kIsComplex<T>) {
      with(LAPACKE_zgesdd_work, real_work.data(), integer_work.data());
    } else {
      with(LAPACKE_dgesdd_work, integer_work.data());
    }
  };
  T wanted = 0;
  call(&wanted, -1);
  std::vector<T> work(static_cast<Index>(std::real(wanted)) + 1);
  call(work.data(), narrow(std::ssize(work)));
  v = v_adjoint.adjoint();
}

template <class T>
Index Svd<T>::rank(double tolerance) const {
  return std::count_if(values.begin(), values.end(),
                       [&](double value) { return value > tolerance * values.front(); });
}

template <class T>
Matrix<T> Svd<T>::solve(const Matrix<T>& b, double tolerance) const {
  const Index kept = rank(tolerance);
  Matrix<T> coefficients;
  multiply(coefficients, u.columns(0, kept), b, Op::kAdjoint);
  for (Index i = 0; i < kept; ++i) coefficients.scale_row(i, 1 / values[i]);
  return v.columns(0, kept) * coefficients;
}

template <class T>
void HermitianEigen<T>::compute(const Matrix<T>& a) {
  check_finite(a, "syevd");
  const Index n = a.rows();
  vectors = a;
  values.resize(n);
  work_.resize(1 + (6 + kBlockSize) * n + 2 * n * n);
  integer_work_.resize(3 + 5 * n);
  const auto call = [&](auto syevd, auto... real_work) {
    check(syevd(kLayout, 'V', 'L', narrow(n), vectors.data(), leading(vectors), values.data(),
                work_.data(), narrow(std::ssize(work_)), real_work..., integer_work_.data(),
                narrow(std::ssize(integer_work_))),
          "syevd");
  };
  if constexpr (kIsComplex<T>) {
    real_work_.resize(work_.size());
    call(LAPACKE_zheevd_work, real_work_.data(), narrow(std::ssize(real_work_)));
  } else {
    call(LAPACKE_dsyevd_work);
  }
}

template <class T>
std::vector<Complex> eigenvalues(Matrix<T> a) {
  check_finite(a, "geev");
  const int n = narrow(a.rows());
  std::vector<Complex> values(n);
  std::vector<T> work((3 + kBlockSize) * (n + 1));
  std::vector<double> parts(2 * a.rows());
  if constexpr (kIsComplex<T>) {
    check(LAPACKE_zgeev_work(kLayout, 'N', 'N', n, a.data(), leading(a), values.data(), nullptr, 1,
                             nullptr, 1, work.data(), narrow(std::ssize(work)), parts.data()),
          "geev");
  } else {
    check(LAPACKE_dgeev_work(kLayout, 'N', 'N', n, a.data(), leading(a), parts.data(),
                             parts.data() + n, nullptr, 1, nullptr, 1, work.data(),
                             narrow(std::ssize(work))),
          "geev");
    for (Index i = 0; i < n; ++i) values[i] = {parts[i], parts[n + i]};
  }
  return values;
}

#define SLRA_INSTANTIATE(T)                                                            \
  template void multiply(Matrix<T>&, const Matrix<T>&, const Matrix<T>&, Op, Op);      \
  template void multiply_by_real(Matrix<T>&, const Matrix<T>&, const Matrix<double>&); \
  template bool cholesky(Matrix<T>&);                                                  \
  template void invert_lower(Matrix<T>&);                                              \
  template void solve_upper(const Matrix<T>&, Matrix<T>&, Op);                         \
  template bool solve(Matrix<T>&, Matrix<T>&);                                         \
  template Matrix<T> triangular_factor(Matrix<T>);                                     \
  template std::vector<Index> pivot_order(Matrix<T>);                                  \
  template struct Svd<T>;                                                              \
  template class HermitianEigen<T>;                                                    \
  template std::vector<Complex> eigenvalues(Matrix<T>);
SLRA_INSTANTIATE(double)
SLRA_INSTANTIATE(Complex)

}  // namespace slra
