\name{ident}
\alias{ident}
\alias{fitted.slra_ident}
\alias{plot.slra_ident}
\alias{predict.slra_ident}
\alias{print.slra_ident}
\alias{residuals.slra_ident}
\title{Identify a Linear System from Its Inputs and Outputs}
\description{
  Fits the time-invariant model
  \preformatted{x[k + 1] = a x[k] + b u[k]
y[k]     = c x[k] + d u[k] + offset}
  It warns, with the class \code{"slra_warning"}, if the model is unstable, if feedback has biased
  it, or if the data cannot determine it.
}
\usage{
ident(u, y, order = NULL, ..., dt = NULL, noisy_inputs = FALSE,
      initial = c("free", "rest", "steady"), weights = NULL)

\method{predict}{slra_ident}(object, u = NULL, x0 = NULL, ...)
}
\arguments{
  \item{u, y}{the inputs and the outputs: vectors, or matrices, data frames or time series with a
    row for each sample. \code{NA} is a gap. For a system with no inputs, \code{u} is \code{NULL}
    in \code{ident} and the number of samples in \code{predict}.}
  \item{order}{the number of states. By default the model is the one that predicts new data best.}
  \item{\dots}{for \code{ident}, options by name:
    \describe{
      \item{\code{trend}}{0 fits a constant for each output.}
      \item{\code{delay}}{the samples of dead time of each input, or \code{"auto"}.}
      \item{\code{feedthrough}}{\code{FALSE} makes \code{d} zero.}
      \item{\code{poles}}{\code{"free"} or \code{"stable"}.}
      \item{\code{noise}}{\code{"coloured"} fits a model of the noise too. Use it against drift
        and, with \code{feedthrough = FALSE}, in a closed loop.}
      \item{\code{starts}, \code{maxiter}, \code{threads}, \code{max_memory}}{limits of the search.}
    }}
  \item{dt}{the time between samples; by default that of a time series, or 1.}
  \item{noisy_inputs}{whether the inputs have noise too.}
  \item{initial}{the state before the record: fitted, zero, or steady at the first input.}
  \item{weights}{one for each column or entry of \code{cbind(u, y)}.}
  \item{object}{a result of \code{ident}.}
  \item{x0}{the state from which \code{predict} simulates the model; by default zero.}
}
\value{
  A list of the class \code{"slra_ident"}. It has methods for \code{print}, \code{plot},
  \code{fitted}, \code{residuals} and \code{predict}, and holds
  \item{a, b, c, d, offset, dt}{the model.}
  \item{order, poles, delay}{the order and the poles leave out the states of the dead times.}
  \item{modes}{a data frame of \code{frequency}, \code{decay} and \code{damping}, with their
    standard errors.}
  \item{trajectory, initial_state, cost}{the model's nearest trajectory to \code{cbind(u, y)}, its
    first state, and its weighted squared distance.}
  \item{fit, validation}{the percentage of each output that the model explains; and, if the data
    chose the order, the same in simulating samples that were held out.}
  \item{orders_tried}{if the data chose the order, rows of order, cost and criterion.}
  \item{noise_filter}{the polynomial that whitens the noise.}
  \item{status, message, iter, time}{as for \code{\link{slra}}.}
}
\examples{
u <- rnorm(300)
y <- filter(u, c(1.2, -0.6), "recursive") + rnorm(300, sd = 0.1)
model <- ident(u, y, 2)
model
predict(model, u = c(1, 0, 0, 0))
}
