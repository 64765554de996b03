library(testthat)
library(limacomp)

test_check("limacomp")
