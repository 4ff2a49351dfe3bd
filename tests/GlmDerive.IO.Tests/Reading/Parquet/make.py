"""Writes the files beside it, which ParquetTests reads. They were written with pyarrow 25 and pandas."""

import datetime as dt
import uuid
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

HERE = Path(__file__).parent


def write_types() -> None:
    table = pa.table(
        {
            "half": pa.array([1.5, None, -0.25], pa.float32()).cast(pa.float16()),
            "single": pa.array([0.1, None, 2], pa.float32()),
            "u32": pa.array([4_000_000_000, None, 1], pa.uint32()),
            "u64": pa.array([2**64 - 1, None, 1], pa.uint64()),
            "money": pa.array([Decimal("-0.05"), None, Decimal("12.30")], pa.decimal128(9, 2)),
            "wide": pa.array([Decimal("0." + "1" * 35), None, Decimal(-3)], pa.decimal128(38, 35)),
            "stamp": pa.array([-1, None, 86_400 * 10**9], pa.timestamp("ns")),
            "far": pa.array([2_932_897, None, -719_162], pa.date32()),
            "time": pa.array([dt.time(1, 2, 3, 500_000), None, dt.time(10, 20, 30)], pa.time32("ms")),
            "id": pa.array([uuid.UUID(int=0x0102 << 112).bytes, None, uuid.UUID(int=1).bytes], pa.uuid()),
            "blob": pa.array([b"\xff\x00", None, b"ok"]),
            "nothing": pa.nulls(3),
        }
    )
    pq.write_table(table, HERE / "types.parquet")


def write_version_2() -> None:
    table = pa.table(
        {
            "site": ["Zürich-Nord", "Zürich-West", None],
            "plain": ["Basel-Land", "Basel-Stadt", None],
            "day": [dt.date(2023, 1, 11), None, dt.date(1969, 12, 31)],
            "flag": [True, False, None],
        }
    )
    encodings = {"site": "DELTA_BYTE_ARRAY", "plain": "DELTA_BYTE_ARRAY", "day": "DELTA_BINARY_PACKED"}
    pq.write_table(
        table, HERE / "version2.parquet", use_dictionary=False, data_page_version="2.0", column_encoding=encodings
    )


def write_checksums() -> None:
    table = pa.table({"x": [1.5, 2.5, 1.5]})
    pq.write_table(table, HERE / "checksums.parquet", compression="none", write_page_checksum=True)


def write_pandas(unit: str) -> None:
    frame = pd.DataFrame(
        {
            "dose": pd.Categorical(["high", "low", "mid"], categories=["low", "mid", "high"]),
            "sorted": pd.Categorical(["b", "a", "b"]),
            "grade": pd.Categorical([1, 2, 3]),
            "wait": pd.to_timedelta([1, 2, 3], unit="s").astype(f"timedelta64[{unit}]"),
        }
    )
    frame.to_parquet(HERE / f"pandas-{unit}.parquet")


write_types()
write_version_2()
write_checksums()
write_pandas("ms")
write_pandas("ns")
