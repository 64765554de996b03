local_replacement <- function(name, replacement, env = parent.frame()) {
  real <- utils::getFromNamespace(name, "limacomp")
  utils::assignInNamespace(name, replacement, "limacomp")
  withr::defer(utils::assignInNamespace(name, real, "limacomp"), env)
}

# A clock that gains `step` seconds whenever it is read.
local_fast_clock <- function(step, env = parent.frame()) {
  time <- 0
  local_replacement("now", function() time <<- time + step, env)
}

test_that("the estimate follows the pace, and is given once", {
  local_fast_clock(1)
  work <- function(steps, later = 0) {
    start_clock("This", "Do less.")
    new_round(later)
    for (step in seq_len(steps)) note_share(step / steps)
  }
  expect_no_message(work(25))
  expect_match(capture_messages(work(100)), "about 97 seconds more.*Do less")
  expect_length(capture_messages(work(100)), 1)
  expect_message(work(20, later = 29), "about 10 minutes")
  expect_length(ls(clock), 0)
})

test_that("a test of many quick samples says so before its last", {
  withr::local_seed(1)
  samples <- lapply(1:12, \(i) marked(scatter_in(30)))
  curves <- lima_gamma(stats::setNames(samples, letters[1:12]), rmax = 0.4)
  local_fast_clock(20)
  told <- expect_message(
    envelope_test(curves, 19, seed = 1), class = "limacomp_time_left"
  )
  expect_match(conditionMessage(told), "about 3 minutes more")
  expect_match(conditionMessage(told), "neighbours = 30.*`points`.*`nsim`")
})

test_that("a local result too large for memory names neighbours", {
  X <- marked(scatter_in(500))
  curves <- lima_gamma(X)
  withr::local_options(limacomp.memory = 5e-4)
  expect_error(lima_gamma(X), "neighbours = 30")
  expect_error(envelope_test(curves, 19), "neighbours = 30")
})

test_that("the default bandwidth already gives the time of the curves", {
  X <- marked(scatter_in(50))
  local_fast_clock(1)
  real <- run_task
  finished <- character()
  local_replacement("run_task", function(task, ...) {
    for (step in 1:10) note_share(step / 10)
    finished <<- c(finished, task)
    real(task, ...)
  })
  told <- rlang::catch_cnd(mark_gamma(X), "limacomp_time_left")
  expect_match(conditionMessage(told), "These curves will.*neighbours = 30")
  expect_length(finished, 0)
  expect_length(capture_messages(mark_gamma(X)), 1)
  expect_length(ls(clock), 0)
})
