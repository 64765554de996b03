tissue <- small_tissue()
screen <- quiet_screen(tissue$X, rbind(tissue$counts, none = 0), nsim = "auto")
table <- as.data.frame(screen)
ranked <- table$feature[order(table$p, -abs(table$z))][1:7]

test_that("the strongest features are drawn and printed first", {
  expect_identical(levels(plot(screen)$layers[[1]]$data$component), ranked)
  lines <- utils::capture.output(print(screen, n = 2))
  first_words <- sub("^ *(\\S+).*", "\\1", lines)
  expect_identical(utils::tail(first_words, 2), ranked[1:2])
})

test_that("a chosen feature is drawn with its own curve", {
  observed <- drawn(plot(screen, "thin"), "GeomPath")[[2]]
  expect_equal(observed$y, unname(as.array(screen)[, "thin"]))
  expect_equal(observed$x, summary(screen)$r)
  expect_page(plot(screen, 1), "wave: p <= ")
  expect_page(plot(screen, c("none", "flat")), "not tested")
  refuses(plot(screen, "wavy"), "Did you mean \"wave\"")
  refuses(plot(screen, 9), "from 1 to 8")
})
