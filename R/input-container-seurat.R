# The reader of Seurat objects: see R/input-container.R.

read_seurat <- function(object, assay) {
  if (utils::packageVersion("SeuratObject") < "5.0.0") {
    stop_input(c(
      "Reading a Seurat object needs {.pkg SeuratObject} 5 or later.",
      i = "Update it, or give the positions and the matrix separately."
    ), class = "package")
  }
  cells <- object[[]]
  images <- SeuratObject::Images(object)
  assay <- c(
    if (is_string(assay)) intersect(assay, SeuratObject::Assays(object)),
    SeuratObject::DefaultAssay(object)
  )[1]
  others <- other_bins(object, images, assay)
  if (length(others) > 0) {
    images <- setdiff(images, others)
    cells <- cells[rownames(cells) %in% colnames(object[[assay]]), ,
                   drop = FALSE]
    cells <- cells[!vapply(cells, function(x) all(is.na(x)), NA)]
  }
  samples <- utils::tail(make.unique(c(names(cells), "image")), 1)
  xy <- NULL
  if (length(images) > 0) {
    found <- lapply(images, function(name) image_positions(object[[name]]))
    all <- do.call(rbind, found)
    all$image <- factor(rep(images, vapply(found, nrow, 0L)), images)
    refuse_shared_cells(all)
    at <- match(rownames(cells), all$cell)
    xy <- all[at, c("x", "y")]
    if (length(images) > 1) cells[[samples]] <- all$image[at]
  }
  c(seurat_assays(object), list(
    cells = cells, xy = xy, samples = samples,
    choose = "subset(%1$s, cells = Cells(%1$s[[%2$s]]))"
  ))
}

# Visium HD holds one tissue at several sizes of bin, each with an assay and an
# image. These are the images of the sizes that `assay` does not have.
other_bins <- function(object, images, assay) {
  is_binned <- function(names) grepl("[.]([0-9]+um|polygons)$", tolower(names))
  owners <- vapply(images, function(name) {
    SeuratObject::DefaultAssay(object[[name]])[1]
  }, "")
  in_assay <- function(name) {
    any(SeuratObject::Cells(object[[name]]) %in% colnames(object[[assay]]))
  }
  binned <- images[is_binned(owners)]
  own <- vapply(binned, in_assay, NA)
  if (any(own) && !all(own)) {
    tell_user(c(
      "Using the bins of the assay {.val {assay}}, and not those of
       {.val {unique(owners[binned[!own]])}}.",
      i = "Name another assay for another size of bin."
    ))
    binned[!own]
  }
}

# At full resolution, and one position for a cell that has an outline.
image_positions <- function(image) {
  check_installed(attr(class(image), "package"), "to read this object's images")
  kinds <- methods::is(image)
  found <- if ("FOV" %in% kinds && "centroids" %in% names(image)) {
    SeuratObject::GetTissueCoordinates(image[["centroids"]], full = FALSE)
  } else if ("FOV" %in% kinds) {
    boundary <- image[[SeuratObject::DefaultBoundary(image)]]
    SeuratObject::GetTissueCoordinates(boundary, full = FALSE)
  } else if ("VisiumV1" %in% kinds) {
    SeuratObject::GetTissueCoordinates(image, scale = NULL)
  } else {
    SeuratObject::GetTissueCoordinates(image)
  }
  cell <- found[["cell"]] %||% rownames(found)
  if (anyDuplicated(cell)) {
    stop_input(c(
      "The object's image has outlines of cells, but no centroids.",
      i = "Add them with {.fn SeuratObject::CreateCentroids}, as the image's
           {.val centroids}."
    ), class = "coordinates")
  }
  xy <- plane_columns(found)
  # Before Seurat 5.4, x was the image's row.
  is_upright <- identical(attr(image, "coords_x_orientation"), "horizontal")
  if ("VisiumV2" %in% kinds && !is_upright) xy <- rev(xy)
  data.frame(cell = as.character(cell), x = xy[[1]], y = xy[[2]])
}

# As where one image is a crop of another.
refuse_shared_cells <- function(positions) {
  twice <- anyDuplicated(positions$cell)
  if (twice > 0) {
    shared <- positions$cell == positions$cell[twice]
    stop_input(c(
      "The object has several images of the same cells: {.val {images}}.",
      i = "Keep one, and remove each other as in
           {.code object[[{deparse1(images[2])}]] <- NULL}."
    ), class = "samples", images = as.character(positions$image[shared]))
  }
}

# The layers of the default assay go by their own names, such as "counts". Any
# assay's name stands for its log-normalised layer, or failing that its counts.
seurat_assays <- function(object) {
  layers_of <- function(assay) SeuratObject::Layers(object[[assay]])
  reader <- function(layer, assay) {
    function() {
      if (!layer %in% layers_of(assay)) stop_split_layers(assay)
      SeuratObject::LayerData(object[[assay]], layer = layer)
    }
  }
  # Layers that are split by sample end in its name.
  has <- function(layer, assay) {
    any(startsWith(layers_of(assay), layer)) &&
      !(layer == "data" && is_unnormalised(object[[assay]]))
  }
  default <- SeuratObject::DefaultAssay(object)
  usual <- Filter(function(layer) has(layer, default), c("data", "counts"))
  layers <- stats::setNames(nm = union(usual, layers_of(default)))
  assays <- stats::setNames(nm = SeuratObject::Assays(object))
  counted <- Filter(function(assay) has("counts", assay), assays)
  counts <- lapply(counted, reader, layer = "counts")
  names(counts) <- sprintf("%s/counts", counted)
  list(
    assays = c(lapply(layers, reader, default), lapply(assays, function(assay) {
      reader(if (has("data", assay)) "data" else "counts", assay)
    }), counts),
    counts_of = stats::setNames(names(counts)[match(assays, counted)], assays),
    normalised = intersect("data", usual), counts = intersect("counts", usual)
  )
}

# An assay of version 3 starts with its counts in the slot for data.
is_unnormalised <- function(assay) {
  methods::is(assay, "Assay") && identical(assay@data, assay@counts)
}

stop_split_layers <- function(assay) {
  stop_input(c(
    "The assay {.val {assay}} has no single layer of data or counts.",
    i = "If its layers are split, join them with
         {.fn SeuratObject::JoinLayers}."
  ))
}
