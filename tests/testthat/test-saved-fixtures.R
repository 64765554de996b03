# Each fixture was saved by the release that introduced its format.

for (file in list.files(test_path("fixtures", "saved"), full.names = TRUE)) {
  saved <- readRDS(file)
  for (name in names(saved)) {
    old <- saved[[name]]

    test_that(paste("the", name, "results of", basename(file), "open whole"), {
      expect_identical(as.array(old$curves), old$array)
      expect_identical(as.data.frame(old$test)[names(old$table)], old$table)
      expect_identical(significant_ranges(old$test), old$ranges)
      expect_equal(
        as_global_envelope(old$test, old$point), old$envelope,
        ignore_attr = c("labels", "method")
      )
      expect_output(print(old$curves), "points")
      expect_output(print(old$test), "permutations|simulations")
      expect_s3_class(ggplot2::ggplot_build(plot(old$test))$data[[1]],
                      "data.frame")
    })

    if (!is.null(old$groups)) {
      test_that(paste("the comparison of", basename(file), "opens and runs"), {
        kept <- old$groups
        expect_identical(as.array(old$curves, by = "sample"), kept$array)
        expect_identical(as.data.frame(kept$comparison), kept$table)
        expect_identical(significant_ranges(kept$comparison), kept$ranges)
        again <- suppressMessages(do.call(
          compare_groups, c(list(old$curves), kept$options, min_points = 0)
        ))
        # Format 2 counted "B:A" again in the adjustment.
        same <- setdiff(names(kept$table), "p_adjusted")
        expect_equal(as.data.frame(again)[same], kept$table[same])
      })
    }

    test_that(paste("the", name, "results of", basename(file), "run again"), {
      expect_equal(
        as_curve_set(old$test, old$point), old$curve_set, tolerance = 1e-10
      )
      again <- do.call(envelope_test, c(list(old$curves), old$options))
      again <- as.data.frame(again)
      exact <- setdiff(names(old$table), "z")
      expect_equal(again[exact], old$table[exact], tolerance = 1e-14)
      expect_equal(again$z, old$table$z %||% again$z, tolerance = 1e-10)
    })
  }
}

test_that("a saved screen opens whole, and runs again", {
  old <- readRDS(test_path("fixtures", "saved", "format-2.rds"))$local$screen
  expect_identical(as.data.frame(old$screen), old$table)
  expect_output(print(old$screen), "features")
  expect_s3_class(ggplot2::ggplotGrob(plot(old$screen)), "gtable")
  expect_warning(again <- do.call(mark_screen, old$options), "root_share")
  expect_equal(as.data.frame(again), old$table)
})

test_that("the current format has its fixture", {
  name <- sprintf("format-%d.rds", saved_format)
  expect_true(file.exists(test_path("fixtures", "saved", name)))
})

test_that("a test of format 1 has no z, but its curves can get one", {
  old <- readRDS(test_path("fixtures", "saved", "format-1.rds"))$local
  table <- as.data.frame(old$test)
  expect_true(all(is.na(table[c("z", "r_peak", "leading")])))
  expect_identical(table$nsim, c(19L, 99L)[old$test$stage])
  expect_false(any(table$bound))
  again <- envelope_test(old$curves, "auto", null = "stationary", seed = 1)
  expect_false(anyNA(as.data.frame(again)$z))
  for (null in list(identity, stationary(independent = TRUE))) {
    expect_refusal(envelope_test(old$curves, null = null), "curves again")
  }
  expect_refusal(
    envelope_test(old$curves, strata = similar_totals()), "computed again"
  )
})
