"""A logistic fit of Parquet files on two executor processes: GlmDerive against MLlib.

python spark.py DIR GLMDERIVE [ROWS]

Each time is that of a whole process, the start of Spark included.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pyspark

MASTER = "local-cluster[2,1,2048]"
NAMES = [f"x{j}" for j in range(1, 21)]
ROWS_IN_FILE = 1_000_000


def write(folder: Path, rows: int) -> None:
    folder.mkdir(parents=True)
    random = np.random.default_rng(1)
    slopes = random.uniform(-0.4, 0.4, len(NAMES))
    for part in range(rows // ROWS_IN_FILE):
        x = random.normal(size=(len(NAMES), ROWS_IN_FILE))
        y = random.random(ROWS_IN_FILE) < 1 / (1 + np.exp(0.5 - slopes @ x))
        pq.write_table(pa.table([y.astype(float), *x], names=["y", *NAMES]), folder / f"part{part}.parquet")


def mllib(data: str) -> None:
    from pyspark.ml.feature import VectorAssembler
    from pyspark.ml.regression import GeneralizedLinearRegression
    from pyspark.sql import SparkSession

    os.environ.update(SPARK_HOME=str(Path(pyspark.__file__).parent), SPARK_LOCAL_IP="127.0.0.1")
    spark = SparkSession.builder.master(MASTER).config("spark.executor.memory", "2g").getOrCreate()
    rows = VectorAssembler(inputCols=NAMES, outputCol="x").transform(spark.read.parquet(data)).select("y", "x").cache()
    model = GeneralizedLinearRegression(family="binomial", labelCol="y", featuresCol="x").fit(rows)
    print(json.dumps({"coefficients": [{"estimate": model.intercept}]}))


def timed(line: list[str]) -> tuple[float, float]:
    start = time.perf_counter()
    output = subprocess.run(line, check=True, capture_output=True, text=True).stdout
    return time.perf_counter() - start, json.loads(output)["coefficients"][0]["estimate"]


def main(folder: str, glmderive: str, rows: str = "10000000") -> None:
    data = Path(folder, f"spark{rows}").resolve()
    if not data.exists():
        write(data, int(rows))
    fit = ["fit", str(data), "--formula", "y ~ .", "--family", "binomial", "--format", "json"]
    ours = timed([glmderive, *fit, "--spark", MASTER, "--spark-conf", "spark.executor.memory=2g"])
    streamed = timed([glmderive, *fit, "--stream"])
    peer = timed([sys.executable, __file__, "mllib", str(data)])
    print(f"Spark {ours[0]:.1f} s, MLlib {peer[0]:.1f} s: {peer[0] / ours[0]:.1f} times. --stream {streamed[0]:.1f} s.")
    print(f"Intercepts: {ours[1]:.10f}, {peer[1]:.10f}, {streamed[1]:.10f}")


if __name__ == "__main__":
    mllib(sys.argv[2]) if sys.argv[1] == "mllib" else main(*sys.argv[1:])
