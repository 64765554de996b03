page_test <- quick_test(odd_curves())
global_test <- quick_test(odd_curves(mark_gamma))

# The edges, in inches, of what a plot draws in the cells whose names match.
drawn_boxes <- function(plot, pattern, width, height) {
  withr::local_pdf(NULL, width, height)
  table <- ggplot2::ggplotGrob(plot)
  cells <- table$layout
  grid::pushViewport(grid::viewport(layout = grid::grid.layout(
    nrow(table), ncol(table), table$widths, table$heights,
    respect = table$respect
  )))
  box <- function(i) {
    grob <- table$grobs[[i]]
    grid::pushViewport(grid::viewport(
      layout.pos.row = cells$t[i]:cells$b[i],
      layout.pos.col = cells$l[i]:cells$r[i]
    ))
    withr::defer(grid::upViewport())
    if (inherits(grob, "limacomp_title")) {
      block <- grid::makeContext(grob)$vp %||% grid::viewport()
      grid::pushViewport(block)
      withr::defer(grid::upViewport())
    }
    middle <- grid::unit(0.5, "npc")
    at <- unlist(grid::deviceLoc(middle, middle, valueOnly = TRUE))
    size <- if (inherits(grob, "gtable")) {
      c(inches(grob$widths), inches(grob$heights))
    } else {
      vapply(c(grid::grobWidth, grid::grobHeight), function(measure) {
        longest_text(list(grob), measure)
      }, 0)
    }
    stats::setNames(c(at - size / 2, at + size / 2), c("l", "b", "r", "t"))
  }
  at <- grep(pattern, cells$name)
  at <- at[!vapply(table$grobs[at], inherits, TRUE, "zeroGrob")]
  boxes <- as.data.frame(t(vapply(at, box, numeric(4))))
  boxes[order(-boxes$t), ]
}

font_size <- function(plot, width, height) {
  withr::local_pdf(NULL, width, height)
  ggplot2::ggplot_build(plot)$plot$theme$text$size
}

test_that("titles, legends and captions stay on the page, and apart", {
  plots <- list(
    plot(page_test), plot(page_test, "leading"), plot(page_test, "effect"),
    plot(page_test, "ranges"), plot(global_test),
    plot(quick_test(lima_gamma(lattice_pattern(8, c(1, 3i)), r = 1:3, bw = 1)))
  )
  for (plot in plots) {
    for (page in list(c(3.5, 3), c(7, 5))) {
      pieces <- "^(title|subtitle|caption|guide-box)"
      boxes <- drawn_boxes(plot, pieces, page[1], page[2])
      expect_identical(nrow(boxes), 4L)
      expect_true(all(boxes >= 0, boxes$r <= page[1], boxes$t <= page[2]))
      expect_true(all(boxes$t[-1] <= boxes$b[-4]))
    }
  }
})

test_that("long headings shrink until they are apart", {
  X <- odd_pattern()[-2]
  names(X$marks) <- paste("Element", 1:5, "in mg/kg")
  plot <- plot_marks(X, "identity") + ggplot2::facet_wrap("component", ncol = 5)
  size <- function(width) {
    withr::local_pdf(NULL, width, 10)
    table <- ggplot2::ggplotGrob(plot)
    strips <- table$grobs[startsWith(table$layout$name, "strip-t")]
    longest_text(strips, grid::grobWidth)
  }
  # Five panels on five inches have less than an inch each.
  expect_gt(size(12), 1)
  expect_lt(size(5), 1)
})

test_that("wrapping keeps every word, and a user's own line breaks", {
  words <- paste(rep(month.name, 2), collapse = " ")
  plot <- plot(global_test) + ggplot2::labs(title = "A\nB", caption = words)
  text <- page_text(plot)
  expect_true("A\nB" %in% text)
  caption <- grep("January", text, value = TRUE)
  expect_match(caption, "\n")
  expect_identical(gsub("\n", " ", caption), words)
})

test_that("text shrinks on a small page, unless the user has set its size", {
  plot <- plot(global_test)
  expect_equal(font_size(plot, 7, 5), 10)
  expect_equal(font_size(plot, 3.5, 3), 7)
  expect_equal(font_size(plot + ggplot2::theme_bw(12), 3.5, 3), 12)
})

test_that("users' themes and labels still apply", {
  plot <- plot(page_test, "leading")
  blank <- ggplot2::element_blank()
  bare <- plot + ggplot2::theme(plot.caption = blank, legend.position = "none")
  expect_false(any(grepl("Colour|Leading", page_text(bare))))
  expect_page(plot + ggplot2::theme_void(), "Leading part", "Colour")
  wordless <- plot + ggplot2::theme(text = blank)
  expect_false(any(grepl("Colour|variogram", page_text(wordless))))
  margin <- ggplot2::theme(plot.margin = grid::unit(rep(1, 4), "cm"))
  expect_page(plot + margin, "Leading part", "Colour")
  expect_page(plot + ggplot2::theme_minimal(), "Leading part", "Colour")
  expect_page(plot + ggplot2::labs(title = quote(x^2), caption = NULL), "Lead")
})

test_that("a legend stays in the rows of the panels, as patchwork expects", {
  withr::local_pdf(NULL, 3.5, 3)
  cells <- ggplot2::ggplotGrob(plot(page_test, "leading"))$layout
  legend <- cells[cells$name %in% c("guide-box", "guide-box-right"), ]
  expect_equal(legend$t, cells$t[cells$name == "panel"])
})

test_that("making and building a plot opens no device", {
  before <- grDevices::dev.list()
  for (type in c("map", "leading", "effect", "ranges")) {
    ggplot2::ggplot_build(plot(page_test, type))
  }
  ggplot2::ggplot_build(plot(global_test))
  expect_identical(grDevices::dev.list(), before)
})
