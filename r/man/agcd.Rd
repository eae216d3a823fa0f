\name{agcd}
\alias{agcd}
\alias{fitted.slra_agcd}
\alias{print.slra_agcd}
\title{Approximate Greatest Common Divisor of Polynomials}
\description{
  Finds the common divisor of polynomials whose coefficients are inexact. With neither
  \code{degree} nor \code{tol}, it allows for rounding errors alone.
}
\usage{
agcd(polynomials, degree = NULL, ..., tol = NULL, weights = NULL,
     keep_degree = FALSE)
}
\arguments{
  \item{polynomials}{a list of two or more vectors of coefficients, real or complex, in increasing
    order as for \code{\link{polyroot}}. \code{NA} is a missing coefficient.}
  \item{degree}{find the nearest polynomials with a divisor of this degree or, for real data and an
    odd degree, of the next if that is nearer.}
  \item{\dots}{options by name:
    \describe{
      \item{\code{norm}}{\code{"absolute"}, \code{"relative"} or \code{"envelope"}. These are the
        defaults with \code{degree}, with \code{tol} and with neither.}
      \item{\code{exact_degree}}{\code{TRUE} never returns a higher degree.}
      \item{\code{form}, \code{start}}{what the optimizer varies, and the kind of start.}
      \item{\code{starts}, \code{maxiter}, \code{threads}, \code{max_memory}}{limits of the search.}
    }}
  \item{tol}{find the highest degree within this distance.}
  \item{weights}{a list with \code{NULL}, one weight, or one for each coefficient, for each
    polynomial. 0 is missing and \code{Inf} is fixed.}
  \item{keep_degree}{\code{TRUE} keeps vanishing leading coefficients, as roots at infinity.}
}
\value{
  A list of the class \code{"slra_agcd"}, with methods for \code{print} and \code{fitted}. It holds
  \item{divisor, degree}{the monic divisor, and its degree.}
  \item{quotients, nearest}{lists; each of \code{nearest} is its quotient times the divisor.}
  \item{distance}{from the polynomials to \code{nearest}, not squared.}
  \item{lower_bound}{no polynomials with such a divisor are nearer than this.}
  \item{proven}{if no degree was given, whether the bound rules out every higher one.}
  \item{rival}{only if the data allow another degree, which also gives a warning.}
  \item{status, message, iter, time}{as for \code{\link{slra}}.}
}
\examples{
found <- agcd(list(c(-6, 11, -6, 1), c(6.001, -5, 1)), tol = 1e-3)
found
polyroot(found$divisor)
}
