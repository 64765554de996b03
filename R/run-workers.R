# Spreads blocks of work over the workers of a `future` plan, if one is set.

has_workers <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

# One block for each worker, so that each gets the pattern once. A scheduler has
# no fixed number of workers, and gets 10 blocks unless the option says more.
split_evenly <- function(items, remote = has_workers()) {
  if (!remote) {
    return(list(items))
  }
  workers <- future::nbrOfWorkers()
  count <- getOption("limacomp.blocks", if (is.finite(workers)) workers else 10)
  count <- min(check_count(count, "options(limacomp.blocks)"), length(items))
  block <- ceiling(seq_along(items) * as.double(count) / length(items))
  unname(split(items, block))
}

# `work(block, ...)` for each block, with the `shared` arguments as the dots.
spread <- function(blocks, work, shared, remote = has_workers()) {
  if (!remote) {
    return(lapply(blocks, run_block, work, shared))
  }
  # The input has passed `check_memory()`, so future's limit is not needed.
  old <- options(future.globals.maxSize = Inf)
  on.exit(options(old))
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

run_block <- function(block, work, shared, settings = list()) {
  old <- options(settings)
  on.exit(options(old))
  do.call(work, c(list(block), shared))
}

start_block <- function(block, work, shared) {
  settings <- list(
    limacomp.simd = getOption("limacomp.simd"), cli.progress_show_after = Inf
  )
  future::future(
    quote(run_block(block, work, shared, settings)), substitute = FALSE,
    envir = baseenv(), packages = "limacomp",
    globals = list(
      run_block = run_block, block = block, work = work, shared = shared,
      settings = settings
    )
  )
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
