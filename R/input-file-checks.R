# What the readers of all kinds of file share: their errors, and `sheet`.

# `fault` and `advice` are templates that see the caller's variables, and `...`.
stop_file <- function(path, fault, advice, ..., env = parent.frame()) {
  fault <- paste0("The file {.file {path}} in {.arg data} ", fault, ".")
  names(advice) <- rep("i", length(advice))
  stop_input(
    c(fault, advice), class = "file", path = shown_path(path), ..., env = env
  )
}

# A file that was unpacked or copied goes by the name that the user gave.
shown_path <- function(path) attr(path, "shown") %||% path

# Runs another package's reader, whose errors become ours.
reading <- function(path, code) {
  tryCatch(code, error = function(e) {
    stop_file(path, "cannot be read", c(
      "The reader says: {reason}",
      "Check that it is complete and has its format's extension, or save it
       again as CSV, xlsx or GeoPackage."
    ), reason = trim_text(conditionMessage(e)))
  })
}

# A damaged archive gives only a warning.
warnings_stop <- function(code) {
  withCallingHandlers(code, warning = function(w) stop(conditionMessage(w)))
}

name_lines <- function(lines) sub("row", "line", name_rows(lines), fixed = TRUE)

refuse_sheet <- function(sheet) {
  refuse_given(
    list(sheet = sheet),
    "picks a sheet of a workbook or a layer of a spatial file, but {.arg data}
     is neither",
    "Leave {.arg sheet} out."
  )
}

# The name of the sheet or layer that `sheet` stands for.
check_sheet <- function(sheet, sheets) {
  if (is_whole(sheet) && length(sheet) == 1 && sheet %in% seq_along(sheets)) {
    return(sheets[sheet])
  }
  if (!is_string(sheet)) {
    stop_input(c(
      "{.arg sheet} must be a name, or a number from 1 to {length(sheets)}, not
       {describe(sheet)}.",
      i = "The file has {.val {sheets}}."
    ))
  }
  check_choice(in_case_of(sheet, sheets), sheets, "sheet")
}

tell_sheet <- function(used, sheets) {
  if (length(sheets) > 1) {
    tell_user(c(
      "Reading {.val {used}}, and not {.val {setdiff(sheets, used)}}.",
      i = "Choose another with {.arg sheet}."
    ))
  }
}
