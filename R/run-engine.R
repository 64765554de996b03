# Runs one of the Rust engine's tasks. The work is done on other threads while R
# polls it, so R can draw a progress bar, and an interrupt stops it at once.
#
# Interrupts wait while R is in Rust code. Any allocation there could take one,
# and the jump would leave memory and locks behind.

run_task <- function(task, request, threads, label = "Computing") {
  job <- open_job(task, request)
  on.exit(close_job(job))
  run_job(job, request, threads, label)
}

# A job has read its request, and keeps what it builds from one stage of tests
# to the next. Whoever opens one must close it on exit.
open_job <- function(task, request) {
  simd <- check_flag(getOption("limacomp.simd", TRUE), "options(limacomp.simd)")
  ready <- function(request) {
    request$simd <- simd
    if (!is.null(request$null$supply)) {
      request$null$channel <- suspendInterrupts(channel_open())
    }
    request
  }
  request <- ready(request)
  if (!is.null(request$samples)) {
    request$samples <- lapply(request$samples, ready)
  }
  nulls <- lapply(request$samples %||% list(request), `[[`, "null")
  list(
    handle = engine_read(job_open(task, request)), simd = simd,
    supplied = Filter(function(null) !is.null(null$channel), nulls)
  )
}

close_job <- function(job) suspendInterrupts(job_close(job$handle))

run_job <- function(job, stage, threads, label = stage$label) {
  stage[c("simd", "threads")] <- list(job$simd, threads)
  engine_read(job_start(job$handle, stage))
  answer <- if (length(job$supplied) == 0) poll_job(job, 0.5) else 0
  if (is.numeric(answer)) answer <- follow_job(job, label)
  if (is.character(answer)) stop_engine(answer)
  answer
}

# Makes a call in which the engine reads a list. A word names a bad field.
engine_read <- function(call) {
  result <- suspendInterrupts(call)
  if (is.character(result)) stop_engine("request", field = result)
  result
}

poll_job <- function(job, seconds) {
  suspendInterrupts(job_poll(job$handle, seconds))
}

follow_job <- function(job, label) {
  bar <- progress_bar(label, total = 1000)
  patience <- if (length(job$supplied) == 0) 0.1 else 0.005
  while (is.numeric(answer <- poll_job(job, patience))) {
    # Sleeping is what makes R look for an interrupt.
    Sys.sleep(0.001)
    each_sample(job$supplied, supply_simulations)
    note_share(answer)
    done <- min(999, floor(1000 * answer))
    cli::cli_progress_update(set = done, id = bar, force = FALSE)
  }
  answer
}

# Gives the engine the simulations that it is waiting for, if any.
supply_simulations <- function(null) {
  numbers <- suspendInterrupts(channel_wanted(null$channel))
  if (length(numbers) > 0) {
    null$supply(numbers, function(simulation) {
      force(simulation)
      engine_read(channel_send(null$channel, simulation))
    })
  }
}

stop_engine <- function(failure, field = NULL) {
  stop_input(switch(failure,
    memory = c(
      "The computer has too little free memory for this.",
      i = "Use fewer permutations, points, parts or distances."
    ),
    threads = c(
      "The system refused to start a thread.",
      i = "Try again with a smaller {.arg threads}."
    ),
    c(
      "The engine could not use its input.",
      x = if (!is.null(field)) "{.field {field}} is missing or malformed.",
      i = "If a result was edited by hand, compute it again. Otherwise this is
           a bug in limacomp: please report it."
    )
  ), class = "engine")
}

# The user's choice, or NULL, which leaves it to the machine that does the work.
check_threads <- function(threads) {
  arg <- if (is.null(threads)) "options(limacomp.threads)" else "threads"
  threads <- threads %||% getOption("limacomp.threads")
  # More threads than any machine has cores would only exhaust the system.
  if (!is.null(threads)) min(check_count(threads, arg), 512L)
}

thread_count <- function(threads = NULL) {
  check_threads(threads) %||% as.integer(parallelly::availableCores())
}
