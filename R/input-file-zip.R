# A zip archive holds either spatial data, which sf reads in place, or a table.

spatial_members <-
  "[.](shp|gpkg|(geo)?json|[kg]ml|mif|tab|fgb|sqlite)$|[.]gdb/"

# The name of the archive's one table, or NULL if it is for sf.
zipped_table <- function(path) {
  members <- reading(path, utils::unzip(path, list = TRUE)$Name)
  # macOS adds a hidden twin for each file.
  members <- members[!startsWith(basename(members), ".")]
  named <- function(pattern) grep(pattern, members, TRUE, value = TRUE)
  tables <- named("[.]([ctp]sv|xls[xm]?)$")
  # Beside a table, a text file is a description of it.
  if (length(tables) == 0) tables <- named("[.](txt|dat|xyz)$")
  if (length(named(spatial_members)) > 0 || length(tables) == 0) {
    return(NULL)
  }
  if (length(tables) > 1) {
    stop_file(
      path, "holds several tables: {.file {tables}}",
      "Unpack it, and give the path of one."
    )
  }
  tables
}
