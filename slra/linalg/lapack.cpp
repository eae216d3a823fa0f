#include "slra/linalg/lapack.hpp"

// These two names are LAPACKE's way to choose its complex types.
#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <cblas.h>
#include <lapacke.h>

#include "slra/linalg/denormals.hpp"
#include "slra/linalg/error.hpp"

// The unblocked inverses, which LAPACKE does not wrap. The last two arguments are string lengths.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" void dtrti2_(const char*, const char*, const int*, double*, const int*, int*,
                        std::size_t, std::size_t);
extern "C" void ztrti2_(const char*, const char*, const int*, std::complex<double>*, const int*,
                        int*, std::size_t, std::size_t);
// NOLINTEND(readability-identifier-naming)

namespace slra {
namespace {

constexpr int kLayout = LAPACK_COL_MAJOR;
constexpr Index kBlockSize = 32;  // LAPACK's own, for sizing workspaces.

// OpenBLAS hands even small jobs to its own threads. When ours occupy the cores, each such call
// then waits for the scheduler, and a solve takes fifty times as long; the thread count belongs to
// the host, and is not ours to change. So up to this order, what an iteration calls is put
// together from pieces that OpenBLAS runs in place.
constexpr Index kSmallOrder = kLargestUnthreadedOrder;
constexpr Index kQrIterationOrder = 64;  // Up to here it is faster than MRRR.
template <class T>
constexpr Index kProductTile = kIsComplex<T> ? 32 : 64;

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

template <class T>
struct Operand {
  const T* data;
  int stride;
  Op op;
  const T* at(Index i, Index j) const {
    return data + (op == Op::kPlain ? i + j * stride : j + i * stride);
  }
};

/// product += a b.
template <class T>
void add_product(T* product, Index rows, Index cols, Index inner, Operand<T> a, Operand<T> b) {
  const DenormalMode usual(false);
  const Index largest = std::max({rows, cols, inner});
  const Index tile = largest > 4 * kSmallOrder ? largest : kProductTile<T>;
  const T one = 1;
  for (Index j = 0; j < cols; j += tile) {
    for (Index i = 0; i < rows; i += tile) {
      for (Index k = 0; k < inner; k += tile) {
        const auto call = [&](auto gemm, auto unit) {
          gemm(CblasColMajor, to_blas(a.op), to_blas(b.op), narrow(std::min(tile, rows - i)),
               narrow(std::min(tile, cols - j)), narrow(std::min(tile, inner - k)), unit,
               a.at(i, k), a.stride, b.at(k, j), b.stride, unit, product + i + j * rows,
               narrow(rows));
        };
        if constexpr (kIsComplex<T>) {
          call(cblas_zgemm, &one);
        } else {
          call(cblas_dgemm, one);
        }
      }
    }
  }
}

}  // namespace

template <class T>
void multiply(Matrix<T>& product, const Matrix<T>& a, const Matrix<T>& b, Op op_a, Op op_b) {
  product.reset(op_a == Op::kPlain ? a.rows() : a.cols(), op_b == Op::kPlain ? b.cols() : b.rows());
  add_product<T>(product.data(), product.rows(), product.cols(),
                 op_a == Op::kPlain ? a.cols() : a.rows(), {a.data(), leading(a), op_a},
                 {b.data(), leading(b), op_b});
}

template <class T>
void multiply_by_real(Matrix<T>& product, const Matrix<T>& a, const Matrix<double>& b) {
  product.reset(a.rows(), b.cols());
  const Index rows = a.rows() * kParts<T>;
  add_product<double>(reinterpret_cast<double*>(product.data()), rows, b.cols(), b.rows(),
                      {reinterpret_cast<const double*>(a.data()), narrow(rows), Op::kPlain},
                      {b.data(), leading(b), Op::kPlain});
}

template <class T>
bool cholesky(Matrix<T>& a) {
  const DenormalMode usual(false);
  const int order = narrow(a.rows());
  const int stride = leading(a);
  int info = 0;
  if (order > kSmallOrder) {
    info = pick<T>(LAPACKE_dpotrf_work, LAPACKE_zpotrf_work)(kLayout, 'L', order, a.data(), stride);
  } else if constexpr (kIsComplex<T>) {
    LAPACK_zpotf2("L", &order, a.data(), &stride, &info);
  } else {
    LAPACK_dpotf2("L", &order, a.data(), &stride, &info);
  }
  check(std::min(info, 0), "potrf");
  for (Index j = 1; j < a.cols(); ++j) std::fill_n(a.column(j), j, T{});
  return info == 0 && all_finite(a);
}

template <class T>
void invert_lower(Matrix<T>& lower) {
  const DenormalMode usual(false);
  const int order = narrow(lower.rows());
  const int stride = leading(lower);
  int info = 0;
  if (order > kSmallOrder) {
    info = pick<T>(LAPACKE_dtrtri_work, LAPACKE_ztrtri_work)(kLayout, 'L', 'N', order, lower.data(),
                                                             stride);
  } else {
    pick<T>(dtrti2_, ztrti2_)("L", "N", &order, lower.data(), &stride, &info, 1, 1);
  }
  check(info, "trtri");
}

template <class T>
void solve_upper(const Matrix<T>& upper, Matrix<T>& b, Op op) {
  const DenormalMode usual(false);
  for (Index j = 0; j < b.cols(); ++j) {
    pick<T>(cblas_dtrsv, cblas_ztrsv)(CblasColMajor, CblasUpper, to_blas(op), CblasNonUnit,
                                      narrow(upper.rows()), upper.data(), leading(upper),
                                      b.column(j), 1);
  }
}

template <class T>
bool solve(Matrix<T>& a, Matrix<T>& b) {
  const DenormalMode usual(false);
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
  const DenormalMode usual(false);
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
  const DenormalMode usual(false);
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
  const DenormalMode usual(false);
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

/// The reduction to tridiagonal form by rotations, and the MRRR algorithm, use no threaded BLAS.
/// False in the rare case that MRRR fails on a tight cluster.
template <class T>
bool HermitianEigen<T>::compute_small(const Matrix<T>& a) {
  const DenormalMode usual(false);
  const int n = narrow(a.rows());
  band_.reset(n, n);
  for (Index j = 0; j < n; ++j) std::copy_n(a.column(j) + j, n - j, band_.column(j));
  rotation_.reset(n, n);
  work_.resize(n);
  real_work_.resize(20 * a.rows());
  integer_work_.resize(12 * a.rows());
  double* diagonal = real_work_.data();
  double* beside = diagonal + n;
  check(pick<T>(LAPACKE_dsbtrd_work, LAPACKE_zhbtrd_work)(kLayout, 'V', 'L', n, n - 1, band_.data(),
                                                          n, diagonal, beside, rotation_.data(), n,
                                                          work_.data()),
        "sbtrd");
  tridiagonal_vectors_.reset(n, n);
  int found = 0;
  int wants_relative_accuracy = 0;
  if (n <= kQrIterationOrder) {
    check(LAPACKE_dsteqr_work(kLayout, 'I', n, diagonal, beside, tridiagonal_vectors_.data(), n,
                              beside + n),
          "steqr");
    std::copy_n(diagonal, n, values.data());
  } else if (LAPACKE_dstemr_work(kLayout, 'V', 'A', n, diagonal, beside, 0, 0, 0, 0, &found,
                                 values.data(), tridiagonal_vectors_.data(), n, n,
                                 integer_work_.data(), &wants_relative_accuracy, beside + n, 18 * n,
                                 integer_work_.data() + 2 * a.rows(), 10 * n) != 0) {
    return false;
  }
  multiply_by_real(vectors, rotation_, tridiagonal_vectors_);
  return true;
}

template <class T>
void HermitianEigen<T>::compute(const Matrix<T>& a) {
  const DenormalMode usual(false);
  check_finite(a, "syevd");
  const Index n = a.rows();
  values.resize(n);
  if (n > 0 && n <= kSmallOrder && compute_small(a)) return;
  vectors = a;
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
  const DenormalMode usual(false);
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
