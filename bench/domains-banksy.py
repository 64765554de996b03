"""Prints the seconds that pybanksy takes from counts to Leiden clusters.

Usage: python bench/domains-banksy.py FILE POINTS
FILE holds doubles, column after column: x, y and the counts.
"""

import contextlib
import sys
import time

import anndata
import numpy as np
from banksy.cluster_methods import run_Leiden_partition
from banksy.embed_banksy import generate_banksy_matrix
from banksy.initialize_banksy import initialize_banksy
from banksy_utils.umap_pca import pca_umap

table = np.fromfile(sys.argv[1]).reshape(-1, int(sys.argv[2])).T
start = time.time()
with contextlib.redirect_stdout(sys.stderr):
    counts = table[:, 2:]
    data = anndata.AnnData(np.sqrt(counts / counts.sum(axis=1, keepdims=True)))
    data.obs["x"], data.obs["y"] = table[:, 0], table[:, 1]
    data.obsm["xy"] = table[:, :2]
    graphs = initialize_banksy(
        data, ("x", "y", "xy"), plt_edge_hist=False, plt_nbr_weights=False,
        plt_theta=False,
    )
    # 0.8 is its setting for domains.
    graphs, _ = generate_banksy_matrix(data, graphs, [0.8], 1, verbose=False)
    pca_umap(graphs, plt_remaining_var=False, add_umap=False)
    run_Leiden_partition(graphs, [0.5], match_labels=False)
print(time.time() - start)
