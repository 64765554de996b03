plots <- six_plots()

summed <- function(label, f = sum, rows = plots) {
  data.frame(plot = label, lapply(rows[-1], f))
}

expect_left_out <- function(table, rows) {
  heard <- listen(as_pattern(table))
  expect_length(heard$warning, 1)
  expect_match(heard$warning, paste0("rows? ", toString(rows), ", which hold"))
  expect_equal(as.data.frame(heard$value), as.data.frame(as_pattern(plots)))
  expect_identical(
    source_of(heard$value)$rows, setdiff(seq_len(nrow(table)), rows)
  )
}

test_that("a row of sums is left out, with or without a label", {
  for (label in c("Total", "SUMME:", "whole wood", NA)) {
    expect_left_out(rbind(plots, summed(label)), 7)
    expect_left_out(rbind(summed(label), plots), 1)
  }
  expect_left_out(rbind(plots, summed("Total", \(x) signif(sum(x), 4))), 7)
  for (position in list(NA, 0, "Total")) {
    sums <- transform(summed(NA), x = position, y = NA)
    expect_left_out(rbind(plots, sums), 7)
  }
})

test_that("subtotals, means and their like are left out too", {
  expect_left_out(rbind(
    plots[1:3, ], summed("North total", rows = plots[1:3, ]),
    plots[4:6, ], summed("Subtotal", rows = plots[4:6, ]),
    summed("Grand total"), summed("Mean", mean), summed("SD", sd)
  ), c(4, 8:11))
})

test_that("sf points and factors lose the row as well", {
  skip_if_not_installed("sf")
  table <- transform(rbind(plots, summed("Total")), plot = factor(plot))
  expect_warning(X <- as_pattern(sf::st_as_sf(table, coords = 2:3)), "row 7")
  expect_identical(X$x, plots$x)
  expect_setequal(levels(X$marks$plot), plots$plot)
})

test_that("points that only look like summaries are kept", {
  square <- data.frame(x = c(0, 1, 0, 1), y = c(0, 0, 1, 1), v = 0:3)
  expect_identical(expect_silent(as_pattern(square))$n, 4L)
  centred <- cbind(expand.grid(x = c(-2, -1, 1, 2, 0), y = c(-1, 1, 0)), v = 1)
  expect_identical(expect_silent(as_pattern(centred))$n, 15L)
  plots$plot[c(2, 5)] <- c("Total", "Max")
  expect_identical(expect_silent(as_pattern(plots))$n, 6L)
  plots$plot <- c(letters[1:5], "Total")
  expect_warning(X <- as_pattern(plots), "kept")
  expect_identical(X$n, 6L)
})
