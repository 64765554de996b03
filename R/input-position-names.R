# Finds a table's position columns by their names.

# A name is a stem with optional affixes, once case and punctuation are gone.
# The affixes are listed, or `Crown_radius_north` would be a position.
position_stems <- data.frame(
  stem = c(
    "x", "y", "east(?:ings?)?", "north(?:ings?)?",
    "lon|long|lng|longitude?", "lat|latitude?"
  ),
  family = rep(c("xy", "compass", "degrees"), each = 2),
  axis = rep(1:2, 3)
)

position_affixes <- paste0(
  "coord(?:inate)?s?|loc(?:ation)?|pos(?:ition)?|utm[0-9]*|gps|proj|point|",
  "plot|site|map|grid|centroid|cent(?:er|re)|geo|decimal|dec|dd|deg(?:rees)?|",
  "wgs(?:84)?"
)

# For each name: its family and axis (NA if it is no position), the key that
# it shares with its partner, and the unit that it states.
parse_position_names <- function(names) {
  names <- printable(names)
  # What make.names() and legacy code pages make of a byte-order mark.
  bom <- "^(\u00ef[.\u00bb\u00bf]{2}|X[.]U[.]FEFF[.]|X[.]{3}(?=[A-Za-z]))"
  names <- sub(bom, "", names, perl = TRUE)
  names <- tolower(gsub("[^A-Za-z0-9\u00c0-\ufefe]", "", names, perl = TRUE))
  aliases <- c(
    coordsx1 = "coordsx", coordsx2 = "coordsy", utme = "utmx", utmn = "utmy"
  )
  aliased <- names %in% names(aliases)
  names[aliased] <- aliases[names[aliased]]

  none <- rep(NA_character_, length(names))
  found <- data.frame(
    family = none, axis = as.integer(none), key = none, unit = none
  )
  for (i in seq_len(nrow(position_stems))) {
    stem <- position_stems[i, ]
    pattern <- position_pattern(stem)
    hit <- grepl(pattern, names, perl = TRUE)
    found$family[hit] <- stem$family
    found$axis[hit] <- stem$axis
    found$key[hit] <- sub(
      pattern, paste("\\1", stem$family, "\\2\\3"), names[hit], perl = TRUE
    )
    found$unit[hit] <- sub(pattern, "\\3", names[hit], perl = TRUE)
  }
  found
}

position_pattern <- function(stem) {
  affixes <- paste0("(?:", position_affixes, ")*")
  before <- switch(stem$family,
    xy = paste0("[gp]|", affixes),
    compass = affixes,
    degrees = paste0(affixes, "|.*(?=l(?:ong|at)itude)")
  )
  after <- if (stem$family == "degrees") "[nsew]?()" else "([kcm]?m|ft)?"
  paste0("^(", before, ")(?:", stem$stem, ")(", affixes, ")", after, "$")
}

looks_like_position <- function(names) {
  !is.na(parse_position_names(names)$family)
}

# The numbers of the x and the y column. `lengths` says that other arguments
# call for projected positions.
find_positions <- function(data, lengths = FALSE) {
  names <- printable(names(data))
  parsed <- parse_position_names(names)
  pairs <- position_pairs(parsed)
  pairs <- prefer(pairs, function(pair) !is_row_names(data, pair[1]))
  pairs <- prefer(pairs, function(pair) !all(is.na(data[[pair[1]]])))
  twins <- Filter(function(pair) {
    !any(pair %in% which(!is.na(parsed$family))) &&
      all(vapply(data[pair], meant_as_mark, NA))
  }, twin_names(names))
  in_degrees <- function(pair) parsed$family[pair[1]] %in% "degrees"
  best <- if (length(pairs) > 0) prefer(pairs, Negate(in_degrees)) else twins
  if (length(best) == 0) {
    return(pixel_positions(data) %||% stop_no_positions(data))
  }
  if (length(best) > 1) {
    stop_ambiguous(lapply(best, function(pair) names[pair]))
  }
  first <- best[[1]]
  rivals <- c(pairs, twins)
  if (lengths) rivals <- Filter(Negate(in_degrees), rivals)
  used <- fullest_pair(data, first, rivals)
  tell_positions(names, used, first, pairs)
  used
}

