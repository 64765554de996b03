# Runs one of the Rust engine's tasks. The work is done on other threads while R
# polls it, so R can draw a progress bar, and an interrupt stops it at once.
#
# Interrupts wait while R is in Rust code. Any allocation there could take one,
# and the jump would leave memory and locks behind.

run_task <- function(task, request, threads, label = "Computing") {
  simd <- check_flag(getOption("limacomp.simd", TRUE), "options(limacomp.simd)")
  ready <- function(request) {
    request$simd <- simd
    if (!is.null(request$null$supply)) {
      request$null$desk <- suspendInterrupts(desk_open())
    }
    request
  }
  request <- ready(request)
  if (!is.null(request$samples)) {
    request$samples <- lapply(request$samples, ready)
  }
  nulls <- lapply(request$samples %||% list(request), `[[`, "null")
  served <- Filter(function(null) !is.null(null$desk), nulls)
  job <- NULL
  on.exit(suspendInterrupts(if (!is.null(job)) job_stop(job)))
  suspendInterrupts(job <- job_start(task, request, threads))
  if (is.null(job)) stop_engine("request")
  answer <- if (length(served) == 0) poll_job(job, 0.5) else 0
  if (is.numeric(answer)) answer <- follow_job(job, label, served)
  if (is.character(answer)) stop_engine(answer)
  answer
}

poll_job <- function(job, seconds) suspendInterrupts(job_poll(job, seconds))

# `served` are the nulls that R simulates.
follow_job <- function(job, label, served) {
  bar <- progress_bar(label, total = 1000)
  patience <- if (length(served) == 0) 0.1 else 0.005
  while (is.numeric(answer <- poll_job(job, patience))) {
    # Sleeping is what makes R look for an interrupt.
    Sys.sleep(0.001)
    each_sample(served, function(null) serve_desk(null$desk, null$supply))
    done <- min(999, floor(1000 * answer))
    cli::cli_progress_update(set = done, id = bar, force = FALSE)
  }
  answer
}

# Gives the engine the simulations that it is waiting for, if any.
serve_desk <- function(desk, supply) {
  numbers <- suspendInterrupts(desk_question(desk))
  if (length(numbers) > 0) {
    supply(numbers, function(simulation) {
      force(simulation)
      is_taken <- suspendInterrupts(desk_answer(desk, simulation))
      if (!is_taken) stop_engine("request")
    })
  }
}

stop_engine <- function(failure) {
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
