test_that("one column for each row gives the truncated SVD", {
  set.seed(1)
  a <- matrix(rnorm(30), 10)
  parts <- svd(a)
  found <- slra(a, list(m = c(1, 1, 1), n = 10), 2)
  expect_equal(found$ph, c(parts$u[, 1:2] %*% (parts$d[1:2] * t(parts$v[, 1:2]))), tolerance = 1e-6)
  expect_equal(found$info$fmin, parts$d[3]^2)
  expect_equal(c(found$info$Rh), -parts$v[, 3] / parts$v[3, 3], tolerance = 1e-6)
  expect_identical(dim(found$info$Vh), c(2L, 2L))
  expect_true(all(c("iter", "time") %in% names(found$info)))
})

test_that("exact columns, chosen by phi and w, give the regression of lm", {
  found <- slra(cars, list(m = c(1, 1), phi = diag(c(2, 1)), w = c(Inf, 1)))
  regression <- lm(dist ~ speed - 1, cars)
  expect_equal(2 * found$info$Rh[1], unname(coef(regression)), tolerance = 1e-6)
  expect_equal(found$info$fmin, deviance(regression))
})

test_that("NA is a gap, also in complex data", {
  expect_equal(slra(c(1L, 2L, NA, 8L, 16L), list(m = 2))$ph, 2^(0:4))
  expect_equal(slra(c(1, 1i, NA, -1i, 1), list(m = 2))$ph, 1i^(0:4))
})

test_that("the options and the flags are the original's", {
  found <- slra(c(1, 2, 3), list(m = 2), 1, list(Rini = c(1, -1), maxiter = 0))
  expect_equal(found$ph, c(2, 2, 2))
  found <- slra(c(1, 2, 3), list(m = 2), compute.ph = FALSE, compute.Rh = FALSE)
  expect_null(found$ph)
  expect_null(found$info$Rh)
  expect_message(slra(c(1, 2, 3), list(m = 2), opt = list(disp = "final")), "Converged")
})

test_that("bad input is named", {
  expect_error(slra(1:9, list(n = 2)), "element m")
  expect_error(slra(1:9, list(m = 2, W = 1)), "has 'W'")
  expect_error(slra(1:9, list(m = 2.5)), "s\\$m must hold whole numbers")
  expect_error(slra(1:9, list(m = 2), 2), "rank r must be from 0 to 1")
  expect_error(slra(letters, list(m = 2)), "p must hold numbers, but is character")
  expect_error(slra(c(1, Inf, 3), list(m = 2)), "entry 2 is infinite")
  expect_error(slra(1:9, list(m = 2), 1, list(maxitr = 1)), "nearest is 'maxiter'")
  expect_error(slra(1:9, list(m = 2), 1, list(5)), "must have a name")
})

test_that("the package has the library's version", {
  expect_identical(as.character(packageVersion("slra")), .Call(C_version))
})
