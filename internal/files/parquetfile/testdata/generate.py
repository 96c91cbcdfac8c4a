"""Writes one made-up table as pyarrow, DuckDB, Polars and fastparquet store it, in
each of their encodings and codecs, and expected.json with the text of every cell.

    pip install pyarrow duckdb polars fastparquet
    python generate.py FOLDER [ROWS]

The files beside this script have the default number of rows. To check the reader
on larger ones, run: go test ./internal/files/parquetfile -run Writers -args -written FOLDER
"""

import datetime
import decimal
import json
import os
import random
import sys
import uuid

import duckdb
import fastparquet
import pandas
import polars
import pyarrow as pa
import pyarrow.parquet as pq

os.chdir(sys.argv[1])
ROWS = int(sys.argv[2]) if len(sys.argv) > 2 else 140  # more than a block of deltas
rng = random.Random(1)
decimal.getcontext().prec = 60


def integers(low, high):
    """Jumps between the ends of the range, so that a delta overflows the type."""
    return lambda: rng.choice([low, high, rng.randint(low, high), rng.randint(low, high)])


def decimals(digits, scale):
    whole = lambda: decimal.Decimal(rng.randint(-9, 9))
    return lambda: rng.choice([whole(), decimal.Decimal(rng.randint(1 - 10**digits, 10**digits - 1)).scaleb(-scale)])


def lists(item):
    return lambda: [None if rng.random() < 0.1 else item() for _ in range(rng.choice([0, 1, 2, 4]))]


def word():
    return rng.choice(["", "a", "acct-", "acct-é"]) + str(rng.randrange(ROWS * 10))


COLUMNS = {
    "i8": (pa.int8(), integers(-(2**7), 2**7 - 1)),
    "u16": (pa.uint16(), integers(0, 2**16 - 1)),
    "i32": (pa.int32(), integers(-(2**31), 2**31 - 1)),
    "u32": (pa.uint32(), integers(0, 2**32 - 1)),
    "i64": (pa.int64(), integers(-(2**63), 2**63 - 1)),
    "u64": (pa.uint64(), integers(0, 2**64 - 1)),
    "same": (pa.int64(), lambda: 7),
    "f16": (pa.float16(), lambda: rng.randint(-400, 400) / 4),
    "f32": (pa.float32(), lambda: rng.randint(-4000, 4000) / 8),
    "f64": (pa.float64(), lambda: rng.randint(-(10**9), 10**9) / 100),
    "d9": (pa.decimal128(9, 2), decimals(9, 2)),
    "d18": (pa.decimal128(18, 4), decimals(18, 4)),
    "d38": (pa.decimal128(38, 9), decimals(38, 9)),
    "text": (pa.string(), word),
    "few": (pa.string(), lambda: rng.choice(["ann"] * 20 + ["bob", "cy"])),
    "day": (pa.date32(), lambda: datetime.date(1970, 1, 1) + datetime.timedelta(rng.randint(-999, 30000))),
    "id": (pa.uuid(), lambda: uuid.UUID(int=rng.getrandbits(128))),
    "words": (pa.list_(pa.string()), lists(word)),
    "numbers": (pa.list_(pa.int32()), lists(integers(-(2**31), 2**31 - 1))),
    "nulls": (pa.int32(), lambda: None),
}
REQUIRED = ["i32", "same", "few"]
values = {
    name: [None if name not in REQUIRED and rng.random() < 0.05 else draw() for _ in range(ROWS)]
    for name, (_, draw) in COLUMNS.items()
}
table = pa.table(values, pa.schema([pa.field(n, t, n not in REQUIRED) for n, (t, _) in COLUMNS.items()]))


def text(value):
    if isinstance(value, (float, decimal.Decimal)):
        return format(decimal.Decimal(str(value)).normalize(), "f")
    return str(value)


def cell(value):
    return " ".join(text(v) for v in (value if isinstance(value, list) else [value]) if v is not None)


with open("expected.json", "w", encoding="utf-8") as out:
    lines = [json.dumps(name) + ":" + json.dumps([cell(v) for v in column], separators=",:") for name, column in values.items()]
    out.write("{\n" + ",\n".join(lines) + "\n}\n")


def arrow(name, columns, **options):
    pq.write_table(table.select(columns), f"pyarrow-{name}.parquet", store_schema=False, write_statistics=False, **options)


def encoded(encoding, columns, **options):
    leaves = [c + ".list.element" if c in ("words", "numbers") else c for c in columns]
    arrow(encoding.lower(), columns, use_dictionary=False, column_encoding=dict.fromkeys(leaves, encoding), **options)


EVERY = list(COLUMNS)
SMALL = ["i8", "few", "words"]
WHOLE = ["i8", "u16", "i32", "u32", "i64", "u64", "same", "d9", "d18", "day", "numbers", "nulls"]
PAGES = dict(data_page_size=ROWS, write_batch_size=ROWS // 4)
arrow("dictionary", EVERY)
arrow("plain", EVERY, use_dictionary=False, data_page_version="2.0", compression="zstd", write_page_checksum=True)
arrow("full-dictionary", ["i32", "text", "words"], dictionary_pagesize_limit=ROWS, row_group_size=ROWS * 2 // 3, **PAGES)
arrow("v2-pages", SMALL + ["nulls"], data_page_version="2.0", use_compliant_nested_type=False, **PAGES)
arrow("v1.0", SMALL + ["u16"], version="1.0")
encoded("DELTA_BINARY_PACKED", WHOLE, store_decimal_as_integer=True)
encoded("DELTA_LENGTH_BYTE_ARRAY", ["text", "few", "words"], data_page_version="2.0")
encoded("DELTA_BYTE_ARRAY", ["text", "few", "words", "d9"], **PAGES)
encoded("BYTE_STREAM_SPLIT", ["i32", "u64", "f16", "f32", "f64", "d9", "numbers", "nulls"])
for codec in ["none", "gzip", "brotli", "lz4"]:
    arrow(codec, SMALL, compression=codec)

source = table.drop_columns(["f16"])
for version, codec in [("v1", "snappy"), ("v2", "zstd")]:
    duckdb.sql(f"COPY source TO 'duckdb-{version}.parquet' (PARQUET_VERSION {version}, COMPRESSION {codec})")
for codec in ["gzip", "brotli", "lz4_raw"]:
    duckdb.sql(f"COPY (SELECT {','.join(SMALL)} FROM source) TO 'duckdb-{codec}.parquet' (COMPRESSION {codec})")

polars.from_arrow(table.drop_columns(["id"])).write_parquet("polars.parquet")
polars.from_arrow(table.select(SMALL)).write_parquet("polars-lz4.parquet", compression="lz4", data_page_size=ROWS)

frame = table.select(["i32", "same", "f32", "f64", "text", "few"]).to_pandas()
frame["few"] = frame["few"].astype("category")
frame["text"] = frame["text"].astype(object)
frame["u32"] = pandas.array(values["u32"], dtype="UInt32")
frame["words"] = values["words"]  # stored as JSON text
fastparquet.write("fastparquet.parquet", frame, row_group_offsets=ROWS * 2 // 3)
for codec in ["lz4", "snappy"]:
    fastparquet.write(f"fastparquet-{codec}.parquet", frame[["same", "few"]], compression=codec)
fastparquet.writer.DATAPAGE_VERSION = 2
fastparquet.write("fastparquet-v2.parquet", frame[["same", "f32", "few", "text"]], compression="zstd")
