odd_test <- quick_test(odd_curves())

test_that("arguments that are wrong or idle are errors", {
  X <- odd_pattern()[-2]
  refuses(plot(odd_test, rigns = 3), "Did you mean \"rings\"")
  refuses(autoplot(odd_test, "range"), "Did you mean \"ranges\"")
  refuses(plot(odd_test, parts = "50%"), "not among the components")
  refuses(plot(odd_test, rings = 2), "left out")
  refuses(plot(odd_test, "envelope"), "one row number")
  refuses(plot(odd_test, "map", point = 3), "no effect")
  refuses(plot(odd_test, point = 3, by_part = FALSE), "no effect")
  refuses(plot(quick_test(odd_curves(mark_gamma)), "map"), "has no points")
  refuses(plot(odd_curves(), pionts = 3), "Did you mean \"points\"")
  refuses(autoplot(odd_curves(mark_gamma), prats = "x"), "Did you mean")
  refuses(plot_marks(), "missing")
  refuses(plot_marks(X, odd_clr, bw = 1), "no effect")
  refuses(plot_marks(X, odd_clr, radius = -1), "above 0")
  refuses(plot_marks(X, functional(), "pies"), "one composition")
  refuses(plot_marks(street_pattern(), type = "pies"), "two or more parts")
})

test_that("autoplot() finds the methods from outside the package", {
  methods <- ls(asNamespace("ggplot2")[[".__S3MethodsTable__."]])
  classes <- c("test", "local", "global", "surface")
  expect_true(all(paste0("autoplot.limacomp_", classes) %in% methods))
})
