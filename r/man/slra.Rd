\name{slra}
\alias{slra}
\title{Nearest Data Whose Mosaic Hankel Matrix Has Low Rank}
\description{
  Minimizes \code{sum(w * Mod(p - ph)^2)} subject to the rank of the structured matrix
  \eqn{S(ph)} being at most \code{r}. The minimum is local: the best of several starts.
  The call is that of the original package of Ivan Markovsky and Konstantin Usevich.
}
\usage{
slra(p, s, r = NULL, opt = list(), compute.ph = TRUE, compute.Rh = TRUE)
}
\arguments{
  \item{p}{real or complex data, read column by column. \code{NA} is a missing value.}
  \item{s}{a list that describes the matrix:
    \describe{
      \item{\code{m}, \code{n}}{the heights of the block rows and the widths of the block columns.
        Block \eqn{(i, j)} is the Hankel matrix of its own \code{m[i] + n[j] - 1} entries of
        \code{p}, which holds the blocks (1, 1), (2, 1), \dots, (1, 2), \dots.
        Without \code{n} there is one block column.}
      \item{\code{phi}}{a matrix of full row rank that multiplies the mosaic from the left.}
      \item{\code{w}}{one weight for each block row, block or entry of \code{p}, or a positive
        semidefinite matrix. 0 is missing and \code{Inf} is fixed.}
    }}
  \item{r}{the rank; by default one less than the rows of the matrix.}
  \item{opt}{a list of the library's options, such as \code{Rini} (a kernel to start from),
    \code{psi}, \code{maxiter}, \code{starts}, \code{method}, \code{poles} and \code{disp}.}
  \item{compute.ph}{whether to return \code{ph}.}
  \item{compute.Rh}{whether to return \code{Rh} and \code{Vh}.}
}
\value{
  A list with the approximation \code{ph} and the list \code{info}, which has
  \item{Rh}{the kernel \eqn{[X, -I]}, whose product with \eqn{S(ph)} is zero.}
  \item{Vh}{the inverse of \eqn{J'J} for the entries of \eqn{X}.}
  \item{fmin}{the cost, a squared distance.}
  \item{iter, time}{the iterations of the start that won, and the seconds of the call.}
  \item{poles}{for one block row, the \eqn{z} such that \code{ph} is a sum of terms \eqn{z^t}.}
  \item{status, message}{how the search ended, as a phrase and as a sentence. The status
    \code{"inaccurate"} also gives a warning, of the class \code{"slra_warning"}.}
}
\seealso{\code{\link{slra_modes}}, \code{\link{ident}}, \code{\link{agcd}}}
\examples{
slra(c(1, 2, 4, NA, 16, 32), list(m = 2))$ph
}
