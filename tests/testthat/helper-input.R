quiet_pattern <- function(...) suppressMessages(as_pattern(...))

source_of <- function(X) attr(X, "limacomp_source")

unit_of <- function(X) spatstat.geom::unitname(X)$plural

# Messages are wrapped to the console, so they are matched as one line.
expect_says <- function(code, class, pattern) {
  said <- testthat::expect_condition(code, class = class)
  testthat::expect_match(gsub("\\s+", " ", conditionMessage(said)), pattern)
}

five_trees <- function() {
  data.frame(x = c(1, 9, 8, 2, 5), y = c(1, 2, 9, 7, 4), size = 11:15)
}

four_towns <- function() {
  data.frame(
    lon = c(-4.0226, -1.8564, -2.1374, -3.9272),
    lat = c(39.8628, 38.9943, 40.0704, 38.9848),
    jobs = c(31, 54, 18, 26)
  )
}

box_ring <- function(x0, x1, y0, y1) {
  cbind(c(x0, x1, x1, x0, x0), c(y0, y0, y1, y1, y0))
}

# The text of every message and warning, each on one line, and the `value`.
listen <- function(code) {
  heard <- list(message = character(), warning = character())
  note <- function(kind, restart) {
    function(said) {
      text <- gsub("\\s+", " ", conditionMessage(said))
      heard[[kind]] <<- c(heard[[kind]], text)
      invokeRestart(restart)
    }
  }
  value <- withCallingHandlers(
    code,
    message = note("message", "muffleMessage"),
    warning = note("warning", "muffleWarning")
  )
  c(heard, list(value = value))
}

six_plots <- function() {
  data.frame(
    plot = c("A\u00f1ora", "b, upper", "c \"old\"", "d; e", "f", "g"),
    x = c(12.5, 840.25, 433, 97.75, 610.5, 255),
    y = c(710, 35.5, 402.25, 118, 880.5, 560),
    oak = c(3, 11, 7, 1, 9, 4), ash = c(0.5, 2.25, 1, 8.5, 3, 6.75)
  )
}

# A file that lasts as long as the test.
file_of <- function(lines, encoding = "UTF-8", end = "\n", extension = ".csv",
                    env = parent.frame()) {
  path <- withr::local_tempfile(fileext = extension, .local_envir = env)
  text <- enc2utf8(paste0(lines, end, collapse = ""))
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], path)
  path
}

scattered <- function(n, side = 500) {
  withr::with_seed(1, data.frame(
    x = stats::runif(n, 0, side), y = stats::runif(n, 0, side)
  ))
}

csv_of <- function(table, ..., env = parent.frame()) {
  path <- withr::local_tempfile(fileext = ".csv", .local_envir = env)
  utils::write.csv(table, path, row.names = FALSE, ...)
  path
}
