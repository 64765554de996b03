# Brings results of formats 1 and 2 to the current one. There a pattern's fields
# stood in the setup itself, and several samples had `patterns` and `samples`.
# Format 1 has no `source`, `bundles`, `totals` or effect sizes.

migrated_setup <- function(old) {
  same <- intersect(names(setup_fields), names(old))
  setup <- do.call(new_setup, c(list(migrated_study(old)), old[same]))
  source <- (old[["patterns"]][[1]] %||% old)[["source"]]
  update_setup(
    setup, source = source[c("transform", "whole", "reserved")],
    used = source$used %||% old[["samples"]]$mark_columns
  )
}

migrated_study <- function(old) {
  about <- old[["samples"]] %||% list(
    sizes = length(old$rows), one_table = TRUE, labels = list()
  )
  patterns <- old[["patterns"]] %||% rep(list(old), length(about$sizes))
  samples <- Map(function(size, last, pattern) {
    sample <- lapply(stats::setNames(nm = sample_fields), function(field) {
      pattern[[field]]
    })
    replace(sample, c("rows", "marks"), list(
      old[["rows"]][last - size + seq_len(size)],
      pattern[["source"]]$marks %||% pattern[["labels"]]
    ))
  }, about$sizes, cumsum(about$sizes), patterns)
  study <- new_study(samples, about$given, about$one_table, about$labels)
  if (is.null(old[["rows"]])) {
    study[c("sizes", "n_rows", "n_other")] <- c(
      about["sizes"], old[c("n_rows", "n_other")]
    )
    study <- without_samples(study)
  }
  study
}

# The `test` has its current setup already.
migrated_test <- function(test, format) {
  if (format == 1) {
    test$options$type <- "erl"
    test$results[c("z", "r_peak", "leading", "nsim", "bound")] <- list(
      NA_real_, NA_real_, NA_character_, test$options$nsim[test$stage], FALSE
    )
    test$z <- matrix(NA_real_, ncol(test$obs), length(test$points))
    test$undecided <- 0L
  }
  if (is_local(test$setup)) {
    rows <- test$setup$study$rows
    test$focal <- test[["places"]] %||% match(test$points, rows)
    test$places <- NULL
    test$results$quadrant <- NA_character_
  }
  null <- test[["null"]]
  if (!is.null(null$dependence)) {
    test$null <- c(
      null[c("trend", "dependence", "independent")],
      list(fits = null[["samples"]] %||% list(null))
    )
  }
  test
}
