# Random labelling: the marks change points.

relabelling_null <- function(keeps_focal) {
  new_null(
    relabels = TRUE, permutes = TRUE, keeps_focal = keeps_focal,
    prepare = function(test, spec, threads) {
      if (keeps_focal) plan_orders(test, threads)
    },
    request = function(test) {
      request <- engine_permutations(test, keeps_focal)
      request$streams <- uses_streams(test)
      request$orders <- test$null$orders
      request
    },
    words = function(test) {
      list(
        label = "random labelling", text = paste(test$options$null, "null"),
        than = "than by chance"
      )
    }
  )
}

is_auto <- function(options) identical(options$nsim, "auto")

# Whether each point draws its own neighbours' marks, so that no permutation is
# stored. Schlather's means need whole ones.
uses_streams <- function(test) {
  is_auto(test$options) && is_local(test$setup) &&
    !identical(test$setup$stat, "schlather")
}
