# The loop over samples.

# `lapply()` over a list that is named by sample, with the matching elements of
# the lists in `...`. An error names its sample. A warning or a message comes
# once for each kind, at the end, and says what it was in which samples.
# Work with a `label` shows its progress, in proportion to the samples' `sizes`.
each_sample <- function(samples, work, ..., label = NULL, sizes = 1) {
  if (is.null(names(samples))) {
    return(Map(work, samples, ...))
  }
  heard <- list()
  done <- 0
  current <- function() names(samples)[done + 1]
  hear <- function(condition, restart) {
    kind <- paste(class(condition)[1], message_start(condition))
    heard[[kind]] <<- list(
      first = heard[[kind]]$first %||% condition,
      samples = c(heard[[kind]]$samples, current()),
      texts = c(heard[[kind]]$texts, conditionMessage(condition))
    )
    invokeRestart(restart)
  }
  bar <- if (!is.null(label)) progress_bar(label, length(samples))
  shares <- proportions(rep_len(sizes, length(samples)))
  before <- cumsum(shares) - shares
  tidy <- garbage_collector()
  step <- function(...) {
    result <- if (is.null(bar)) {
      work(...)
    } else {
      as_part(work(...), before[done + 1], shares[done + 1])
    }
    done <<- done + 1
    tidy()
    if (!is.null(bar)) cli::cli_progress_update(id = bar)
    result
  }
  results <- withCallingHandlers(
    Map(step, samples, ...),
    limacomp_warning = function(w) hear(w, "muffleWarning"),
    limacomp_message = function(m) hear(m, "muffleMessage"),
    limacomp_error = function(e) {
      e$body <- c(e$body, i = samples_hint(current()))
      stop(e)
    }
  )
  for (one in heard) repeat_condition(one$first, one$samples, one$texts)
  results
}

# A `field` of each element of a list, end to end.
joined_field <- function(each, field) {
  unlist(lapply(each, `[[`, field), use.names = FALSE)
}

# The same for matrices, one above another.
stacked_field <- function(each, field) {
  do.call(rbind, lapply(unname(each), `[[`, field))
}

# Its first words without figures, which tell one kind from another.
message_start <- function(condition) {
  substr(gsub("[^[:alpha:]]", "", conditionMessage(condition)), 1, 8)
}

repeat_condition <- function(condition, samples, texts) {
  samples <- lapply(split(samples, match(texts, texts)), unique)
  hints <- c(samples_hint(samples[[1]]), variant_hints(samples, unique(texts)))
  names(hints) <- rep("i", length(hints))
  condition$message <- paste0(
    conditionMessage(condition), "\n", rlang::format_error_bullets(hints)
  )
  condition$body <- NULL
  if (inherits(condition, "warning")) {
    warning(condition)
  } else {
    rlang::inform(condition$message, class = "limacomp_message")
  }
}

# What the later `texts` say that the first does not. Each has its `samples`.
variant_hints <- function(samples, texts, most = 4) {
  bullets <- lapply(
    strsplit(cli::ansi_strip(texts), "\n[^ \n] (?=[^a-z])", perl = TRUE),
    function(text) gsub("\\s+", " ", text)
  )
  shown <- utils::head(seq_along(texts), most)[-1]
  c(
    vapply(shown, function(i) {
      own <- union(bullets[[i]][1], setdiff(bullets[[i]], bullets[[1]]))
      where <- paste0("In ", some_of(quoted(samples[[i]])), ":")
      paste(c(where, own), collapse = " ")
    }, ""),
    if (length(texts) > most) {
      rest <- unique(unlist(samples[-seq_len(most)]))
      paste0("Other cases of this kind are in ", some_of(quoted(rest)), ".")
    }
  )
}

samples_hint <- function(samples) {
  paste0(
    "That is in sample ", quoted(samples[1]),
    if (length(samples) > 1) {
      paste(", and likewise in", some_of(quoted(samples[-1])))
    },
    "."
  )
}

# The elements of `x` for the samples `wanted`: by name if it has names, or else
# in the order of the samples `given`.
match_samples <- function(x, wanted, arg, given = wanted) {
  if (is.null(names(x))) {
    if (!length(x) %in% c(length(given), length(wanted))) {
      stop_input(c(
        "{.arg {arg}} has {length(x)} value{?s}, but there {?is/are}
         {length(given)} sample{?s}.",
        i = "Give one for each sample, in their order or with their names."
      ))
    }
    return(if (length(x) == length(given)) x[match(wanted, given)] else x)
  }
  names <- printable(names(x))
  at <- match(wanted, names)
  if (anyNA(at)) {
    stop_input(c(
      "{.arg {arg}} has no value for {cli::qty(sum(is.na(at)))}sample{?s}
       {some_of(quoted(wanted[is.na(at)]))}.",
      i = "Its names must be those of the samples. Without names, it is taken in
           their order."
    ))
  }
  for (i in which(duplicated(names) & names %in% wanted)) {
    if (!identical(x[[i]], x[[match(names[i], names)]])) {
      stop_input(c(
        "{.arg {arg}} has two different values for sample {.val {names[i]}}.",
        i = "Give one for each sample."
      ))
    }
  }
  x[at]
}

# R lets its garbage grow with what it holds, which would double the memory of a
# large study. This gives a function that collects the recent garbage, if it has
# not just done so.
garbage_collector <- function(seconds = 0.5) {
  last <- proc.time()[["elapsed"]]
  function() {
    if (proc.time()[["elapsed"]] - last > seconds) {
      gc(verbose = FALSE, full = FALSE)
      last <<- proc.time()[["elapsed"]]
    }
  }
}
