# The function of the original package, whose names of arguments it keeps.

slra <- function(p, s, r = NULL, opt = list(),
                 compute.ph = TRUE, compute.Rh = TRUE) { # nolint: object_name_linter.
  if (!is.list(s) || is.null(s[["m"]])) fail("s must be a list with the element m")
  for (name in setdiff(names(s), c("m", "n", "phi", "w"))) {
    fail("s may have the elements m, n, phi and w, but has '", name, "'")
  }
  if (!is.list(opt)) fail("opt must be a list")
  opt <- own_options(opt, names(opt), NULL) # The library knows them all.
  wants_ph <- flag(compute.ph, "compute.ph")
  wants_kernel <- flag(compute.Rh, "compute.Rh")
  opt$covariance <- wants_kernel
  for (name in intersect(c("Rini", "psi", "R0"), names(opt))) opt[[name]] <- rbind(opt[[name]])

  found <- from_library(.Call(C_solve, list(
    p = numbers(p, "p"), m = sizes(s[["m"]], "s$m"), n = sizes(s[["n"]], "s$n"),
    phi = numbers(rbind(s[["phi"]]), "s$phi", optional = TRUE),
    w = numbers(s[["w"]], "s$w", optional = TRUE), r = size(r, "r"),
    options = library_options(opt)
  )))
  announce(found, opt[["disp"]], wants_kernel)
  fields <- c(if (wants_kernel) c("Rh", "Vh"), "fmin", "iter", "time", "poles", "status", "message")
  list(ph = if (wants_ph) found$ph, info = found[fields])
}

announce <- function(found, level, wants_kernel) {
  shown <- c("final", "iter", if (found$status != "converged") "notify")
  if (isTRUE(tolower(level) %in% shown)) message(found$message)
  if (wants_kernel && found$kernel_rounded != 0) {
    warning(warningCondition(class = "slra_warning", paste(
      "the fit is valid, but double precision cannot hold its kernel:",
      "info$Rh is rounded, and does not give the fit. Use info$poles."
    )))
  }
}
