# Reading a clean file, beside reading it with fread() first. bench/run.R
# sources this, and it also runs alone. SHARE=0.1 makes the files a tenth.

source("bench/tools.R")
local({
  share <- as.double(Sys.getenv("SHARE", "1"))

  # Seconds of CPU and peak memory, each from a fresh process.
  read <- function(path, data) {
    code <- bquote({
      source("bench/tools.R")
      library(limacomp)
      loadNamespace("data.table")
      invisible(as_pattern(data.frame(x = 1:3, y = c(2, 3, 1))))
      path <- .(path)
      used <- system.time(as_pattern(.(data)))
      cat(sum(used[1:2]), peak_memory())
    })
    script <- withr::local_tempfile(lines = deparse(code))
    output <- system2(file.path(R.home("bin"), "Rscript"), script, TRUE)
    scan(text = utils::tail(output, 1), quiet = TRUE)
  }
  measure <- function(table) {
    path <- withr::local_tempfile(fileext = ".csv")
    data.table::fwrite(table, path)
    cbind(
      file = read(path, quote(path)),
      fread = read(path, quote(data.table::fread(path))),
      size = file.size(path)
    )
  }
  compare <- function(what, found) {
    report(paste0(what, ": file / fread"), found[1, 1] / found[1, 2],
           against(found[1, 1:2]), at_most = 2)
    if (!anyNA(found)) {
      report(paste0(what, ": their memory"), found[2, 1] / found[2, 2],
             paste(signif(found[2, 1:2], 2), "GB", collapse = " / "),
             at_most = 2)
    }
  }
  growth <- function(what, large, small) {
    times <- c(large[1, 1], small[1, 1])
    report(what, times[1] / times[2], against(times), at_most = 14)
  }

  positions <- function(n) {
    data.frame(x = stats::runif(n, 0, 5e3), y = stats::runif(n, 0, 5e3))
  }
  cells <- function(n) {
    data.frame(
      cell = sprintf("c%07d", seq_len(n)), round(positions(n), 3),
      type = sample(c("T cell", "B cell", "tumour"), n, TRUE),
      matrix(round(stats::rlnorm(n * 24), 4), n)
    )
  }
  genes <- function(count) {
    data.frame(positions(200), matrix(stats::rpois(200 * count, 2), 200))
  }

  long <- measure(cells(1e6 * share))
  compare(sprintf("Reading %.0f MB", long[1, "size"] / 1e6), long)
  growth("Reading: 10 times the rows", long, measure(cells(1e5 * share)))
  wide <- measure(genes(2e4 * share))
  compare(sprintf("Reading %.0f columns", 2e4 * share), wide)
  growth("Reading: 10 times the columns", wide, measure(genes(2e3 * share)))
})