# `first`, unless a rival locates more rows. One that only locates the plot that
# the rows are in has far fewer distinct positions, and does not count.
fullest_pair <- function(data, first, rivals) {
  filled <- function(x) {
    !is.na(if (is.numeric(x)) x else trim_text(x))
  }
  located <- function(pair) filled(data[[pair[1]]]) & filled(data[[pair[2]]])
  distinct <- function(pair) {
    codes <- lapply(data[pair], function(x) match(x, x)[located(pair)])
    length(unique(complex(real = codes[[1]], imaginary = codes[[2]])))
  }
  best <- first
  for (rival in setdiff(rivals, list(first))) {
    if (sum(located(rival)) > sum(located(best)) &&
          distinct(rival) >= 0.9 * distinct(first)) {
      best <- rival
    }
  }
  best
}

tell_positions <- function(names, used, first, pairs) {
  others <- setdiff(pairs, list(used))
  if (length(pairs) == 1 && length(others) == 0) {
    return(invisible())
  }
  tell_user(c(
    if (!identical(used, first)) {
      "Using {.val {names[used]}} as the coordinates, not {.val {names[first]}},
       which have more gaps."
    } else if (length(others) > 0) {
      "Using {.val {names[used]}} as the coordinates, not
       {.val {names[others[[1]]]}}."
    } else {
      "Using {.val {names[used]}} as the coordinates."
    },
    i = "Choose others with {.arg coords}."
  ))
}

# Pairs such as XCOO and YCOO, which differ only in an x and a y.
twin_names <- function(names) {
  names <- tolower(printable(names))
  measures <- "max|min|err|size|acc|vel|dev|diam|width|^se.$|(^|[._ ])s[de]$"
  pairs <- list()
  for (x in which(grepl("x", names, fixed = TRUE) & !grepl(measures, names))) {
    for (at in gregexpr("x", names[x], fixed = TRUE)[[1]]) {
      twin <- names[x]
      substr(twin, at, at) <- "y"
      pairs <- c(pairs, lapply(which(names == twin), function(y) c(x, y)))
    }
  }
  pairs
}

position_pairs <- function(parsed) {
  pairs_by <- function(key) {
    pairs <- list()
    for (x in which(parsed$axis == 1)) {
      partners <- which(parsed$axis == 2 & key == key[x])
      pairs <- c(pairs, lapply(partners, function(y) c(x, y)))
    }
    pairs
  }
  alike <- pairs_by(parsed$key)
  if (length(alike) > 0) alike else pairs_by(parsed$family)
}

prefer <- function(choices, test) {
  passed <- Filter(test, choices)
  if (length(passed) > 0) passed else choices
}

# read.csv() calls the row names that write.csv() saved "X".
is_row_names <- function(data, i) {
  i == 1 && names(data)[i] == "X" && is_whole(data[[i]]) &&
    !anyDuplicated(data[[i]])
}

stop_ambiguous <- function(pairs) {
  stop_input(c(
    "Several pairs of columns could be the coordinates:
     {some_of(vapply(pairs, paste, '', collapse = '/'))}.",
    i = "Choose one, as in {.code coords = {deparse1(pairs[[1]])}}."
  ), class = "coordinates")
}

stop_no_positions <- function(data) {
  names <- printable(names(data))
  top <- lapply(Filter(is.atomic, data), function(x) printable(x[1:10]))
  has_header <- vapply(1:10, function(row) {
    cells <- vapply(top, `[`, "", row)
    length(position_pairs(parse_position_names(cells))) > 0
  }, NA)
  unsplit <- length(data) == 1 || any(grepl("[;\t].*[;\t]", unlist(top)))
  stop_input(c(
    "No coordinate columns were found in {.arg data}.",
    x = if (length(data) > 0) {
      "It has {length(data)} column{?s}: {some_of(strtrim(names, 40), 12)}."
    },
    i = if (unsplit) {
      "The file was probably read with the wrong separator. Give its path as
       {.arg data}, or try {.fn read.csv2} for semicolons, {.fn read.delim} for
       tabs, or {.arg sep}."
    },
    i = if (any(has_header)) {
      "Row {which.max(has_header)} looks like the header. Give the file's path
       as {.arg data}, or pass over the lines above it with {.arg skip}."
    },
    i = if (length(data) > 1) {
      "Name them, x first, as in {.code coords = c(\"east\", \"north\")}."
    }
  ), class = "coordinates")
}
