"""Writes the binary samples beside it. It needs pandas, pyarrow and SciPy."""
import lzma
import os

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import scipy.sparse

os.chdir(os.path.dirname(os.path.abspath(__file__)))
edges = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": [1.5, 2], "n": [7, 9], "ok": [True, None]})
table = pa.Table.from_pandas(edges).replace_schema_metadata()
bare = {"store_schema": False, "write_statistics": False}
pq.write_table(table, "snappy.parquet", **bare)
pq.write_table(table, "plain.parquet", compression=None, use_dictionary=False, **bare)
encodings = {"source": "DELTA_BYTE_ARRAY", "target": "DELTA_LENGTH_BYTE_ARRAY", "weight": "BYTE_STREAM_SPLIT", "n": "DELTA_BINARY_PACKED"}
pq.write_table(table, "delta.parquet", compression=None, use_dictionary=False, column_encoding=encodings, data_page_version="2.0", **bare)

zeros = pa.array(np.zeros(50_000_000, np.int8))
pq.write_table(pa.table({"source": zeros, "target": zeros}), "runs.bomb", row_group_size=len(zeros), max_rows_per_page=len(zeros), **bare)

matrix = scipy.sparse.csr_array([[0, 1.5, 0], [1.5, 0, 2], [0, 2, 0]])
for layout in ["csr", "coo", "dia"]:
    scipy.sparse.save_npz(layout, matrix.asformat(layout))

with open("path.csv.xz", "wb") as out:
    out.write(lzma.compress(b"a,b,1.5\nb,c,2\n", preset=0))
