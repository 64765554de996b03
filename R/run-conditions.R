# Classed errors, warnings and messages. The text is a cli template, so users'
# text must enter through `{}` and never be pasted into it. The template sees
# the caller's variables, and any named values in `...`.

stop_input <- function(message, class = "input", ..., env = parent.frame()) {
  cli::cli_abort(
    message,
    class = c(paste0("limacomp_error_", class), "limacomp_error"),
    call = user_call(),
    .envir = list2env(list(...), parent = env)
  )
}

warn_user <- function(message, class, ..., env = parent.frame()) {
  cli::cli_warn(
    message,
    class = c(paste0("limacomp_warning_", class), "limacomp_warning"),
    .envir = list2env(list(...), parent = env)
  )
}

tell_user <- function(message, env = parent.frame()) {
  cli::cli_inform(message, class = "limacomp_message", .envir = env)
}

# The frame of the outermost limacomp function among the callers, which is the
# one that the user wrote.
user_call <- function() {
  parents <- sys.parents()
  found <- NULL
  frame <- sys.nframe()
  while (frame > 0) {
    if (identical(environment(sys.function(frame)), topenv())) {
      found <- sys.frame(frame)
    }
    frame <- if (parents[frame] < frame) parents[frame] else 0
  }
  found
}

# "3, 8, 9, 12, 20 and 4 more"
some_of <- function(x, most = 5) {
  shown <- paste(utils::head(x, most), collapse = ", ")
  if (length(x) > most) paste(shown, "and", length(x) - most, "more") else shown
}

big_number <- function(x) {
  format(x, big.mark = ",", scientific = FALSE, trim = TRUE)
}

# A short description of a value that was refused.
describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && !is.object(x) && length(x) %in% 1:4) {
    paste(deparse(as.vector(x), control = NULL), collapse = "")
  } else if (is.function(x) || (is.object(x) && is.list(x))) {
    paste0("a <", class(x)[1], ">")
  } else {
    paste0("a <", class(x)[1], "> of length ", length(x))
  }
}

`%||%` <- function(x, y) if (is.null(x)) y else x
