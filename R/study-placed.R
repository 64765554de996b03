# A setup with places. They follow each sample's points, as the only focal ones,
# and are no neighbours. The sample's rows, positions as given and system are
# then those of the places, so its points have the row NA. It keeps itself as it
# was in `marked`.

has_places <- function(setup) !is.null(only_sample(setup)[["marked"]])

focal_word <- function(setup) if (has_places(setup)) "place" else "point"

with_places <- function(setup, at) {
  if (is.null(at)) {
    return(setup)
  }
  places <- read_places(at, setup$study)
  numbers <- which(lengths(places) > 0)
  if (length(numbers) == 0) {
    stop_input(c(
      "{.arg at} has no place in a sample that can be used.",
      i = "Give at least one, or leave {.arg at} out."
    ), class = "places")
  }
  setup <- some_samples(setup, numbers)
  old <- setup$study
  samples <- Map(sample_with_places, old$samples, places[numbers])
  study <- new_study(samples, old$given, !is_sample_list(at), old$labels)
  is_place <- !is.na(study$rows)
  # A place borrows the values of the point before it, which no curve reads.
  setup[point_fields] <- lapply(
    setup[point_fields], take_rows, cumsum(!is_place)
  )
  update_setup(setup, study = study, from = is_place, to = setup$to & !is_place)
}

sample_with_places <- function(sample, places) {
  placed <- sample
  fields <- c("crs", "n_rows", "n_other")
  placed[c(fields, "shapes", "marks")] <- c(places[fields], list(NULL, NULL))
  placed$space[names(places$space)] <-
    Map(c, sample$space[names(places$space)], places$space)
  placed$rows <- c(NA * sample$rows, places$rows)
  placed$original <- rbind(NA * sample$original, places$original)
  c(placed, list(marked = sample))
}

# The setup of the points alone.
without_places <- function(setup) {
  if (!has_places(setup)) {
    return(setup)
  }
  old <- setup$study
  samples <- lapply(old$samples, `[[`, "marked")
  one_table <- !has_samples(old) || is_one_table(samples)
  setup[point_fields] <- lapply(setup[point_fields], take_rows, !setup$from)
  update_setup(
    setup, study = new_study(samples, old$given, one_table, old$labels),
    from = !setup$from
  )
}
