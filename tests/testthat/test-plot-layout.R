local_test <- quick_test(odd_curves())
global_test <- quick_test(odd_curves(mark_gamma))

test_that("text fits a page that is six inches wide", {
  withr::local_pdf(NULL)
  points <- c(title = 11, subtitle = 9, caption = 8)
  plots <- list(
    plot(local_test), plot(local_test, "leading"), plot(local_test, "effect"),
    plot(local_test, "ranges"), plot(global_test), plot(odd_curves(), at = 0.1)
  )
  for (plot in plots) {
    for (name in names(points)) {
      font <- grid::gpar(fontsize = points[[name]])
      width <- grid::grobWidth(grid::textGrob(plot$labels[[name]], gp = font))
      expect_lt(grid::convertWidth(width, "in", TRUE), 5.7)
    }
  }
})

test_that("the panels do not depend on the device, and none is opened", {
  before <- grDevices::dev.list()
  layout <- ggplot2::ggplot_build(plot(local_test))$layout$layout
  expect_identical(grDevices::dev.list(), before)
  withr::local_pdf(NULL, 20, 3)
  expect_equal(ggplot2::ggplot_build(plot(local_test))$layout$layout, layout)
})

test_that("users' themes, limits and scales apply", {
  plot <- plot(local_test, "leading")
  blank <- ggplot2::element_blank()
  bare <- plot + ggplot2::theme(plot.caption = blank, legend.position = "none")
  expect_false(any(grepl("Colour|Leading", page_text(bare))))
  expect_page(plot + ggplot2::theme_void(), "Leading part", "Colour")
  zoomed <- expect_silent(plot + ggplot2::coord_fixed(xlim = c(0.2, 0.6)))
  expect_page(zoomed, "0.3", "0.5")
  scale <- ggplot2::scale_x_continuous(breaks = 1, labels = "one")
  expect_page(suppressMessages(plot + scale), "one")
})

test_that("patchwork joins and aligns plots, in silence", {
  skip_if_not_installed("patchwork")
  withr::local_pdf(NULL)
  map <- plot(local_test, parts = "x")
  envelope <- plot(global_test)
  for (joined in list(map + envelope, envelope + map)) {
    page <- expect_silent(patchwork::patchworkGrob(joined))
    expect_length(grep("^title-", page$layout$name), 2)
  }
  left_margin <- function(plot) {
    page <- expect_silent(ggplot2::ggplotGrob(plot))
    first <- min(page$layout$l[startsWith(page$layout$name, "panel")])
    grid::convertWidth(sum(page$widths[seq_len(first - 1)]), "mm", TRUE)
  }
  expect_gt(abs(left_margin(map) - left_margin(envelope)), 0.5)
  aligned <- expect_silent(patchwork::align_patches(map, envelope))
  expect_equal(left_margin(aligned[[1]]), left_margin(aligned[[2]]))
})
