# Finds a table's position columns by their names.

# A name is a stem with optional affixes, once case and punctuation are gone.
# The affixes are listed, or `Crown_radius_north` would be a position.
position_stems <- data.frame(
  stem = c(
    "x", "y", "east(?:ings?)?|rechtswert", "north(?:ings?)?|hochwert",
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

bare_names <- function(names) {
  names <- printable(names)
  # What make.names() and legacy code pages make of a byte-order mark.
  bom <- "^(\u00ef[.\u00bb\u00bf]{2}|X[.]U[.]FEFF[.]|X[.]{3}(?=[A-Za-z]))"
  names <- sub(bom, "", names, perl = TRUE)
  names <- tolower(gsub("[^A-Za-z0-9\u00c0-\ufefe]", "", names, perl = TRUE))
  aliases <- c(
    coordsx1 = "coordsx", coordsx2 = "coordsy", utme = "utmx", utmn = "utmy"
  )
  aliased <- names %in% names(aliases)
  replace(names, aliased, aliases[names[aliased]])
}

# For each name: its family and axis (NA if it is no position), the key that
# it shares with its partner, and the letters that could be its unit.
parse_position_names <- function(names) {
  names <- bare_names(names)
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

# The unit that the names of both position columns state, or NULL.
named_unit <- function(names) {
  has <- function(pattern) grepl(pattern, names, TRUE, perl = TRUE)
  unit <- parse_position_names(names)$unit
  # A micro sign that an encoding has lost, and ImageJ's centre of mass.
  unit[has("([?\ufffd]m\\W?|[._]{2}m|[._]{3}m[._]|^[xy]m)$")] <- NA
  micro <- "([\u00b5\u03bc]m|[^a-z]um|microns?|micromet(er|re)s?)[^a-z]*$"
  unit[has(micro)] <- "micrometre"
  if (!all(unit %in% unit_names$short)) {
    return(NULL)
  }
  if (unit[1] == unit[2]) {
    return(unit[1])
  }
  warn_user(c(
    "The names {.val {names}} state two units, and nothing is converted.",
    i = "Bring both columns to one unit, or distances will be wrong."
  ), class = "unit")
  NULL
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
  named <- position_pairs(parsed)
  twins <- Filter(function(pair) {
    all(is.na(parsed$family[pair])) &&
      all(vapply(data[pair], meant_as_mark, NA))
  }, twin_names(names))
  pixels <- pixel_columns(data)
  all <- unique(c(named, twins, if (!is.null(pixels)) list(pixels)))
  if (length(all) == 0) stop_no_positions(data)
  fit <- prefer(all, function(pair) !is_row_numbers(data, pair[1]))
  fit <- prefer(fit, function(pair) !all(is.na(data[[pair[1]]])))
  in_degrees <- function(pair) parsed$family[pair[1]] %in% "degrees"
  best <- prefer(fit, function(pair) list(pair) %in% c(named, twins))
  best <- prefer(best, function(pair) list(pair) %in% named)
  best <- prefer(best, Negate(in_degrees))
  if (length(best) > 1) {
    stop_ambiguous(lapply(best, function(pair) names[pair]))
  }
  first <- best[[1]]
  if (lengths) fit <- Filter(Negate(in_degrees), fit)
  used <- fullest_pair(data, first, fit)
  others <- setdiff(all, list(used))
  if (length(others) > 0 || length(named) == 0 || counts_rows(data, used)) {
    tell_positions(data, used, first, others)
  }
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

tell_positions <- function(data, used, first, others) {
  names <- printable(names(data))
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
    "!" = if (counts_rows(data, used)) {
      "{.val {names[used[1]]}} may hold only the row numbers of a saved table."
    },
    i = if (identical(used, pixel_columns(data))) outside_tissue(data),
    i = "Choose others with {.arg coords}."
  ))
}

# Pairs such as XCOO and YCOO, which differ only in an x and a y, or E beside N.
twin_names <- function(names) {
  names <- tolower(printable(names))
  measures <- "max|min|err|size|acc|vel|dev|diam|width|^se.$|(^|[._ ])s[de]$"
  # Most names of a wide table have no twin, and this finds them at once.
  key <- chartr("y", "x", names)
  x <- which(key %in% key[duplicated(key)] & grepl("x", names, fixed = TRUE))
  east <- which(names == "e" & c(names[-1], "") == "n")
  pairs <- lapply(east, `+`, 0:1)
  for (x in x[!grepl(measures, names[x])]) {
    for (twin in respelt_axis(names[x], "y")) {
      pairs <- c(pairs, lapply(which(names == twin), function(y) c(x, y)))
    }
  }
  pairs
}

# `name` with each of its x in turn as `letter`.
respelt_axis <- function(name, letter) {
  at <- which(strsplit(name, "")[[1]] == "x")
  vapply(at, function(i) `substr<-`(name, i, i, letter), "")
}

is_depth_name <- function(names) {
  stem <- list(stem = "z", family = "xy")
  names <- sub("global|local", "", bare_names(names))
  grepl(position_pattern(stem), names, perl = TRUE)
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

# read.csv() calls the row numbers that write.csv() saved "X", and a second
# round puts "X.1" before them.
is_row_numbers <- function(data, i) {
  x <- data[[i]]
  names(data)[i] == "X" && is_whole(x) && !anyDuplicated(x) &&
    (i == 1 || all(diff(x) == 1) || names(data)[i - 1] == "X.1")
}

# A table that was sorted or filtered keeps its row numbers, and a true X stands
# beside its Y.
counts_rows <- function(data, pair) {
  x <- data[[pair[1]]]
  is_row_numbers(data, pair[1]) &&
    (all(x == seq_along(x)) || (all(x >= 1) && abs(diff(pair)) > 1))
}

# Positions within a field of view, as CosMx has, lay the fields on each other.
stop_ambiguous <- function(pairs) {
  best <- prefer(pairs, function(pair) !grepl("local|fov", tolower(pair[1])))
  stop_input(c(
    "Several pairs of columns could be the coordinates:
     {some_of(vapply(pairs, paste, '', collapse = '/'))}.",
    i = "Choose one, as in {.code coords = {deparse1(best[[1]])}}.",
    i = if (length(best) < length(pairs)) {
      "Local positions start anew in each field of view, so they also need
       {.arg sample}."
    }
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
