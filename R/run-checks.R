# Checks of single arguments. Each returns the value that it accepts.

check_flag <- function(x, arg) {
  if (!isTRUE(x) && !isFALSE(x)) {
    stop_input("{.arg {arg}} must be TRUE or FALSE, not {describe(x)}.")
  }
  isTRUE(x)
}

is_numbers <- function(x) {
  is.numeric(x) && length(x) > 0 && all(is.finite(unclass(x)))
}

is_whole <- function(x) {
  is_numbers(x) && all(unclass(x) == trunc(unclass(x))) &&
    all(abs(unclass(x)) <= .Machine$integer.max)
}

is_string <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

# One finite number that `fits`, which `kind` says in words.
check_number <- function(x, arg, kind, fits, advice = NULL) {
  if (!is_numbers(x) || length(x) != 1 || !fits(as.double(x))) {
    stop_input(c(
      "{.arg {arg}} must be one {kind}, not {describe(x)}.", i = advice
    ))
  }
  as.double(x)
}

check_positive <- function(x, arg, most = Inf, advice = NULL) {
  kind <- paste0("number above 0", if (most < Inf) paste(" and at most", most))
  check_number(x, arg, kind, \(x) x > 0 && x <= most, advice)
}

check_level <- function(x, arg) {
  check_number(x, arg, "number between 0 and 1", \(x) x > 0 && x < 1)
}

check_count <- function(x, arg, least = 1) {
  kind <- sprintf("whole number, %d or more", least)
  if (is_numbers(x) && any(unclass(x) > .Machine$integer.max)) {
    kind <- sprintf("whole number from %d to 2,147,483,647", least)
  }
  as.integer(check_number(x, arg, kind, \(x) is_whole(x) && x >= least))
}

check_choice <- function(x, choices, arg) {
  if (!is_string(x) || !x %in% choices) {
    stop_input(c(
      "{.arg {arg}} cannot be {describe(x)}.",
      suggestion(x, choices),
      i = "The choices are {.val {choices}}."
    ))
  }
  unname(x)
}

# `x` must hold distinct names out of `choices`, which are the `what`. `advice`
# is plain text, and is only worked out for a name that is unknown.
check_names <- function(x, choices, arg, what, advice = NULL) {
  if (!is.character(x) || length(x) == 0 || anyNA(x)) {
    stop_input("{.arg {arg}} must be names of {what}, not {describe(x)}.")
  }
  unknown <- setdiff(x, choices)
  if (length(unknown) > 0) {
    stop_input(c(
      "{.arg {arg}} names {.val {unknown[1]}}, which is not among the {what}.",
      suggestion(unknown[1], choices),
      i = if (length(choices) > 0) "They are: {some_of(choices, 20)}.",
      i = if (!is.null(advice)) "{advice}"
    ))
  }
  if (anyDuplicated(x)) {
    stop_input(c(
      "{.arg {arg}} names {.val {x[anyDuplicated(x)]}} twice.",
      i = "Give each name once."
    ))
  }
  unname(x)
}

# Refuses anything that `...` caught. `known` are the arguments to suggest.
# Other packages call the number of neighbours `k`.
check_dots <- function(..., .known = names(formals(sys.function(-1)))) {
  if (...length() == 0) {
    return(invisible())
  }
  known <- setdiff(.known, "...")
  name <- c(...names(), "")[1]
  if (is.na(name) || !nzchar(name)) {
    stop_input(c(
      "An extra argument has no name.",
      i = "Name it: the arguments are {.arg {known}}."
    ))
  }
  stop_input(c(
    "There is no argument {.arg {name}}.",
    suggestion(if (name == "k") "neighbours" else name, known),
    i = "The arguments are {.arg {known}}."
  ))
}

# Refuses the first of the named `arguments` that is not NULL. The `fault`
# follows its name. It and the `advice` see the caller's variables.
refuse_given <- function(arguments, fault, advice, class = "input") {
  given <- names(Filter(Negate(is.null), arguments))
  if (length(given) > 0) {
    stop_input(
      c(paste0("{.arg ", given[1], "} ", fault, "."), i = advice), class,
      env = parent.frame()
    )
  }
}

# A "Did you mean" bullet, or NULL when no choice is close.
suggestion <- function(x, choices) {
  if (!is_string(x) || !nzchar(x) || !validEnc(x) || length(choices) == 0) {
    return(NULL)
  }
  choices <- choices[validEnc(choices)]
  edits <- drop(utils::adist(x, choices, ignore.case = TRUE))
  begins <- startsWith(tolower(choices), tolower(x))
  # Any two short names are a few edits apart.
  edits[edits >= pmin(nchar(x), nchar(choices))] <- Inf
  edits[begins] <- pmin(edits[begins], 1.5)
  if (!any(edits <= max(2, nchar(x) / 3))) {
    return(NULL)
  }
  best <- choices[which.min(edits)]
  c(i = paste0("Did you mean \"", gsub("([{}])", "\\1\\1", best), "\"?"))
}

check_installed <- function(package, why) {
  if (!requireNamespace(package, quietly = TRUE)) {
    stop_input(c(
      "The package {.pkg {package}} is needed {why}.",
      i = "Install it with {.code install.packages(\"{package}\")}."
    ), class = "package")
  }
}

has_distinct_names <- function(x) length(x) > 0 && rlang::is_dictionaryish(x)

is_sample_list <- function(x) {
  is.list(x) && (!is.object(x) || inherits(x, c("anylist", "listof")))
}

# A one-column matrix, as from scale(), is as good as a vector.
is_flat <- function(x) {
  inherits(x, "POSIXlt") || (is.atomic(x) && length(x) == NROW(x))
}

choose_seed <- function(seed) {
  seed <- seed %||% sample.int(.Machine$integer.max, 1)
  is_exact <- function(x) x == trunc(x) && abs(x) <= 2^53
  check_number(seed, "seed", "whole number", is_exact)
}
