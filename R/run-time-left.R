# Says early that work will take long. A clock hears what share of a round of
# work is done. A round is all the work, or one stage of a test.

clock <- new.env()

# In seconds: work that is worth a word, and how long its pace is watched first.
long_work <- 30
watched_first <- 2

now <- function() proc.time()[["elapsed"]]

# Times its caller, which does `what`. `advice` are cli templates for the ways
# to shorten that. A clock that already runs only takes the advice.
start_clock <- function(what, advice, env = parent.frame()) {
  clock$advice <- union(clock$advice, advice)
  if (is.null(clock$start)) {
    list2env(list(start = now(), what = what, told = 0), clock)
    new_round()
    stop_it <- as.call(list(function() rm(list = ls(clock), envir = clock)))
    do.call(on.exit, list(stop_it, add = TRUE), envir = env)
  }
}

# The rounds after this one are expected to take `later` times as long.
new_round <- function(later = 0) {
  list2env(list(later = later, part = c(0, 1), first = NULL), clock)
}

# Runs `code` as the part of the round with a share `size`, after `before`.
as_part <- function(code, before, size) {
  whole <- clock$part
  if (is.null(whole)) {
    return(code)
  }
  clock$part <- c(whole[1] + whole[2] * before, whole[2] * size)
  on.exit(clock$part <- whole)
  force(code)
  note_share(1)
  code
}

# The pace is taken from the first progress on, as setting up comes only once.
note_share <- function(share) {
  if (is.null(clock$start) || share == 0) {
    return(invisible())
  }
  here <- c(time = now(), done = clock$part[1] + clock$part[2] * share)
  clock$first <- clock$first %||% here
  since <- here - clock$first
  if (since[["time"]] < watched_first || since[["done"]] <= 0) {
    return(invisible())
  }
  left <- (1 + clock$later - here[["done"]]) * since[["time"]] / since[["done"]]
  total <- here[["time"]] - clock$start + left
  if (total > max(long_work, 3 * clock$told) && left > long_work / 2) {
    clock$told <- total
    tell_time_left(left)
  }
}

# Its class is not that of our other messages, which wait for the last sample.
tell_time_left <- function(seconds) {
  advice <- clock$advice
  cli::cli_inform(c(
    "{clock$what} will take about {duration_text(seconds)} more.",
    stats::setNames(advice, rep("i", length(advice)))
  ), class = "limacomp_time_left")
}

duration_text <- function(seconds) {
  units <- c(seconds = 1, minutes = 60, hours = 3600, days = 86400)
  unit <- units[max(1, which(seconds >= 2 * units))]
  paste(big_number(round(signif(seconds / unit, 2))), names(unit))
}
