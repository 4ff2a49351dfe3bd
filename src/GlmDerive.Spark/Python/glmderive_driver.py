"""Runs Spark jobs for GlmDerive. Each request and each reply is a frame of JSON, followed by frames of bytes."""

from __future__ import annotations

import contextlib
import json
import os
import queue
import re
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import IO, Any

FOLDER = os.path.dirname(os.path.abspath(__file__))
REPLIES = "part int, reply binary"
SECONDS_TO_STOP = 20

Json = dict[str, Any]


def quit_with(replies: IO[bytes], sentence: str) -> None:
    content = json.dumps({"error": sentence, "frames": 0}).encode()
    replies.write(len(content).to_bytes(8, "little") + content)
    replies.flush()


if __name__ == "__main__":
    # Java inherits the standard output, and the terminal's Ctrl-C is the coordinator's to handle.
    OUTPUT = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    if hasattr(os, "setsid"):
        os.setsid()
    try:
        import glmderive_tasks as tasks
        import pyspark
        from pyspark import cloudpickle
        from pyspark.sql import DataFrame, Observation, SparkSession, functions
        from pyspark.sql.types import DoubleType, IntegerType, StructField, StructType
    except ImportError as absent:
        quit_with(
            OUTPUT,
            f"{sys.executable} has no {absent.name}: install pyspark, pyarrow and pandas, "
            "or set PYSPARK_PYTHON to a Python that has them.",
        )
        sys.exit(2)


class Refusal(Exception):
    """A sentence for the user."""


