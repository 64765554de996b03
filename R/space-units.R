# Lengths that carry a unit, from the units package or from spatstat.

# `x` in the pattern's unit. Anything without a unit is returned as it is.
in_pattern_unit <- function(x, space, arg) {
  if (!inherits(x, c("units", "numberwithunit"))) {
    return(x)
  }
  unit <- spatstat.geom::unitname(space$window)
  if (inherits(x, "units")) {
    check_installed("units", "to convert lengths")
    name <- as.character(units(x))
    from <- udunits_metres(units(x))
  } else {
    own <- spatstat.geom::unitname(x)
    if (identical(own, unit)) {
      return(as.double(x))
    }
    name <- own$plural
    from <- unit_metres(own)
  }
  if (is.na(from)) {
    stop_input(c(
      "{.arg {arg}} is in {.val {name}}, which is no known unit of length.",
      i = "Give a length, or a plain number in the pattern's unit."
    ), class = "unit", name = name)
  }
  ratio <- from / unit_metres(unit)
  if (is.na(ratio)) {
    stop_input(c(
      "{.arg {arg}} is in {.val {name}}, but the unit of {.arg X} is unknown.",
      i = "Name it, as in {.code as_pattern(data, unit = \"m\")}, or give
           {.arg {arg}} as a plain number."
    ), class = "unit", name = name)
  }
  # Two spellings of one unit must leave every digit as it is.
  as.double(x) * if (abs(ratio - 1) < 1e-12) 1 else ratio
}

# The length of a spatstat unit in metres, or NA.
unit_metres <- function(unit) {
  metres <- unit_sizes[unit_row(unit$singular)]
  if (is.na(metres) && requireNamespace("units", quietly = TRUE)) {
    metres <- udunits_metres(unit$singular)
  }
  metres * unit$multiplier
}

udunits_metres <- function(unit) {
  tryCatch({
    one <- units::set_units(1, unit, mode = "standard")
    as.double(units::set_units(one, "m", mode = "standard"))
  }, error = function(e) NA_real_)
}

unit_names <- data.frame(
  short = c("m", "km", "cm", "mm", "ft", "ftUS", "micrometre"),
  singular = c(
    "metre", "kilometre", "centimetre", "millimetre", "foot", "US survey foot",
    "micrometre"
  ),
  plural = c(
    "metres", "kilometres", "centimetres", "millimetres", "feet",
    "US survey feet", "micrometres"
  )
)

# In metres, for each row of `unit_names`.
unit_sizes <- c(1, 1000, 0.01, 0.001, 0.3048, 1200 / 3937, 1e-6)

# The row of `unit_names` for any spelling, or NA.
unit_row <- function(unit) {
  name <- sub("meter", "metre", tolower(c(unit, NA)[1]), fixed = TRUE)
  (match(name, tolower(unlist(unit_names))) - 1) %% nrow(unit_names) + 1
}

# The singular and plural of the unit of a window or network, if it has one.
space_unit <- function(space) {
  unit <- unclass(spatstat.geom::unitname(space))
  if (unit$multiplier != 1) {
    paste(c("unit", "units"), "of", signif(unit$multiplier, 7), unit$plural)
  } else if (unit$singular != "unit") {
    c(unit$singular, unit$plural)
  }
}

# Lengths with the unit of a window or network: "12.5 metres", or "0.25 units of
# 924 feet".
length_text <- function(x, window) {
  unit <- space_unit(window) %||% "units"
  text <- short_number(x)
  paste(text, ifelse(text == "1", unit[1], unit[length(unit)]))
}
