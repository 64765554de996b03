# Local tests with `neighbours` and at the defaults, in CPU seconds on 1 thread.
# Sourced by run.R. The peers are pygeoda, if the Python in the variable PYTHON
# has it and geopandas; and the release 6f07ef3, which is built from the history
# unless the variable RELEASE_LIBRARY names a library that has it.

local({
  cpu <- function(code) {
    code <- substitute(code)
    caller <- parent.frame()
    stats::median(replicate(3, sum(system.time(eval(code, caller))[1:2])))
  }
  compare <- function(what, times, ...) {
    if (anyNA(times)) {
      return(cat(what, "is skipped, since its peer or its data is missing.\n"))
    }
    report(what, times[1] / times[2], against(times), ...)
  }
  numbers_from <- function(command, ...) {
    output <- suppressWarnings(
      system(paste(command, paste(shQuote(c(...)), collapse = " ")), TRUE,
             ignore.stderr = TRUE)
    )
    failed <- !is.null(attr(output, "status"))
    if (failed) NA else scan(text = output, quiet = TRUE)
  }

  # Against GeoDa. Each is timed for its test, without finding neighbours first.
  table <- data.frame(
    x = stats::runif(20000), y = stats::runif(20000), mark = stats::rnorm(20000)
  )
  X <- suppressMessages(as_pattern(table))
  file <- tempfile(fileext = ".csv")
  utils::write.csv(table, file, row.names = FALSE)
  geoda <- function(neighbours) {
    # A shell that finds no such command has the status 127, which R refuses.
    numbers_from(
      "ulimit -v 4000000; sh -c '\"$@\" || exit 1' sh",
      Sys.getenv("PYTHON", "python3"), "bench/neighbours-geoda.py", file,
      neighbours
    )
  }
  curves <- lapply(c(10, 100, 1000), function(neighbours) {
    lima_gamma(X, neighbours = neighbours, threads = 1)
  })
  ours <- function(curves) {
    cpu(envelope_test(curves, 999, seed = 1, threads = 1))
  }
  # They take turns, so that a slow spell of the machine hits all alike.
  times <- replicate(5, c(geoda(10), vapply(curves, ours, 0), geoda(100)))
  times <- apply(times, 1, stats::median)
  compare("100 neighbours: pygeoda / ours", times[c(5, 3)], at_least = 2)
  compare("10 neighbours: pygeoda / ours", times[1:2], at_least = 1)
  compare("1,000 neighbours / 100", times[4:3], at_most = 3)

  # Against the release.
  release <- Sys.getenv("RELEASE_LIBRARY", "build/release/library")
  if (!dir.exists(file.path(release, "limacomp"))) {
    dir.create(release, showWarnings = FALSE, recursive = TRUE)
    system(paste(
      "git archive --prefix=source/ -o build/release.tar 6f07ef3 &&",
      "mkdir -p build/release && tar -xf build/release.tar -C build/release &&",
      "R CMD INSTALL -l", shQuote(release), "build/release/source"
    ), ignore.stdout = TRUE, ignore.stderr = TRUE)
  }
  run <- function(job, library = dirname(find.package("limacomp"))) {
    rscript <- shQuote(file.path(R.home("bin"), "Rscript"))
    numbers_from(rscript, "bench/neighbours-job.R", library, job, data_folder)
  }
  against_release <- function(what, job, ..., rounds = 3) {
    times <- matrix(0, 2, rounds)
    for (round in seq_len(rounds)) {
      now <- run(job)
      times[, round] <- c(run(job, release)[1], now[1])
    }
    compare(
      paste0(what, ": release / ours"), apply(times, 1, stats::median), ...
    )
    invisible(now)
  }
  memory <- function(what, found) {
    if (!anyNA(found)) {
      report(paste0(what, ": peak memory, GB"), found[2], against(found[1]),
             at_most = 2)
    }
  }
  cat("The release's million is scaled up from 20,000 of its points,\n",
      "and both times of the brain from 400 spots.\n", sep = "")
  million <- against_release("A million, auto", "million", at_least = 3,
                             rounds = 1)
  memory("A million", million)
  against_release("5,000 stems, 999", "stems", at_least = 1.5)
  against_release("5,000 stems, auto", "stems_auto", at_least = 1.5)
  against_release("5,000 among all stems, 999", "among_all", at_least = 1.5)
  against_release("5,000 among all stems, auto", "among_all_auto",
                  at_least = 1.5)
  against_release("Brain spots by part", "brain", at_least = 1.5)
  memory("Pancreas, auto", run("pancreas"))
})
