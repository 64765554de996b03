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
      text <- toString(page_text(plot(old$test)))
      expect_match(text, "significant|p (=|<=|\u2264)")
    })

    if (!is.null(old$groups)) {
      test_that(paste("the comparison of", basename(file), "opens and runs"), {
        kept <- old$groups
        expect_identical(as.array(old$curves, by = "sample"), kept$array)
        expect_identical(as.data.frame(kept$comparison), kept$table)
        expect_identical(significant_ranges(kept$comparison), kept$ranges)
        options <- utils::modifyList(kept$options, list(min_points = 0))
        again <- suppressMessages(
          do.call(compare_groups, c(list(old$curves), options))
        )
        same <- names(kept$table)
        # Format 2 counted "B:A" again in the adjustment.
        if (endsWith(file, "-2.rds")) same <- setdiff(same, "p_adjusted")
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

saved_in <- function(format) {
  readRDS(test_path("fixtures", "saved", sprintf("format-%d.rds", format)))
}

test_that("a saved screen opens whole, and runs again", {
  for (format in 2:saved_format) {
    old <- saved_in(format)$local$screen
    expect_identical(as.data.frame(old$screen), old$table)
    expect_output(print(old$screen), "features")
    expect_setequal(panels_of(plot(old$screen)), old$table$feature)
    expect_warning(again <- do.call(mark_screen, old$options), "root_share")
    expect_equal(as.data.frame(again), old$table)
  }
})

test_that("saved factors, domains and ranges open whole", {
  old <- saved_in(3)$global$others
  for (one in old) expect_identical(as.data.frame(one$result), one$table)
  expect_output(print(old$factors$result), "120 points")
  expect_equal(nrow(summary(old$domains$result)$profiles), 3)
  expect_match(toString(page_text(plot(old$domains$result))), "high|low")
  expect_match(toString(page_text(plot(old$range$result))), "[Rr]ange")
})

test_that("the current format has its fixture", {
  name <- sprintf("format-%d.rds", saved_format)
  expect_true(file.exists(test_path("fixtures", "saved", name)))
})

test_that("a test of format 1 has no z, but its curves can get one", {
  old <- saved_in(1)$local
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