class Driver:
    def __init__(self) -> None:
        self.spark: SparkSession | None = None
        self.is_connect = False
        self.session = os.path.basename(FOLDER)
        self.source: DataFrame
        # For each set of held columns: their rows, and one cached row that keeps each partition on its executor.
        self.held: list[tuple[DataFrame, DataFrame]] = []

    def open(self, request: Json, _: bytes) -> tuple[Json, list[bytes]]:
        master: str = request["master"]
        self.is_connect = master.startswith("sc://")
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        if not self.is_connect:
            prepare_java(master)
        builder = SparkSession.builder.remote(master) if self.is_connect else SparkSession.builder.master(master)
        settings = {
            "spark.sql.execution.arrow.maxRecordsPerBatch": "65536",
            # Under any lower limit Spark measures the batch after each row, which nearly doubles the reading.
            "spark.sql.execution.arrow.maxBytesPerBatch": str(2**31 - 1),
            # A row with too many or too few cells is then seen, whichever columns are read.
            "spark.sql.csv.parser.columnPruning.enabled": "false",
            # A task costs as much as a pass over a million rows.
            "spark.sql.files.maxPartitionBytes": "1g",
            "spark.sql.session.timeZone": "UTC",
        }
        if not self.is_connect:
            settings |= {"spark.app.name": "glmderive", "spark.ui.enabled": "false"}
            settings |= {"spark.ui.showConsoleProgress": "false"}
        if not self.is_connect and not re.match(r"local($|\[)", master):
            # This Java only plans a few jobs, which does not repay its optimising compiler.
            settings["spark.driver.defaultJavaOptions"] = "-XX:TieredStopAtLevel=1"
        self.spark = spark = builder.config(map=settings | request["configuration"]).getOrCreate()
        if not spark.conf.get("spark.sql.files.minPartitionNum", None):
            # Otherwise files are split by the executors of the moment, and a later job would see other partitions.
            splits = 8 if self.is_connect else max(2, spark.sparkContext.defaultParallelism)
            spark.conf.set("spark.sql.files.minPartitionNum", str(splits))
        archive = f"{os.path.join(FOLDER, 'worker.tar')}#{self.session}"
        if self.is_connect:
            spark.addArtifacts(archive, archive=True)
        else:
            spark.sparkContext.addArchive(archive)
        self.source, is_csv = read(spark, request["data"], request["csv"])
        fields = self.source.schema.fields
        return {"names": [f.name for f in fields], "types": [f.dataType.typeName() for f in fields], "csv": is_csv}, []

    def select(self, columns: list[int]) -> DataFrame:
        # By position, since a name may hold dots or backticks.
        numbered = self.source.toDF(*(f"c{index}" for index in range(len(self.source.columns))))
        return numbered.select([functions.col(f"c{index}") for index in columns] or [functions.lit(0).alias("c")])

    def hold(self, request: Json, message: bytes) -> tuple[Json, list[bytes]]:
        rows = self.select(request["columns"])
        keys = rows.mapInArrow(tasks.Work(self.session, message).on_rows, REPLIES)
        # Some platforms have no cache, and each job then reads the rows again.
        with contextlib.suppress(Exception):
            keys = keys.cache()
        self.held.append((rows, keys))
        details, replies = collect(keys)
        return details | {"held": len(self.held) - 1}, replies

    def run(self, request: Json, message: bytes) -> tuple[Json, list[bytes]]:
        rows, keys = self.held[request["held"]]
        chosen = request["partitions"]
        work = tasks.Work(self.session, message, None if chosen is None else frozenset(chosen))
        if request["reads"]:
            return collect(rows.mapInArrow(work.on_rows, REPLIES))
        return collect(keys.select("part").mapInArrow(work.on_held_rows, REPLIES))

    def score(self, request: Json, message: bytes) -> tuple[Json, list[bytes]]:
        rows = self.select(request["columns"])
        kept: list[int] = request["kept"]
        types = [rows.schema.fields[index].dataType for index in kept] + [IntegerType()]
        types += [DoubleType()] * (len(request["names"]) - len(kept))
        schema = StructType([StructField(f"r{index}", each) for index, each in enumerate(types)])
        score: Callable[[Iterable[Any]], Iterator[Any]] = partial(tasks.Work(self.session, message).score, kept)
        status = functions.col(f"r{len(kept)}")
        counts = [functions.count_if(status == each).alias(str(each)) for each in range(request["statuses"])]
        seen = Observation()
        scored = rows.mapInArrow(score, schema).observe(seen, *counts)
        scored.drop(status).toDF(*request["names"]).write.parquet(request["output"])
        return {"counts": [seen.get[str(each)] for each in range(request["statuses"])]}, []

    def cancel(self) -> None:
        with contextlib.suppress(Exception):
            if self.spark is not None and self.is_connect:
                self.spark.interruptAll()
            elif self.spark is not None:
                self.spark.sparkContext.cancelAllJobs()

    def stop(self) -> None:
        # A Connect server's executors outlive the session.
        for _, keys in self.held if self.is_connect else []:
            with contextlib.suppress(Exception):
                keys.select("part").mapInArrow(tasks.Work(self.session, b"").drop, REPLIES).collect()
                keys.unpersist(blocking=True)
        with contextlib.suppress(Exception):
            if self.spark is not None:
                self.spark.stop()
        java = None if self.is_connect else getattr(vars(pyspark.SparkContext).get("_gateway"), "proc", None)
        if java is not None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                java.communicate(timeout=SECONDS_TO_STOP / 2)


def prepare_java(master: str) -> None:
    home = os.environ.get("JAVA_HOME")
    beside = os.path.join(sys.prefix, "lib", "jvm")
    if not home and not shutil.which("java") and os.path.isdir(beside):
        os.environ["JAVA_HOME"] = home = beside
    if not shutil.which("java", path=os.path.join(home, "bin") if home else None):
        raise Refusal("Spark needs Java 17 or later: install it, or set JAVA_HOME to its folder.")
    if master.startswith("local-cluster"):
        # Its executors leave their files in Spark's own folder, so they get a stand-in for that.
        real = os.environ.get("SPARK_HOME") or os.path.dirname(pyspark.__file__)
        os.environ["SPARK_HOME"] = stand_in = os.path.join(FOLDER, "spark")
        os.mkdir(stand_in)
        for name in set(os.listdir(real)) - {"work"}:
            os.symlink(os.path.join(real, name), os.path.join(stand_in, name))
    if master.startswith("local"):
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        os.environ.setdefault("SPARK_LOCAL_DIRS", FOLDER)
        os.environ["JAVA_TOOL_OPTIONS"] = f'{os.environ.get("JAVA_TOOL_OPTIONS", "")} "-Djava.io.tmpdir={FOLDER}"'


