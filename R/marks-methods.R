# The methods that turn a composition into coordinates.

# `form` is the engine's centred transform; `then` is what is done with it.
composition_methods <- list(
  clr = list(form = "log", then = "keep"),
  ilr = list(form = "log", then = "basis", prefix = "ilr"),
  alr = list(form = "log", then = "reference"),
  lr = list(form = "log", then = "pairs"),
  alpha = list(form = "closed_power", then = "basis", prefix = "alpha"),
  centred_alpha = list(form = "power", then = "keep"),
  isometric_alpha = list(form = "power", then = "basis", prefix = "alpha"),
  identity = list(form = "none", then = "keep")
)

closure <- function(parts) parts / rowSums(parts)
