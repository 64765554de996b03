# Estimates of the memory that work needs, so that it is refused before it
# starts. Each is a named vector of bytes, and the names are ways to shrink it.

# In GB.
memory_limit <- function() {
  limit <- getOption("limacomp.memory", 8)
  if (identical(limit, Inf)) {
    return(limit)
  }
  check_positive(limit, "options(limacomp.memory)")
}

# What the engine will allocate for some `work` of these `sizes`.
engine_memory <- function(work, sizes) {
  unlist(engine_read(memory_needs(work, sizes)))
}

check_memory <- function(bytes, what) {
  limit <- memory_limit()
  if (sum(bytes) <= limit * 1e9) {
    return(invisible())
  }
  bytes <- vapply(split(bytes, names(bytes)), sum, 0)
  ways <- names(sort(bytes[bytes >= max(bytes) / 5], decreasing = TRUE))
  ways <- unique(unlist(strsplit(ways, " ", fixed = TRUE)))
  stop_input(c(
    "{what} would need about {signif(sum(bytes) / 1e9, 2)} GB of memory, and
     the limit is {limit} GB.",
    stats::setNames(memory_advice[ways], rep("i", length(ways))),
    i = "Or raise the limit, in GB:
         {.code options(limacomp.memory = {ceiling(sum(bytes) / 1e9)})}."
  ), class = "memory")
}

memory_advice <- c(
  neighbours = "Make the curves with {.code neighbours = 30}: five distances.",
  r = "Give fewer distances in {.arg r}.",
  parts = "Choose some {.arg parts}, or use {.code whole = TRUE}.",
  rmax = "Lower {.arg rmax}, or use {.code correction = \"none\"}.",
  breaks = "Give {.arg breaks} that are fewer, or end at a smaller distance.",
  features = "Screen some of the {.arg features} at a time.",
  levels = "Join rare levels into one.",
  stat = "Use a built-in {.arg stat}.",
  nsim = "Lower {.arg nsim}, or use {.code nsim = \"auto\"}.",
  fixed = "Use a small {.arg nsim}, such as 99, or a part of the pattern.",
  points = "Test some {.arg points} at a time.",
  threads = "Use fewer {.arg threads}, or {.code combine = FALSE}."
)
