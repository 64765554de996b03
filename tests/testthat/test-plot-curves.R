test_that("local curves lie under the global curve of the same settings", {
  parts <- odd_names[c(2, 4)]
  for (pair in list(c(lima_gamma, mark_gamma), c(lima_iota, mark_iota))) {
    curves <- odd_curves(pair[[1]], correction = "translate")
    global <- odd_curves(pair[[2]], correction = "translate")
    plot <- plot(curves, parts = parts, points = 7, threads = 1)
    lines <- drawn(plot, "GeomPath")
    values <- as.array(curves)[, , parts]
    expect_setequal(lines[[1]]$y, values[!is.na(values)])
    expect_equal(lines[[2]]$y, as.vector(values[, "7", ]))
    expect_equal(lines[[3]]$y, as.vector(as.array(global)[, parts]))
  }
  expect_page(plot, "not their average")
})

test_that("autoplot() draws global curves, and plot() stays spatstat's", {
  curves <- odd_curves(mark_gamma)
  lines <- drawn(autoplot(curves), "GeomPath")
  expect_equal(lines[[1]]$y, as.data.frame(curves)$theo)
  expect_equal(lines[[2]]$y, as.data.frame(curves)$est)
  expect_equal(sapply(lines, function(x) x$linetype[1]), c("22", "solid"))
  withr::local_pdf(NULL)
  expect_false(inherits(plot(curves), "ggplot"))
})

test_that("a surface has a cell for each uneven r and date", {
  days <- as.Date("2024-01-01") + c(0, 2, 4, 10, 30)
  surface <- mark_surface(threads = 1, mark_gamma(
    odd_pattern()[-2], functional(days, odd_names), r = c(0, 0.1, 0.4),
    bw = 0.1, threads = 1
  ))
  cells <- drawn(plot(surface), "GeomRect")[[1]]
  expect_equal(unique(cells$xmin) - as.double(days[1]), c(-1, 1, 3, 7, 20))
  expect_equal(unique(cells$ymax), c(0.05, 0.25, 0.55))
  expect_page(plot(surface), "Distance r (km)", "Date")
  plot <- autoplot(surface, difference = TRUE)
  rgb <- grDevices::col2rgb(drawn(plot, "GeomRect")[[1]]$fill)
  excess <- surface$value - surface$theo
  clear <- abs(excess) > max(abs(excess)) / 20
  expect_equal((rgb["red", ] > rgb["blue", ])[clear], excess[clear] > 0)
  surface$value <- NA_real_
  expect_page(plot(surface), "no value")
})
