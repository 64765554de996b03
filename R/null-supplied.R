# Nulls that R simulates: a user's function, and any other whose normalisers
# change with the simulation. The engine asks for a batch, and gets the pair
# values of each simulation in turn.

# `simulator(test, numbers)` returns a function that gives the coordinates of
# the i-th of those simulations.
engine_supplied <- function(test, simulator) {
  force(test)
  force(simulator)
  list(kind = "supplied", supply = function(numbers, hand_over) {
    setup <- test$setup
    coordinates <- simulator(test, numbers)
    bar <- progress_bar("Simulating", length(numbers))
    for (i in seq_along(numbers)) {
      setup$coordinates <- coordinates(i)
      values <- pair_values(setup, with_theo = FALSE)
      hand_over(list(n = length(setup$from), components = values$components))
      cli::cli_progress_update(id = bar)
    }
  })
}
