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

# Runs `code` that the user gave in `arg`, whose errors become ours.
evaluated <- function(code, arg, class = "input", advice = NULL) {
  tryCatch(code, error = function(e) {
    stop_input(c(
      "{.arg {arg}} cannot be evaluated.", x = "{conditionMessage(e)}",
      i = advice
    ), class = class)
  })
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

`%||%` <- function(x, y) if (is.null(x)) y else x

# A bar that ends with its caller.
progress_bar <- function(label, total, env = parent.frame()) {
  cli::cli_progress_bar(
    label, total = total, .envir = env,
    format = paste(
      "{cli::pb_name}{cli::pb_bar} {cli::pb_percent} | time left {cli::pb_eta}"
    )
  )
}
