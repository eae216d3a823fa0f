\name{slra_modes}
\alias{slra_modes}
\alias{as.data.frame.slra_modes}
\alias{fitted.slra_modes}
\alias{plot.slra_modes}
\alias{predict.slra_modes}
\alias{print.slra_modes}
\alias{residuals.slra_modes}
\title{Frequencies, Decays and Amplitudes of a Signal}
\description{
  Fits a sum of damped oscillations and exponentials, with standard errors and with no start.
  With \code{s} the time since the first sample, each channel is the sum over the modes of
  \preformatted{amplitude * s^power * exp(-decay * s) * cos(2 * pi * frequency * s + phase)}
  For complex data, \code{exp(1i * ...)} takes the place of the cosine.
}
\usage{
slra_modes(y, rank = NULL, ..., dt = NULL, t = NULL, weights = NULL)

\method{predict}{slra_modes}(object, t = NULL, n.ahead = NULL, ...)
}
\arguments{
  \item{y}{a vector, or a matrix, data frame or time series with a column for each channel.
    The channels share the frequencies and decays. \code{NA} is a gap.}
  \item{rank}{the number of exponentials, of which a real oscillation takes two. By default the
    data choose it, together with a model of the noise.}
  \item{\dots}{for \code{slra_modes}, options by name:
    \describe{
      \item{\code{poles}}{\code{"free"}, \code{"stable"}, \code{"undamped"} or \code{"real"}.}
      \item{\code{trend}}{the degree of a polynomial that is fitted along; 0 is an offset.}
      \item{\code{known}}{exponents \code{-decay + 2i * pi * frequency} that are held fixed. Like
        the trend, they do not count in the rank.}
      \item{\code{band}}{two frequencies, between which the modes are fitted.}
      \item{\code{max_frequency}}{how high to look for frequencies.}
      \item{\code{noise}}{\code{"white"} is plain least squares, and \code{"coloured"} fits a model
        of the noise too. The default does that if no rank is given.}
      \item{\code{noise_covariance}}{that of the samples of a channel, if it is known.}
      \item{\code{ambient}}{\code{TRUE} says that \code{y} is a response to random forces. The
        modes are then fitted to its correlations.}
      \item{\code{starts}, \code{maxiter}, \code{threads}, \code{max_memory}}{limits of the search.}
    }}
  \item{dt}{the time between samples; by default that of a time series, or 1.}
  \item{t}{times, at any spacing. Dates count in days, and date-times in seconds.}
  \item{weights}{one for each sample, channel or entry of \code{y}.}
  \item{object}{a result of \code{slra_modes}.}
  \item{n.ahead}{in place of \code{t}, how many samples to forecast, as a time series.}
}
\value{
  A list of the class \code{"slra_modes"}. It has methods for \code{print}, \code{plot},
  \code{fitted}, \code{residuals}, \code{predict} and \code{as.data.frame}, and holds
  \item{modes}{a data frame of \code{frequency} and \code{decay}, with their standard errors,
    \code{damping}, \code{power}, \code{strength} (the root mean square over the data's) and
    \code{significance} (in standard deviations).}
  \item{amplitude, phase, amplitude_error, phase_error}{a row for each mode and a column for each
    channel.}
  \item{rank, cost}{the rank, and the weighted sum of squares of the residual.}
  \item{noise, noise_filter}{the standard deviation of a sample of weight 1, and the polynomial
    that whitens the noise.}
  \item{origin, times}{the time of the first sample, and of each.}
  \item{ranks_tried, stabilization}{if the data chose the rank: rows of rank, cost and criterion,
    and rows of rank, frequency and decay.}
  \item{status, message, iter, time}{as for \code{\link{slra}}.}
}
\examples{
fit <- slra_modes(co2, 4, trend = 2, poles = "undamped")
fit
predict(fit, n.ahead = 3)
plot(fit)
}
