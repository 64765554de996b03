# Each fixture was saved by the release that introduced its format.

for (file in list.files(test_path("fixtures", "saved"), full.names = TRUE)) {
  saved <- readRDS(file)
  for (name in names(saved)) {
    old <- saved[[name]]

    test_that(paste("the", name, "results of", basename(file), "open whole"), {
      expect_identical(as.array(old$curves), old$array)
      expect_identical(as.data.frame(old$test), old$table)
      expect_identical(significant_ranges(old$test), old$ranges)
      expect_equal(as_global_envelope(old$test, old$point), old$envelope)
      expect_output(print(old$curves), "points")
      expect_output(print(old$test), "permutations")
      expect_s3_class(ggplot2::ggplot_build(plot(old$test))$data[[1]],
                      "data.frame")
    })

    test_that(paste("the", name, "results of", basename(file), "run again"), {
      expect_equal(
        as_curve_set(old$test, old$point), old$curve_set, tolerance = 1e-10
      )
      again <- do.call(envelope_test, c(list(old$curves), old$options))
      expect_equal(as.data.frame(again), old$table, tolerance = 1e-14)
    })
  }
}

test_that("the current format has its fixture", {
  name <- sprintf("format-%d.rds", saved_format)
  expect_true(file.exists(test_path("fixtures", "saved", name)))
})
