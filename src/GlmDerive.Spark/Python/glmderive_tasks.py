"""What runs on Spark's executors: it hands a partition's rows to the .NET worker, and brings back its reply."""

from __future__ import annotations

import os
import shutil
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO

import pyarrow as pa
from pyspark import SparkFiles, TaskContext

DONE = 0
REFUSAL = "glmderive-refusal:"


def write_frame(stream: IO[bytes], content: bytes) -> None:
    stream.write(struct.pack("<q", len(content)))
    stream.write(content)
    stream.flush()


def read_frame(stream: IO[bytes]) -> bytes:
    header = stream.read(8)
    if len(header) < 8:
        raise EOFError("The other process has ended.")
    return stream.read(struct.unpack("<q", header)[0])


def partition() -> int:
    context = TaskContext.get()
    assert context is not None
    return int(context.partitionId())


def store(session: str) -> str:
    """The folder of a session's held rows. Spark removes its local folders when an executor ends."""
    local = os.environ.get("SPARK_LOCAL_DIRS") or tempfile.gettempdir()
    return os.path.join(local.split(",")[0], session)


@dataclass(frozen=True)
class Work:
    """One job's work, as the coordinator wrote it. `session` also names the archive of the worker."""

    session: str
    message: bytes
    partitions: frozenset[int] | None = None

    def ask(self, batches: Iterable[pa.RecordBatch] | None) -> bytes:
        # Python's workers are reused between tasks, and this module is not. A worker ends with its standard input.
        workers: dict[str, subprocess.Popen[bytes]] = vars(sys).setdefault("glmderive_workers", {})
        worker = workers.pop(self.session, None)
        if worker is None or worker.poll() is not None:
            worker = self.start()
        assert worker.stdin and worker.stdout
        try:
            write_frame(worker.stdin, struct.pack("<i?", partition(), batches is not None) + self.message)
            if batches is not None:
                for batch in batches:
                    sink = pa.BufferOutputStream()
                    with pa.ipc.new_stream(sink, batch.schema) as writer:
                        writer.write_batch(batch)
                    write_frame(worker.stdin, sink.getvalue())
                write_frame(worker.stdin, b"")
            reply = read_frame(worker.stdout)
        except BaseException:
            worker.kill()
            raise
        workers[self.session] = worker
        return reply

    def start(self) -> subprocess.Popen[bytes]:
        root = SparkFiles.get(self.session)
        line = [os.path.join(root, "dotnet"), os.path.join(root, "app", "GlmDerive.Spark.dll"), store(self.session)]
        # One core is the task's, and diagnostics would open a socket.
        settings = {"DOTNET_PROCESSOR_COUNT": "1", "DOTNET_EnableDiagnostics": "0"}
        try:
            # Spark drops a file's mode as it unpacks it.
            if not os.access(line[0], os.X_OK):
                os.chmod(line[0], 0o755)
            return subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | settings)
        except OSError as failure:
            raise RuntimeError(f"The .NET worker cannot run on this executor's platform: {failure}") from failure

    def on_rows(self, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        if self.partitions is None or partition() in self.partitions:
            yield reply_of(self.ask(batches))

    def on_held_rows(self, keys: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        # Spark reuses a Python worker only if it has read all its input.
        list(keys)
        if self.partitions is None or partition() in self.partitions:
            yield reply_of(self.ask(None))

    def drop(self, keys: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        list(keys)
        shutil.rmtree(store(self.session), ignore_errors=True)
        worker = vars(sys).get("glmderive_workers", {}).pop(self.session, None)
        if worker is not None:
            worker.communicate()
        yield reply_of(b"")

    def score(self, kept: list[int], batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        """The worker gives each chosen row's index, its status and its figures."""
        for batch in batches:
            reply = self.ask([batch])
            if reply[0] != DONE:
                raise RuntimeError(f"{REFUSAL}{reply.hex()};")
            scores = pa.ipc.open_stream(reply[1:]).read_next_batch()
            columns = [batch.column(index).take(scores.column(0)) for index in kept] + scores.columns[1:]
            yield pa.RecordBatch.from_arrays(columns, names=[f"r{index}" for index in range(len(columns))])


def reply_of(content: bytes) -> pa.RecordBatch:
    columns = [pa.array([partition()], pa.int32()), pa.array([content], pa.binary())]
    return pa.RecordBatch.from_arrays(columns, names=["part", "reply"])
