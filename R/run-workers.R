# Spreads blocks of work over the workers of a `future` plan. Callers ask
# `has_workers()` first, and otherwise do the work themselves.

has_workers <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

split_evenly <- function(items) {
  count <- getOption("limacomp.blocks") %||% default_blocks()
  count <- min(check_count(count, "options(limacomp.blocks)"), length(items))
  block <- ceiling(seq_along(items) * as.double(count) / length(items))
  unname(split(items, block))
}

# One for each worker, so that each gets the pattern once. A scheduler has no
# fixed number of workers: unless the user gives one, future.batchtools reports
# 100, and each would be a job in the queue.
default_blocks <- function() {
  plan <- future::plan()
  workers <- future::nbrOfWorkers()
  unstated <- inherits(plan, c("batchtools_template", "batchtools_custom")) &&
    !is.numeric(formals(plan)$workers) &&
    is.null(getOption("future.batchtools.workers"))
  if (is.infinite(workers) || (unstated && workers == 100)) 10 else workers
}

# `work(block, ...)` for each block, with the `shared` arguments as the dots.
spread <- function(blocks, work, shared) {
  lift_size_limit()
  # Some backends draw from R's generator, which a test must leave alone.
  state <- globalenv()$.Random.seed
  on.exit(restore_generator(state), add = TRUE)
  futures <- list()
  on.exit(cancel_blocks(futures), add = TRUE)
  tryCatch({
    for (block in blocks) {
      futures <- c(futures, list(start_block(block, work, shared)))
    }
    results <- collect_blocks(futures)
    futures <- list()
    results
  }, error = function(e) stop_worker(e))
}

# The input has passed `check_memory()`, so future's limit on what a worker is
# sent is not needed. Older versions read an option for each future, while newer
# ones copy it into the backend at `plan()`. This lasts until the caller ends.
lift_size_limit <- function(env = parent.frame()) {
  backend <- if ("FutureBackend" %in% getNamespaceExports("future")) {
    future::plan("backend")
  }
  limit <- if (is.environment(backend)) backend$maxSizeOfObjects
  if (!is.null(limit)) {
    backend$maxSizeOfObjects <- Inf
    withr::defer(assign("maxSizeOfObjects", limit, backend), env)
  }
  withr::local_options(future.globals.maxSize = Inf, .local_envir = env)
}

restore_generator <- function(state) {
  global <- globalenv()
  if (!is.null(state)) global[[".Random.seed"]] <- state
}

# Frees the workers after an interrupt or a failure, if future is new enough.
cancel_blocks <- function(futures) {
  if ("cancel" %in% getNamespaceExports("future")) {
    try(getExportedValue("future", "cancel")(futures), silent = TRUE)
  }
}

run_block <- function(block, work, shared, settings) {
  withr::with_options(settings, do.call(work, c(list(block), shared)))
}

# The attribute `needs` of `shared` is that of `function_needs()`, if any.
start_block <- function(block, work, shared) {
  settings <- list(
    limacomp.simd = getOption("limacomp.simd"), cli.progress_show_after = Inf
  )
  needs <- attr(shared, "needs")
  job <- list(run_block, list(block, work, shared, settings))
  future::future(
    quote(do.call(.limacomp_job[[1]], .limacomp_job[[2]])), substitute = FALSE,
    envir = baseenv(), packages = c("limacomp", needs$packages),
    globals = c(list(.limacomp_job = job), needs$globals)
  )
}

# The variables and packages that a user's function needs on a worker.
function_needs <- function(f) {
  if (is.function(f)) {
    found <- future::getGlobalsAndPackages(
      as.name(".limacomp_own"), list2env(list(.limacomp_own = f)), maxSize = Inf
    )
    list(globals = lapply(found$globals, identity), packages = found$packages)
  }
}

collect_blocks <- function(futures) {
  results <- vector("list", length(futures))
  pending <- seq_along(futures)
  bar <- progress_bar("Workers", length(futures) + 1e-9)
  while (length(pending) > 0) {
    done <- Filter(function(i) future::resolved(futures[[i]]), pending)
    results[done] <- lapply(futures[done], future::value)
    pending <- setdiff(pending, done)
    cli::cli_progress_update(set = length(futures) - length(pending), id = bar)
    note_share(1 - length(pending) / length(futures))
    if (length(done) == 0) Sys.sleep(0.02)
  }
  results
}

stop_worker <- function(error) {
  if (inherits(error, "limacomp_error")) stop(error)
  stop_input(c(
    "A worker failed, so the test has no result.",
    x = "{conditionMessage(error)}",
    i = "Check that each worker has limacomp installed and enough memory. Then
         set the plan again, or use {.code future::plan(\"sequential\")}."
  ), class = "worker")
}

join_blocks <- function(blocks) {
  if (length(blocks) == 1) {
    return(blocks[[1]])
  }
  lapply(stats::setNames(nm = names(blocks[[1]])), joined_field, each = blocks)
}
