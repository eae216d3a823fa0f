# A linear system from its inputs and outputs.

ident_words <- c(
  "wini = 0" = "initial = \"rest\"", wini = "initial", v = "weights", w = "cbind(u, y)",
  "NaN" = "NA"
)
ident_options <- c("trend", "delay", "feedthrough", "poles", "noise")

ident <- function(u, y, order = NULL, ..., dt = NULL, noisy_inputs = FALSE,
                  initial = c("free", "rest", "steady"), weights = NULL) {
  options <- own_options(list(...), ident_options, names(formals()))
  initial <- match.arg(initial)
  w <- side_by_side(u, y)
  inputs <- ncol(w) - NCOL(y)
  if (inputs == 0 && initial != "free") fail("initial = '", initial, "' needs a model with inputs")
  options <- c(options, list(
    n = size(order, "order"), dt = step_of(dt, y, u), covariance = TRUE,
    exact_variables = if (!flag(noisy_inputs, "noisy_inputs")) seq_len(ncol(w)) <= inputs,
    initial = if (initial == "steady") initial
  ))
  model <- from_library(.Call(C_ident, list(
    w = w, inputs = as.double(inputs), weights = numbers(weights, "weights", optional = TRUE),
    before = if (initial == "rest") 0, options = library_options(options)
  )), ident_words)
  model <- with_modes(model, c(
    "frequency", "frequency_error", "decay", "decay_error", "damping", "damping_error"
  ))
  structure(c(model, list(dt = c(options[["dt"]], 1)[1], y = y)), class = "slra_ident")
}

side_by_side <- function(u, y) {
  if (!is.null(u) && NROW(u) != NROW(y)) fail("u has ", NROW(u), " samples, but y has ", NROW(y))
  if (stats::is.ts(u) && stats::is.ts(y) && !isTRUE(all.equal(stats::tsp(u), stats::tsp(y)))) {
    fail("u and y must have the same times")
  }
  cbind(numbers(u, "u", optional = TRUE), numbers(y, "y"))
}

outputs_of <- function(model) {
  model$trajectory[, ncol(model$d) + seq_len(nrow(model$d)), drop = FALSE]
}

print.slra_ident <- function(x, ...) {
  percentages <- function(values) toString(sprintf("%.1f%%", values))
  if (nrow(x$modes) > 0) print(x$modes, digits = 4, row.names = FALSE)
  cat("Order ", x$order, if (any(x$delay > 0)) c("; delay ", toString(x$delay)),
      "; fit ", percentages(x$fit),
      if (length(x$validation) > 0) c("; on samples held out ", percentages(x$validation)),
      ". ", x$message, "\n", sep = "")
  writeLines(setdiff(x$warnings, x$message))
  invisible(x)
}

fitted.slra_ident <- function(object, ...) like(outputs_of(object), object$y)

residuals.slra_ident <- function(object, ...) {
  like(as.matrix(numbers(object$y, "y")) - outputs_of(object), object$y)
}

predict.slra_ident <- function(object, u = NULL, x0 = NULL, ...) {
  if (...length() > 0) fail("predict takes u and x0, and no other argument")
  if (is.null(u)) return(fitted(object))
  inputs <- if (ncol(object$d) == 0) matrix(0, size(u, "u"), 0) else numbers(u, "u")
  y <- from_library(.Call(C_simulate, c(
    object[c("a", "b", "c", "d")], list(u = inputs, x0 = if (length(x0) > 0) numbers(x0, "x0"))
  )))$y
  if (length(object$offset) > 0) y <- sweep(y, 2, object$offset, "+")
  y <- like(y, numbers(object$y, "y"))
  if (!stats::is.ts(u)) return(y)
  stats::ts(y, start = stats::tsp(u)[1], frequency = stats::frequency(u))
}

plot.slra_ident <- function(x, ...) {
  y <- as.matrix(numbers(x$y, "y"))
  shown <- seq_len(min(ncol(y), 4))
  old <- graphics::par(mfrow = c(length(shown), 1), mar = c(4, 4, 1, 1))
  on.exit(graphics::par(old))
  times <- if (stats::is.ts(x$y)) c(stats::time(x$y)) else x$dt * (seq_len(nrow(y)) - 1)
  labels <- if (is.null(colnames(y))) paste("output", shown) else colnames(y)
  for (k in shown) {
    plot_fit(times, y[, k, drop = FALSE], outputs_of(x)[, k, drop = FALSE], "time", labels[k], ...)
  }
  invisible(x)
}
