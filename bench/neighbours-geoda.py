"""Prints the CPU seconds of pygeoda's local Geary test by its lookup table.

Usage: python neighbours-geoda.py points.csv neighbours
"""

import sys
import time

import geopandas
import pandas
import pygeoda

table = pandas.read_csv(sys.argv[1])
points = geopandas.points_from_xy(table.x, table.y)
layer = pygeoda.open(geopandas.GeoDataFrame(table, geometry=points))
weights = pygeoda.knn_weights(layer, int(sys.argv[2]))
marks = list(table.mark)


def seconds():
    start = time.process_time()
    pygeoda.local_geary(
        weights, marks, permutations=999, permutation_method="lookup", cpu_threads=1
    )
    return time.process_time() - start


print(sorted(seconds() for _ in range(3))[1])
