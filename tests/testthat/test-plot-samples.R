study <- withr::with_seed(1, small_study())
curves <- lima_gamma(study, "clr", r = 1:6 / 15, bw = 0.06)
test <- envelope_test(curves, 39, adjust = "none", alpha = 0.3, seed = 1)

layout_of <- function(plot) ggplot2::ggplot_build(plot)$layout$layout

# The rows of all layers that have the `column`.
layer_rows <- function(plot, column) {
  tables <- lapply(plot$layers, function(layer) layer$data)
  do.call(rbind, Filter(function(table) column %in% names(table), tables))
}

test_that("a map has a panel for each chosen sample, with its own points", {
  map <- plot(test, "effect", parts = "b", sample = c("three", "one"))
  expect_identical(as.character(layout_of(map)$sample), c("three", "one"))
  drawn <- layer_rows(map, "shade")
  own <- drawn[drawn$sample == "three", ]
  own <- own[order(own$point), ]
  expect_identical(own$x, study$three$x)
  expect_identical(own$value, test$z[2, 66:83])
  expect_identical(nrow(layout_of(plot(test))), 9L)
  expect_identical(nrow(layout_of(plot(test, "leading"))), 3L)
  expect_identical(nrow(layout_of(plot(curves, at = 0.2, parts = "a"))), 3L)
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
  label <- drawn(plot(test, rings = 3, sample = "two"), "GeomLabel")[[1]]
  expect_equal(unique(rows_at(label, study$two)), 3)
  lines <- drawn(plot(curves, points = 2:3, sample = "two"), "GeomPath")[[2]]
  table <- subset(as.data.frame(curves), sample == "two" & point %in% 2:3)
  expect_true(all(lines$y %in% table$value))
  expect_length(unique(lines$colour), 2)
})

test_that("points of different samples stay apart, though numbered alike", {
  ranges <- significant_ranges(test)
  expect_gt(length(unique(ranges$sample)), 1)
  bars <- layer_rows(plot(test, "ranges"), "top")
  expect_equal(nrow(bars), nrow(ranges))
  expect_length(unique(bars$point), nrow(unique(ranges[c("point", "sample")])))
  points <- layer_rows(plot(test), "shade")
  points <- points[points$shade %in% names(direction_colours), ]
  key <- function(x) paste(x$sample, x$point, x$component)
  expect_true(all(key(ranges) %in% key(points)))
  found <- subset(as.data.frame(test), significant)
  expect_setequal(
    paste(points$sample, points$point), paste(found$sample, found$point)
  )
})

test_that("every sample's curves are drawn", {
  faint <- function(plot) layer_rows(plot, "member")$value
  expect_setequal(faint(plot(curves)), stats::na.omit(c(curves$values)))
  pooled <- mark_gamma(study, "clr", r = 1:6 / 15)
  expect_setequal(
    faint(autoplot(pooled)), as.data.frame(pooled, by = "sample")$est
  )
})

test_that("of many samples a map shows some, and says so", {
  many <- stats::setNames(rep(study, 5), LETTERS[1:15])
  map <- plot(lima_gamma(many, "clr", whole = TRUE), at = 0.2)
  expect_identical(nrow(layout_of(map)), 12L)
  expect_match(map$labels$caption, "12 of 15 samples")
})

test_that("categories are drawn in their own colours", {
  typed <- lapply(study, function(X) marked(X, rep_len(c("u", "v"), X$n)))
  expect_identical(
    sort(layer_rows(plot_marks(typed$one), "shade")$value),
    sort(typed$one$marks)
  )
  expect_identical(nrow(layout_of(plot_marks(typed))), 3L)
  expect_error(plot_marks(typed$one, type = "pies"), "cannot be")
  expect_error(plot_marks(study, "clr", "pies"), "Choose one")
})

test_that("a comparison shows each subject in its group's panel", {
  groups <- withr::with_seed(2, grouped_study())
  comparison <- compare_groups(
    grouped_curves(groups), groups$group, groups$subject, 99, seed = 1
  )
  plot <- plot(comparison)
  expect_identical(nrow(layout_of(plot)), 6L)
  lines <- plot$layers[[4]]$data
  own <- lines[lines$member == "8" & lines$component == "b", ]
  expect_identical(own$value, as.array(comparison)[, "b", "8"])
  expect_identical(unique(as.character(own$group)), "b")
  expect_identical(nrow(layout_of(plot(comparison, parts = "a"))), 3L)
})
