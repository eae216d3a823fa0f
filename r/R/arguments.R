# What callers pass, as the arrays, sizes and options that the library takes.

fail <- function(...) stop(..., call. = FALSE)

check_numbers <- function(x, name) {
  if (!(is.numeric(x) || is.logical(x) || is.complex(x))) {
    fail(name, " must hold numbers, but is ", if (is.matrix(x)) typeof(x) else class(x)[1])
  }
  if (length(dim(x)) > 2) fail(name, " must be a vector or a matrix")
  if (length(x) == 0) fail(name, " must not be empty")
}

# A plain vector or matrix, of doubles or of complex numbers.
numbers <- function(x, name, optional = FALSE) {
  if (is.null(x) && optional) return(NULL)
  if (is.data.frame(x)) x <- as.matrix(x)
  check_numbers(x, name)
  values <- if (is.complex(x)) as.complex(x) else as.double(x)
  if (is.matrix(x)) matrix(values, nrow(x), dimnames = list(NULL, colnames(x))) else values
}

sizes <- function(x, name) {
  if (is.null(x)) return(NULL)
  is_valid <- is.numeric(x) && length(x) > 0 && !anyNA(x) && all(x >= 0 & x < 2^53 & x == round(x))
  if (!is_valid) fail(name, " must hold whole numbers, 0 or more")
  as.double(x)
}

size <- function(x, name) {
  if (length(x) > 1) fail(name, " must be one number")
  sizes(x, name)
}

flag <- function(x, name) {
  if (!(length(x) == 1 && x %in% 0:1)) fail(name, " must be TRUE or FALSE")
  x == 1
}

# The time between samples: the one given, or that of the first time series, or NULL.
step_of <- function(dt, ...) {
  series <- Filter(stats::is.ts, list(...))
  if (is.null(dt)) return(if (length(series) > 0) stats::deltat(series[[1]]))
  if (!(is.numeric(dt) && length(dt) == 1 && isTRUE(dt > 0))) fail("dt must be one number above 0")
  as.double(dt)
}

# Dates count in days, and date-times in seconds.
times_of <- function(t) {
  numbers(if (inherits(t, c("Date", "POSIXt"))) as.numeric(t) else t, "t", optional = TRUE)
}

search_options <- c("starts", "maxiter", "threads", "max_memory", "instruction_set")

# The library would pass over an option that belongs to another function.
own_options <- function(given, known, others) {
  if (length(given) > 0 && (is.null(names(given)) || !all(nzchar(names(given))))) {
    fail("each option must have a name")
  }
  known <- c(known, search_options)
  for (name in setdiff(names(given), known)) {
    all <- c(known, setdiff(others, "..."))
    fail("there is no option '", name, "'; the nearest is '",
         all[which.min(utils::adist(name, all))], "'")
  }
  given
}

library_options <- function(given) {
  given <- Filter(Negate(is.null), given)
  if (is.logical(given[["trend"]])) fail("trend must be a degree: 0 for an offset, or -1 for none")
  Map(function(value, name) {
    if (is.character(value) && length(value) == 1) value else numbers(value, name)
  }, given, names(given))
}

# Values of the model, in the form of the data: a vector, a matrix, a data frame or a time series.
like <- function(values, data) {
  colnames(values) <- colnames(data)
  if (is.data.frame(data)) return(data.frame(values, check.names = FALSE))
  if (!is.matrix(data)) values <- drop(values)
  if (!stats::is.ts(data) || NROW(values) != NROW(data)) return(values)
  stats::ts(values, start = stats::tsp(data)[1], frequency = stats::frequency(data))
}
