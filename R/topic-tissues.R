#' Spatial transcriptomics data
#'
#' A `SpatialExperiment` or a `Seurat` object goes straight into
#' [mark_screen()], which tests all its genes, and into [as_pattern()], for the
#' local curves and maps of a few. Each needs its own package to be installed,
#' and Seurat objects need version 5.
#'
#' ```r
#' screen <- mark_screen(tissue, transform = "root_share")
#' genes <- as_pattern(tissue, marks = c("Mbp", "Plp1"))
#' ```
#'
#' `marks` names genes or columns of the cell table, and a column comes first if
#' both have the name. By default the marks are the cell table.
#'
#' | | `SpatialExperiment` | `Seurat` |
#' |---|---|---|
#' | Positions | `spatialCoords()` | the image's, at full resolution |
#' | Cell table | `colData()` | the metadata |
#' | Default assay | `"logcounts"` | the default assay's layer `"data"` |
#' | Counts | `"counts"` | its layer `"counts"` |
#' | Other names | any assay | its layers, an assay, or `"RNA/counts"` |
#' | A sample is | a `sample_id` | an image |
#'
#' Without a log-normalised assay the counts are used, with a message. An object
#' with no positions of its own may have them in its cell table, where `coords`
#' can name them. In a Visium image x is the pixel column, whichever version of
#' Seurat made it. Matrices on disk, such as those of BPCells, are read into
#' memory.
#'
#' A Seurat object of Visium HD holds one tissue at several sizes of bin. The
#' bins of the assay in use are taken, and a message names the others.
#'
#' The positions of different samples cannot be compared, so [mark_screen()]
#' refuses an object that holds several, and shows the code that takes one.
#'
#' @section Visium's own files:
#' [as_pattern()] reads `tissue_positions.csv`, and the older
#' `tissue_positions_list.csv`, which has no header. x is the pixel column and y
#' the pixel row, so a map is the image upside down. Spots outside the tissue
#' are kept. [mark_screen()] pairs the spots with a count matrix by their
#' barcodes, and leaves out those that the matrix lacks.
#'
#' Visium HD's `tissue_positions.parquet` and Xenium's `cells.parquet` need the
#' nanoparquet package. CosMx's tables have two pairs of positions: name the
#' global ones in `coords`, since the local ones start anew in each field of
#' view.
#' @name limacomp-tissues
NULL
