# Local curves: `values` is distance by component by point, so that a point's
# curves lie together, and `theo` is point by component.

local_curves <- function(setup, threads) {
  found <- over_samples(setup, label = "Samples", function(own) {
    values <- pair_values(own)
    warn_normaliser(own, values)
    points <- which(own$from)
    list(
      values = local_values(engine_problem(own, values), points, threads),
      theo = local_theo(values, points)
    )
  })
  theo <- do.call(rbind, lapply(unname(found), `[[`, "theo"))
  curves <- join_blocks(lapply(found, `[`, "values"))$values
  found <- NULL
  dim(curves) <- local_dim(setup)
  # A zero normaliser, which makes `theo` NA, has had its own warning.
  if (!anyNA(theo) && all(is.na(curves))) warn_no_pairs(setup)
  structure(
    list(setup = setup, values = curves, theo = theo),
    class = "limacomp_local"
  )
}

# Distance by simulation by component by point, as a plain vector.
local_values <- function(request, points, threads) {
  request$points <- points
  run_task("local_curves", request, threads, "Local curves")$values
}

local_theo <- function(values, points) {
  theo <- values$theo
  theo[if (nrow(theo) > 1) points else rep(1, length(points)), , drop = FALSE]
}

local_dim <- function(setup) {
  c(length(setup$r), length(setup$components$names), sum(setup$from))
}

focal_rows <- function(setup) setup$rows[setup$from]

# "7", or "b:7" where each sample has a row 7.
point_labels <- function(setup, which = setup$from) {
  if (!has_samples(setup) || setup$samples$one_table) {
    return(setup$rows[which])
  }
  paste0(samples_of(setup)[sample_index(setup)], ":", setup$rows)[which]
}

# The places of the user's rows `point` among the `rows` that a result holds.
match_points <- function(point, rows, setup, arg) {
  if (!is_whole(point)) {
    stop_input(c(
      "{.arg {arg}} must be row numbers, not {describe(point)}.",
      i = if (is.logical(point)) "Turn flags into rows with {.fn which}."
    ))
  }
  found <- match(point, rows)
  absent <- point[is.na(found)][1]
  if (!is.na(absent)) {
    reason <- if (absent < 1 || absent > setup$n_rows) {
      sprintf("the rows are 1 to %d", setup$n_rows)
    } else if (!absent %in% setup$rows) {
      paste0(
        "that point was left out",
        if (isTRUE(setup$n_other > 0)) ", or is in another sample"
      )
    } else if (!absent %in% focal_rows(setup)) {
      "that point is not of the type `from`"
    } else {
      "that point was not tested"
    }
    stop_input(c(
      "{.arg {arg}} holds {absent}, but {reason}.",
      i = "Choose among {name_rows(rows)}."
    ), reason = reason)
  }
  found
}

# The place of one `point`, which global results do not take.
match_point <- function(point, rows, setup) {
  if (setup$family != "local") {
    refuse_points(point, "point")
    return(1L)
  }
  if (is.null(point) && length(rows) == 1) point <- rows
  if (length(point) != 1) {
    stop_input(c(
      "A local result has curves for each point, so {.arg point} must be one
       row number.",
      i = "For example {.code point = {rows[1]}}."
    ))
  }
  match_points(point, rows, setup, "point")
}

refuse_points <- function(point, arg) {
  if (!is.null(point)) {
    stop_input(c(
      "{.arg {arg}} does not apply to global curves.",
      i = "Leave it out, or use {.fn lima} for a curve at each point."
    ))
  }
}

#' @rdname limacomp-results
#' @export
as.array.limacomp_local <- function(x, ...) {
  check_dots(...)
  setup <- setup_of(x)
  values <- aperm(x$values, c(1, 3, 2))
  dimnames(values) <- list(
    r = NULL, point = point_labels(setup), component = setup$components$names
  )
  values
}

#' @rdname limacomp-results
#' @export
as.data.frame.limacomp_local <- function(x, ...) {
  setup <- setup_of(x)
  size <- local_dim(setup)
  table <- data.frame(
    point = rep(rep(focal_rows(setup), each = size[1]), size[2]),
    component = rep(setup$components$names, each = size[1] * size[3]),
    r = rep(setup$r, size[2] * size[3]),
    value = as.vector(aperm(x$values, c(1, 3, 2))),
    theo = rep(as.vector(x$theo), each = size[1])
  )
  with_sample_column(
    table, setup, rep(rep(which(setup$from), each = size[1]), size[2])
  )
}

#' @export
print.limacomp_local <- function(x, ...) {
  setup <- setup_of(x)
  empty <- sum(colSums(!is.na(x$values), dims = 2) == 0)
  write_summary(setup_title(setup), c(
    setup_lines(setup),
    if (empty > 0) {
      cli::pluralize(
        "{empty} point{?s} ha{?s/ve} no curve: no neighbour in reach, or a zero
         normaliser."
      )
    }
  ))
  invisible(x)
}
