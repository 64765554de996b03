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
