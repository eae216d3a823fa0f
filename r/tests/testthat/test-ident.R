plant <- function(u) c(filter(u, c(1.2, -0.6), "recursive"))

test_that("the data choose the order, and the model predicts new data", {
  set.seed(1)
  u <- rnorm(300)
  model <- ident(u, plant(u) + 5 + rnorm(300, sd = 0.01), trend = 0)
  expect_equal(model$order, 2)
  expect_equal(sort(model$poles), sort(polyroot(c(0.6, -1.2, 1))), tolerance = 1e-2)
  expect_identical(model$trajectory[, 1], u)
  other <- rnorm(50)
  expect_equal(predict(model, other), plant(other) + 5, tolerance = 1e-2)
  expect_equal(predict(model, u, model$initial_state), fitted(model))
  expect_output(print(model), "Order 2; fit 99.*held out")
})

test_that("order 0 is regression, or total least squares if the input is noisy", {
  slope <- coef(lm(dist ~ speed - 1, cars))[[1]]
  expect_equal(c(suppressWarnings(ident(cars$speed, cars$dist, 0))$d), slope)
  normal <- svd(cars)$v[, 2]
  model <- suppressWarnings(ident(cars$speed, cars$dist, 0, noisy_inputs = TRUE))
  expect_equal(c(model$d), -normal[1] / normal[2], tolerance = 1e-6)
})

test_that("time series keep their times, and NA is a gap", {
  set.seed(1)
  u <- ts(rnorm(100), start = 3, frequency = 10)
  y <- ts(plant(u), start = 3, frequency = 10)
  model <- ident(u, replace(y, 40, NA), 2, initial = "rest")
  expect_equal(fitted(model), y)
  expect_equal(predict(model, u), y)
  expect_equal(model$modes$decay, -10 * log(sqrt(0.6)))
  expect_equal(model$initial_state, c(0, 0))
  expect_identical(which(is.na(residuals(model))), 40L)
  pdf(NULL)
  on.exit(dev.off())
  dev.control("enable")
  plot(model)
  expect_gt(length(recordPlot()[[1]]), 5)
})

test_that("a system may have no inputs", {
  model <- ident(NULL, 0.8^(0:19), 1)
  expect_equal(predict(model, 25, model$initial_state), 0.8^(0:24))
})

test_that("data that cannot determine the model give a warning", {
  expect_warning(ident(rep(1, 50), 1 - 0.5^(0:49), 1), "initial = \"rest\"", class = "slra_warning")
})

test_that("bad input is named", {
  expect_error(ident(1:9, 1:8), "u has 9 samples, but y has 8")
  expect_error(ident(ts(1:9), ts(1:9, start = 2)), "same times")
  expect_error(ident(1:9, 1:9, -1), "order must hold whole numbers")
  expect_error(ident(1:9, 1:9, 1, weights = 1:3), "^weights must have")
  expect_error(ident(1:9, 1:9, 1, band = 1:2), "no option 'band'")
})
