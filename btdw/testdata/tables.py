"""Prints, as JSON, what pandas makes of the CSV table on standard input: each result as its columns of numbers."""
import json
import sys

import pandas as pd

t = pd.read_csv(sys.stdin, float_precision="round_trip")
groups = t.groupby(["a", "b"], dropna=False)[["x", "y", "z"]]
numbers = t[["x", "y", "z"]]
results = {name: groups.agg(name) for name in ("mean", "median", "min", "max")}
results["sum"] = groups.sum(min_count=1)
results["count"] = groups.size().to_frame("count")
results["describe"] = numbers.describe().T.rename(columns={"25%": "q1", "50%": "median", "75%": "q3"})
for method in ("kendall", "spearman", "pearson"):
    results[method] = numbers.corr(method)
results["merge"] = t.merge(groups.max().reset_index().dropna(subset=["a", "b"]), how="left", on=["a", "b"], suffixes=("", "_2"))[["x", "x_2", "z_2"]]
json.dump({name: {column: [repr(float(v)) for v in r[column]] for column in r} for name, r in results.items()}, sys.stdout)
