study <- withr::with_seed(1, small_study())
curves <- lima_gamma(study, "clr", r = 1:6 / 15, bw = 0.06)
test <- envelope_test(curves, 39, adjust = "none", alpha = 0.3, seed = 1)

panels_of <- function(plot) ggplot2::ggplot_build(plot)$layout$layout

# The rows of all layers that have the `column`.
layer_rows <- function(plot, column) {
  tables <- lapply(plot$layers, function(layer) layer$data)
  do.call(rbind, Filter(function(table) column %in% names(table), tables))
}

test_that("a map has a panel for each chosen sample, with its own points", {
  map <- plot(test, "effect", parts = "b", sample = c("three", "one"))
  expect_identical(as.character(panels_of(map)$sample), c("three", "one"))
  drawn <- layer_rows(map, "shade")
  own <- drawn[drawn$sample == "three", ]
  own <- own[order(own$point), ]
  expect_identical(own$x, study$three$x)
  expect_identical(own$value, test$z[2, 66:83])
  expect_identical(nrow(panels_of(plot(test))), 9L)
  expect_identical(nrow(panels_of(plot(test, "leading"))), 3L)
  expect_identical(nrow(panels_of(plot(curves, at = 0.2, parts = "a"))), 3L)
  expect_error(plot(test, sample = "tree"), "Did you mean \"three\"")
})

test_that("samples that lie apart are drawn from their own corners", {
  study$two <- spatstat.geom::shift(study$two, c(500, 0))
  map <- plot_marks(study, "clr", parts = "a")
  expect_lte(max(layer_rows(map, "shade")$x), 1.6)
  expect_match(map$labels$caption, "own corner")
})

test_that("a point belongs to one sample", {
  expect_error(plot(test, point = 3), "`sample` must name one")
  expect_error(plot(test, rings = 3), "`sample` must name one")
  expect_match(plot(test, point = 3, sample = "two")$labels$title, "sample two")
  for (plot in list(
    plot(test, rings = 3, sample = "one"), plot(test, "ranges"), plot(curves),
    plot(curves, points = 2:3, sample = "two"),
    ggplot2::autoplot(mark_gamma(study, "clr"))
  )) {
    expect_no_error(ggplot2::ggplot_build(plot))
  }
})

test_that("of many samples a map shows some, and says so", {
  many <- stats::setNames(rep(study, 5), LETTERS[1:15])
  map <- plot(lima_gamma(many, "clr", whole = TRUE), at = 0.2)
  expect_identical(nrow(panels_of(map)), 12L)
  expect_match(map$labels$caption, "12 of 15 samples")
})

test_that("categories are drawn in their own colours", {
  typed <- lapply(study, function(X) marked(X, rep_len(c("u", "v"), X$n)))
  expect_identical(
    sort(layer_rows(plot_marks(typed$one), "shade")$value),
    sort(typed$one$marks)
  )
  expect_identical(nrow(panels_of(plot_marks(typed))), 3L)
  expect_error(plot_marks(typed$one, type = "pies"), "cannot be")
  expect_error(plot_marks(study, "clr", "pies"), "Choose one")
})

test_that("a comparison shows each subject in its group's panel", {
  groups <- withr::with_seed(2, grouped_study())
  comparison <- compare_groups(
    grouped_curves(groups), groups$group, groups$subject, 99, seed = 1
  )
  plot <- plot(comparison)
  expect_identical(nrow(panels_of(plot)), 6L)
  lines <- layer_rows(plot, "subject")
  own <- lines[lines$subject == "8" & lines$component == "b", ]
  expect_identical(own$value, as.array(comparison)[, "b", "8"])
  expect_identical(unique(as.character(own$group)), "b")
  expect_identical(nrow(panels_of(plot(comparison, parts = "a"))), 3L)
})
