# Approximate common divisors. Coefficients are in increasing order, as for polyroot.

agcd_words <- c(P = "polynomials", w = "weights", "the degree d" = "the degree", "NaN" = "NA")
agcd_options <- c("norm", "form", "start", "exact_degree")

agcd <- function(polynomials, degree = NULL, ..., tol = NULL, weights = NULL, keep_degree = FALSE) {
  options <- own_options(list(...), agcd_options, names(formals()))
  options$drop_zeros <- !flag(keep_degree, "keep_degree")
  if (!is.list(polynomials)) fail("polynomials must be a list of two or more vectors")
  if (!is.null(weights) && !(is.list(weights) && length(weights) == length(polynomials))) {
    fail("weights must be a list with an element for each polynomial")
  }
  check_tolerance(tol, degree)
  found <- from_library(.Call(C_agcd, list(
    polynomials = lapply(polynomials, numbers, "each polynomial"),
    weights = lapply(weights, numbers, "weights", optional = TRUE),
    degree = size(degree, "degree"), tol = tol, options = library_options(options)
  )), agcd_words)
  for (name in c("quotients", "nearest")) {
    found[[name]] <- stats::setNames(lapply(found[[name]], c), names(polynomials))
  }
  found$proven <- found$proven != 0
  structure(found, class = "slra_agcd")
}

check_tolerance <- function(tol, degree) {
  if (is.null(tol)) return()
  if (!(is.numeric(tol) && isTRUE(tol >= 0))) fail("tol must be one number, 0 or more")
  if (!is.null(degree)) fail("degree and tol cannot both be given: tol is for finding the degree")
}

print.slra_agcd <- function(x, ...) {
  print(x$divisor, ...)
  cat(sprintf("Degree %d, distance %.3g. %s\n", x$degree, x$distance, x$message))
  invisible(x)
}

fitted.slra_agcd <- function(object, ...) object$nearest
