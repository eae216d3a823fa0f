library(testthat)
library(slra)

test_check("slra")
