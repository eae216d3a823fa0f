test_that("a decay with an offset agrees with nls, and so do its errors", {
  set.seed(1)
  t <- sort(c(0, runif(199)))
  y <- 2 * exp(-5 * t) + 0.3 + rnorm(200, sd = 0.01)
  fit <- slra_modes(y, 1, t = t, trend = 0)
  peer <- nls(y ~ a * exp(-k * t) + b, start = list(a = 2, k = 5, b = 0.3))
  expect_equal(fit$modes$decay[2], coef(peer)[["k"]], tolerance = 1e-5)
  expect_equal(fit$modes$decay_error[2] / sqrt(vcov(peer)["k", "k"]), 1, tolerance = 0.1)
  expect_equal(fit$cost, deviance(peer))
  expect_equal(predict(fit, t = 2:3), c(predict(peer, list(t = 2:3))), tolerance = 1e-5)
  expect_error(predict(fit, n.ahead = 1), "evenly spaced")
})

test_that("a time series gives the unit of time, and gets time series back", {
  wave <- function(t) exp(-0.1 * (t - 2000)) * cos(2 * pi * t)
  y <- ts(wave(2000 + 0:59 / 12), start = 2000, frequency = 12)
  y[7] <- NA
  fit <- slra_modes(y)
  expect_equal(unlist(fit$modes[c("frequency", "decay")]), c(frequency = 1, decay = 0.1))
  expect_equal(fitted(fit), wave(time(y)))
  expect_identical(which(is.na(residuals(fit))), 7L)
  expect_equal(predict(fit, n.ahead = 3), ts(wave(2005 + 0:2 / 12), start = 2005, frequency = 12))
  expect_equal(predict(fit, t = 2010.25), wave(2010.25))
})

test_that("the columns of a data frame are channels, and dates count in days", {
  days <- as.Date("2020-01-01") + 0:29
  y <- data.frame(near = 3 * 0.9^(0:29), far = 0.9^(0:29))
  fit <- slra_modes(y, 1, t = days)
  expect_equal(fitted(fit), y)
  expect_equal(as.data.frame(fit)[c("decay", "channel", "amplitude")],
               data.frame(decay = -log(0.9), channel = c("near", "far"), amplitude = c(3, 1)))
  expect_equal(predict(fit, t = as.Date("2020-02-10")), cbind(near = 3 * 0.9^40, far = 0.9^40))
})

test_that("complex data have signed frequencies", {
  fit <- slra_modes(exp(-2i * pi * 0.1 * 0:19), 1)
  expect_equal(fit$modes$frequency, -0.1)
  expect_equal(predict(fit, t = 2.5), -1i)
})

test_that("noise has no modes", {
  set.seed(1)
  fit <- slra_modes(rnorm(200))
  expect_identical(nrow(as.data.frame(fit)), 0L)
  expect_identical(predict(fit, t = 1:2), c(0, 0))
})

test_that("a fit prints and plots", {
  fit <- slra_modes(co2, 2, trend = 2, poles = "undamped")
  expect_output(print(fit), "frequency.*\n +1\\.000.*Rank 2")
  pdf(NULL)
  on.exit(dev.off())
  dev.control("enable")
  plot(fit)
  expect_gt(length(recordPlot()[[1]]), 10)
  expect_identical(par("mfrow"), c(1L, 1L))
})

test_that("bad input is named in R's words", {
  expect_error(slra_modes(1:9, 1, trnd = 0), "nearest is 'trend'")
  expect_error(slra_modes(1:9, 1, weight = 1), "nearest is 'weights'")
  expect_error(slra_modes(1:9, 1, weights = 1:4), "^weights must have")
  expect_error(slra_modes(1:9, 1, dt = 0), "dt must be one number above 0")
  expect_error(slra_modes(1:9, 1, trend = FALSE), "trend must be a degree")
  expect_error(slra_modes(1:9, 1:2), "rank must be one number")
  expect_error(slra_modes(iris, 1), "y must hold numbers")
  expect_error(slra_modes(factor(1:9), 1), "is factor")
  expect_error(predict(slra_modes(2^(1:9), 1), newdata = 1), "t or n.ahead")
})

test_that("an interrupt ends a long search, and R goes on", {
  set.seed(1)
  y <- rnorm(20000)
  system(sprintf("(sleep 0.3; kill -INT %d)", Sys.getpid()), wait = FALSE)
  outcome <- tryCatch(slra(y, list(m = 31), opt = list(starts = 1e6, threads = 1)),
                      interrupt = function(condition) "interrupted")
  expect_identical(outcome, "interrupted")
  expect_equal(slra_modes(0.5^(0:9), 1)$modes$decay, log(2))
})