def read(spark: SparkSession, data: str, csv: dict[str, str]) -> tuple[DataFrame, bool]:
    if data.startswith("table:"):
        return spark.table(data.removeprefix("table:")), False
    files = spark.read.text(data).inputFiles()
    if not files:
        raise Refusal(f"{data} holds no files of rows.")
    if any(re.search(r"\.(xls[xmb]?|ods)$", name, re.IGNORECASE) for name in files):
        raise Refusal(f"Spark reads Parquet and CSV, and {data} is a workbook: fit it without Spark.")
    if not any(re.search(r"\.(csv|tsv|txt)(\.\w+)?$", name, re.IGNORECASE) for name in files):
        if exists(spark, f"{data}/_delta_log"):
            raise Refusal(f"{data} is a Delta Lake table, whose files may hold deleted rows: name it as table:NAME.")
        return spark.read.parquet(data), False
    options = {"header": "true", "escape": '"', "mode": "FAILFAST", "enforceSchema": "false"}
    options["sep"] = "\t" if ".tsv" in files[0].lower() else ","
    return spark.read.options(**(options | csv)).csv(data), True


def exists(spark: SparkSession, path: str) -> bool:
    try:
        spark.read.text(path).inputFiles()
    except pyspark.errors.PySparkException:
        return False
    return True


def collect(replies: DataFrame) -> tuple[Json, list[bytes]]:
    rows = sorted(replies.collect(), key=lambda row: int(row.part))
    return {"partitions": [row.part for row in rows]}, [bytes(row.reply) for row in rows]


def explain(failure: Exception) -> Json:
    text = str(failure)
    if isinstance(failure, Refusal):
        return {"error": text}
    if found := re.search(f"{tasks.REFUSAL}([0-9a-f]+);", text):
        return {"refusal": found[1]}
    # The deepest cause says most, and its stack is of no use to the user.
    lines = [line.strip() for line in text.splitlines() if line.strip() and not line.startswith(("\t", " "))]
    causes = [line for line in lines if re.search(r"(Error|Exception): ", line)] or lines or [repr(failure)]
    cause = lines[0] if lines and lines[0].startswith("[") else causes[-1]
    return {"error": "Spark stopped: " + re.sub(r"^(Caused by|): [\w.$]+: ", "", cause)[:600]}


def listen(driver: Driver, requests: queue.Queue[tuple[Json, bytes] | None]) -> None:
    """Reads while a job runs, so that it can be cancelled. The end of the input ends everything."""
    with contextlib.suppress(EOFError), open(0, "rb", closefd=False) as stream:
        while True:
            request, message = json.loads(tasks.read_frame(stream)), tasks.read_frame(stream)
            if request["do"] == "cancel":
                driver.cancel()
            else:
                requests.put((request, message))
    requests.put(None)
    driver.cancel()
    if driver.spark is not None:
        threading.Event().wait(SECONDS_TO_STOP)
    leave()


def leave() -> None:
    """Ends whatever Spark has left running, which is all in this process's group."""
    if hasattr(os, "killpg"):
        signal_group = "import os, shutil, sys; os.killpg(int(sys.argv[1]), 9); shutil.rmtree(sys.argv[2], True)"
        subprocess.run([sys.executable, "-c", signal_group, str(os.getpid()), FOLDER], start_new_session=True)
    shutil.rmtree(FOLDER, ignore_errors=True)
    os._exit(signal.SIGTERM)


def serve(replies: IO[bytes]) -> None:
    cloudpickle.register_pickle_by_value(tasks)
    driver = Driver()
    requests: queue.Queue[tuple[Json, bytes] | None] = queue.Queue()
    threading.Thread(target=listen, args=(driver, requests), daemon=True).start()
    steps = {"open": driver.open, "hold": driver.hold, "run": driver.run, "score": driver.score}
    with contextlib.suppress(BrokenPipeError):
        for request, message in iter(requests.get, None):
            start = time.perf_counter()
            try:
                details, frames = steps[request["do"]](request, message)
            except Exception as failure:
                details, frames = explain(failure), []
            print(f"glmderive: {request['do']} took {time.perf_counter() - start:.2f} s", file=sys.stderr, flush=True)
            for frame in [json.dumps(details | {"frames": len(frames)}).encode(), *frames]:
                tasks.write_frame(replies, frame)
    driver.stop()
    leave()


if __name__ == "__main__":
    serve(OUTPUT)
