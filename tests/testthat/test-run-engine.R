test_that("an interrupt as a job starts leaves no thread behind", {
  skip_if_not(dir.exists("/proc/self/task"))
  # A shell's background job ignores SIGINT, and R 4.5 leaves it so.
  ignored <- grep("^SigIgn:", readLines("/proc/self/status"), value = TRUE)
  skip_if(any(grepl("[2367abef]$", ignored)), "This process ignores interrupts")
  threads <- function() length(list.files("/proc/self/task"))
  curves <- lima_gamma(jura_soil, "clr")
  before <- threads()

  start <- job_start
  engine <- environment(run_task)
  mocks <- list2env(parent = engine, list(
    job_start = function(...) {
      job <- start(...)
      tools::pskill(Sys.getpid(), tools::SIGINT)
      # Long enough for R to look for an interrupt.
      for (step in seq_len(1e5)) identity(step)
      job
    }
  ))
  mocks$run_job <- run_job
  interrupted <- run_task
  environment(interrupted) <- environment(mocks$run_job) <- mocks
  test <- envelope_test(curves, nsim = 19, seed = 1)
  stage <- new_stage(fixed_schedule(9999L), 1, seq_along(test$points),
                     test$options)
  request <- test_request(engine_tests(test))$samples[[1]]
  request[names(stage)] <- stage
  outcome <- tryCatch(
    interrupted("local_tests", request, 2L),
    interrupt = function(condition) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  # A thread that has ended stays listed for a moment.
  Sys.sleep(0.2)
  expect_lte(threads(), before)
  expect_identical(envelope_test(curves, nsim = 19, seed = 1), test)
})

test_that("a bad request is refused by the name of its field", {
  good <- list(
    neighbourhood = list(
      space = list(kind = "plane", x = c(0, 3), y = c(0, 4)),
      from = 1:2, to = c(TRUE, TRUE), slack = 0, mass = c(1, 1)
    ),
    kernel = list(shape = "rectangular", bw = 1, slack = 0), r = 5, points = 1L
  )
  expect_identical(run_task("pairs", good, 1L)$distance, 5)
  refusal <- function(..., task = "pairs") {
    conditionMessage(expect_error(
      run_task(task, utils::modifyList(good, list(...)), 1L),
      class = "limacomp_error_engine"
    ))
  }
  expect_match(refusal(points = 0L), "points is missing or malformed")
  expect_match(refusal(task = "none"), "task is missing")
  expect_match(
    refusal(neighbourhood = list(space = list(y = NULL))),
    "neighbourhood$space$y is", fixed = TRUE
  )
  expect_match(refusal(kernel = list(breaks = "a")), "kernel[$]breaks is")
  unknown <- refusal(kernel = list(shape = "%s {stop()}"))
  expect_match(unknown, "kernel$shape is", fixed = TRUE)
  expect_no_match(unknown, "%s", fixed = TRUE)
})

test_that("stages share a job, and samples have one open at a time", {
  X <- random_pattern(60)
  one <- lima_gamma(X, "clr")
  several <- lima_gamma(list(a = X, b = X), "clr")
  events <- character()
  engine <- environment(run_task)
  follow <- function(name) {
    note <- function() events <<- c(events, name)
    suppressMessages(
      trace(name, as.call(list(note)), print = FALSE, where = engine)
    )
  }
  steps <- c("open_job", "run_job", "close_job")
  lapply(steps, follow)
  withr::defer(suppressMessages(untrace(steps, where = engine)))
  events_of <- function(curves) {
    events <<- character()
    envelope_test(curves, c(19, 99), seed = 1)
    events
  }
  expect_identical(events_of(one), steps[c(1, 2, 2, 3)])
  expect_identical(events_of(several), rep(steps, 4))
})

test_that("a closed job refuses a stage", {
  job <- open_job("seeds", list(seed = 1, skip = 0L, count = 2L))
  close_job(job)
  expect_says(run_job(job, list(), 1L), "limacomp_error_engine", "job is")
})
