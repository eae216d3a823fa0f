from_roots <- function(roots) Reduce(function(p, z) c(0, p) - z * c(p, 0), roots, 1)

test_that("exact polynomials give their divisor, whatever zeros lead them", {
  found <- agcd(list(p = c(from_roots(1:3), 0), q = c(from_roots(2:5), 0, 0)))
  expect_equal(found$divisor, from_roots(2:3))
  expect_equal(found$quotients, list(p = from_roots(1), q = from_roots(4:5)))
  expect_output(print(found), "Degree 2")
  expect_equal(agcd(list(c(-1, 1, 0), c(-2, 1, 0)), keep_degree = TRUE)$degree, 1)
})

test_that("the distance to a common root is the least that optimize finds", {
  p <- from_roots(c(1, 4))
  q <- from_roots(c(1.1, -3))
  at <- function(z) sqrt((sum(p * z^(0:2))^2 + sum(q * z^(0:2))^2) / sum(z^(2 * 0:2)))
  expect_equal(agcd(list(p, q), 1)$distance, optimize(at, c(0.5, 2), tol = 1e-10)$objective)
  expect_equal(agcd(list(p, q), tol = 0.1)$degree, 1)
  expect_equal(agcd(list(p, q), tol = 1e-4)$degree, 0)
  expect_identical(fitted(agcd(list(p, q), 1, weights = list(Inf, NULL)))[[1]], p)
})

test_that("bad input is named", {
  expect_error(agcd(1:3), "must be a list")
  expect_error(agcd(list(1:3)), "polynomials must hold from 2")
  expect_error(agcd(list(1:3, 1:3), 5), "degree must be from 0 to 2")
  expect_error(agcd(list(1:3, 1:3), tol = -1), "tol must be one number")
  expect_error(agcd(list(1:3, 1:3), 1, tol = 1), "cannot both be given")
  expect_error(agcd(list(1:3, 1:3), weights = list(1)), "an element for each polynomial")
})
