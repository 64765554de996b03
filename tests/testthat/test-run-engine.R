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
  interrupted <- run_task
  environment(interrupted) <- list2env(parent = engine, list(
    job_start = function(...) {
      job <- start(...)
      tools::pskill(Sys.getpid(), tools::SIGINT)
      # Long enough for R to look for an interrupt.
      for (step in seq_len(1e5)) identity(step)
      job
    }
  ))
  test <- envelope_test(curves, nsim = 19, seed = 1)
  request <- with_stage(
    engine_problem(test$setup, pair_values(test$setup)), test,
    new_stage(fixed_schedule(9999L), 1, seq_along(test$points), test$options)
  )
  request[c("points", "joined")] <- list(test$points, 7L)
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
