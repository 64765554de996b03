test_that("random calls give a result with no NaN, or one of our errors", {
  log <- random_calls(1:200)
  expect_identical(log$faults, character())
  # The calls are fit often enough to get past the checks.
  central <- c("lima", "mark_cor", "envelope_test", "as_curve_set")
  expect_true(all(central %in% log$succeeded))
})

test_that("every export copes with an odd first argument, or none", {
  skip_on_cran()
  withr::local_seed(1)
  withr::local_pdf(NULL)
  log <- list2env(list(faults = character()))
  for (name in getNamespaceExports("limacomp")) {
    checked_call(name, list(), log)
    for (i in 1:3) checked_call(name, list(odd_value()), log)
  }
  expect_identical(log$faults, character())
})
