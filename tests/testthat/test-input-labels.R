schemes <- list(
  c("1.1", "1.2", "1.10", "1.20"), c("1E2", "10E1", "2E2", "3"),
  c("007", "07", "7", "8")
)

labelled <- function(labels, name = "zone", n = 40) {
  table <- round(scattered(n), 2)
  table[[name]] <- rep(labels, each = n / length(labels))
  table
}

test_that("labels that look like numbers stay as they were typed", {
  for (labels in schemes) {
    # The second spelling comes only after the first lines.
    table <- labelled(labels, n = 6000)
    for (data in list(table, csv_of(table), csv_of(table, quote = FALSE))) {
      expect_named(as_pattern(data, sample = "Zone"), labels)
      X <- quiet_pattern(data, marks = "zone")
      expect_identical(X$marks, table$zone)
      expect_false(meant_as_mark(X$marks))
    }
  }
  table <- labelled(c("1.10", "2E3", "4.0", "5"), "tree_id")
  expect_identical(quiet_pattern(csv_of(table))$marks, table$tree_id)

  skip_if_not_installed("readxl")
  skip_if_not_installed("openxlsx")
  path <- withr::local_tempfile(fileext = ".xlsx")
  openxlsx::write.xlsx(labelled(schemes[[1]]), path)
  expect_named(as_pattern(path, sample = "zone"), schemes[[1]])
  expect_identical(unique(quiet_pattern(path)$marks), schemes[[1]])
})

test_that("measurements stay numbers, however they are spelt", {
  measured <- list(
    c("0.1", "0.10", "0.25", "1.5"), c("6.5", "6.50", "7", "7.05"),
    c("1.10", "1.25", "2.30", "4.75"), c("1E2", "1E3", "1E4", "1E5")
  )
  for (values in measured) {
    X <- expect_silent(as_pattern(csv_of(labelled(values, "NO"))))
    expect_identical(X$marks, rep(as.double(values), each = 10))
  }
})

test_that("odd spaces make no category or sample of their own", {
  labels <- c("red oak", "red\u00a0oak", " red  oak\u200b", "ash ")
  for (form in c(identity, factor)) {
    table <- labelled(form(labels))
    expect_says(X <- as_pattern(table), "limacomp_message", "3 labels.*zone")
    expect_identical(as.character(X$marks), rep(c("red oak", "ash"), c(30, 10)))
    expect_setequal(
      names(quiet_pattern(table, sample = "zone")), c("red oak", "ash")
    )
  }
  notes <- c("dead  top", "leans ", NA, "")
  expect_identical(expect_silent(tidy_labels(notes, "note")), notes)
})

test_that("classes with units are categories, and spoilt numbers are not", {
  classes <- list(
    c("0 mg", "5 mg"), c("control", "0.5 mg", "1 mg", "2 mg"), c("5%", "50%"),
    c("1", "2", "3", ">3")
  )
  for (labels in classes) {
    heard <- listen(as_pattern(csv_of(labelled(labels)), marks = "zone"))
    expect_match(heard$message, "as categories")
    expect_identical(unique(heard$value$marks), labels)
    expect_false(meant_as_mark(heard$value$marks))
  }
  spoilt <- list(paste(1:40, "mg"), c("1", "2", "3", "<1"), c("1", "2,5"))
  for (values in spoilt) {
    expect_refusal(as_pattern(labelled(values), marks = "zone"), "hold numbers")
  }
})

test_that("an accent gives one label, however it is encoded", {
  table <- labelled(c("ch\u00eane", "che\u0302ne", "he\u0302tre", "pin"))
  for (data in list(table, transform(table, zone = factor(zone)))) {
    expect_message(X <- as_pattern(data, marks = "zone"), "accent is encoded")
    expect_identical(
      as.character(X$marks),
      rep(c("ch\u00eane", "he\u0302tre", "pin"), c(20, 10, 10))
    )
  }
})
