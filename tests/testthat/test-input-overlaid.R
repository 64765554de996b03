test_that("images that lie on each other are pointed out, and others are not", {
  cells <- as.data.frame(random_pattern(60, 1))
  cells[c("x", "y")] <- 500 * cells[c("x", "y")]
  said <- function(image, ...) {
    cells$ImageID <- image
    toString(capture_messages(as_pattern(cells, marks = "marks", ...)))
  }
  expect_match(said(rep(1:3, 20)), "ImageID.*`sample`")
  expect_no_match(said(rep(1:3, 20), sample = "ImageID"), "on\\stop")
  cells$donor <- rep(1:2, each = 30)
  expect_match(said(rep(1:3, 20), sample = "donor"), "ImageID.*`sample`")
  expect_no_match(said(cells$donor, sample = "donor"), "on\\stop")
  expect_no_match(said(cells$x %/% 200), "ImageID")
  expect_no_match(said(1:60), "ImageID")
})

test_that("samples are known under many names, and types are not samples", {
  cells <- cbind(scattered(60), rep(1:3, 20))
  said <- function(name) {
    listen(as_pattern(stats::setNames(cells, c("x", "y", name))))$message
  }
  for (name in c("slice", "img_id", "ImageNb", "library_id", "orig.ident",
                 "filename", "FileName_DNA", "TMA core", "Patient.ID")) {
    expect_match(said(name), "on top of each other", info = name)
  }
  for (name in c("in_tissue", "sample_type", "n_plots", "case", "score")) {
    expect_length(said(name), 0)
  }
})

test_that("regions are overlaid only if each covers the whole map", {
  withr::local_seed(1)
  table <- data.frame(x = runif(400), y = runif(400), region = 1:4)
  expect_message(as_pattern(table), "on top of each")
  table$region <- cut(table$x + table$y, 4, labels = FALSE)
  expect_silent(as_pattern(table))
  expect_message(as_pattern(cbind(table, global_z = 1:400)), "Distances ignore")
})
