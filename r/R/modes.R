# Frequencies, decays and amplitudes of a signal.

modes_words <- c("the rank r" = "the rank", r = "rank", v = "weights", "NaN" = "NA")
modes_options <- c(
  "poles", "trend", "known", "band", "max_frequency", "noise", "noise_covariance", "ambient"
)

slra_modes <- function(y, rank = NULL, ..., dt = NULL, t = NULL, weights = NULL) {
  options <- own_options(list(...), modes_options, names(formals()))
  values <- as.matrix(numbers(y, "y"))
  if (nrow(values) == 1 && ncol(values) > 1) fail("y must have a row for each sample, but has one")
  times <- times_of(t)
  options$dt <- step_of(dt, if (is.null(t)) y)
  fit <- from_library(.Call(C_modes, list(
    y = values, t = times, weights = numbers(weights, "weights", optional = TRUE),
    rank = size(rank, "rank"), options = library_options(options)
  )), modes_words)

  if (is.null(t)) {
    if (stats::is.ts(y) && is.null(dt)) fit$origin <- stats::tsp(y)[1]
    fit$dt <- c(options[["dt"]], 1)[1]
    times <- fit$origin + fit$dt * (seq_len(nrow(values)) - 1)
  }
  for (name in c("amplitude", "amplitude_error", "phase", "phase_error")) {
    colnames(fit[[name]]) <- colnames(values)
  }
  fit <- with_modes(fit, c(
    "frequency", "frequency_error", "decay", "decay_error", "damping", "power", "strength",
    "significance"
  ))
  structure(c(fit, list(times = c(times), y = y)), class = "slra_modes")
}

is_ambient <- function(fit) length(fit$correlations) > 0

print.slra_modes <- function(x, ...) {
  cat(x$text, sprintf("Rank %d, noise %.3g. %s\n", x$rank, x$noise, x$message), sep = "")
  invisible(x)
}

as.data.frame.slra_modes <- function(x, ...) {
  channels <- ncol(x$amplitude)
  rows <- rep(seq_len(nrow(x$modes)), each = channels)
  labels <- if (is.null(colnames(x$amplitude))) seq_len(channels) else colnames(x$amplitude)
  sizes <- lapply(x[c("amplitude", "amplitude_error", "phase", "phase_error")], function(m) c(t(m)))
  channel <- rep(labels, nrow(x$modes))
  frame <- data.frame(x$modes[rows, ], channel, sizes, row.names = NULL)
  frame[names(frame) != "channel" | channels > 1]
}

fitted.slra_modes <- function(object, ...) {
  if (is_ambient(object)) object$fitted else like(object$fitted, object$y)
}

residuals.slra_modes <- function(object, ...) {
  if (is_ambient(object)) return(object$correlations - object$fitted)
  like(as.matrix(numbers(object$y, "y")) - object$fitted, object$y)
}

predict.slra_modes <- function(object, t = NULL,
                               n.ahead = NULL, ...) { # nolint: object_name_linter.
  if (...length() > 0) fail("predict takes t or n.ahead, and no other argument")
  if (is.null(n.ahead)) {
    values <- synthesized(object, if (is.null(t)) object$times else times_of(t))
    return(like(values, if (is.null(t)) object$y else numbers(object$y, "y")))
  }
  if (!is.null(t)) fail("t and n.ahead cannot both be given")
  if (is.null(object[["dt"]])) fail("n.ahead needs evenly spaced samples; give t instead")
  times <- max(object$times) + object$dt * seq_len(size(n.ahead, "n.ahead"))
  values <- like(synthesized(object, times), numbers(object$y, "y"))
  stats::ts(values, start = times[1], deltat = object$dt)
}

synthesized <- function(fit, times) {
  if (nrow(fit$modes) == 0) return(matrix(0, length(times), ncol(fit$amplitude)))
  from_library(.Call(C_synthesize, c(
    fit$modes, fit[c("amplitude", "phase")],
    list(is_complex = is.complex(fit$fitted), t = c(times) - fit$origin)
  )))$y
}

plot.slra_modes <- function(x, ...) {
  old <- graphics::par(mfrow = c(2, 1), mar = c(4, 4, 1, 1))
  on.exit(graphics::par(old))
  if (is_ambient(x)) {
    plot_fit(seq_len(nrow(x$fitted)), x$correlations, x$fitted, "lag", "correlation", ...)
  } else {
    plot_fit(x$times, as.matrix(numbers(x$y, "y")), x$fitted, "time", "y", ...)
  }
  if (length(x$stabilization) > 0) {
    plot(x$stabilization[, 2:1, drop = FALSE], pch = 20, col = "grey60", xlab = "frequency",
         ylab = "rank")
    graphics::points(x$modes$frequency, rep(x$rank, nrow(x$modes)), col = "blue3")
  } else if (nrow(x$modes) > 0) {
    plot(x$modes[c("frequency", "decay")], pch = 19, col = "blue3")
  }
  invisible(x)
}

plot_fit <- function(times, data, fit, xlab, ylab, ...) {
  rows <- order(times)
  shown <- seq_len(min(ncol(data), 4))
  graphics::matplot(times, Re(data[, shown]), pch = 20, col = "grey60",
                    xlab = xlab, ylab = ylab, ...)
  graphics::matlines(times[rows], Re(fit[rows, shown]), lty = 1, col = "blue3")
}
