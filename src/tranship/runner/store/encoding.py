"""Turn arrays of results into the bytes of a Parquet file.

Arrow arrays are built from buffers, since `pyarrow.array` would import pandas into every worker.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from tranship.model.protocol.problem_class import CodedTexts
from tranship.runner.store.schema import TRIAL_METRICS

RowColumns = dict[str, Any]
"""One method's rows of a batch. A column is an array, `CodedTexts` or one value.

NaN, None or absent is null.
"""

_VARIED = (
    *("objective", "optimum", "bound", "gap", "class_gap", "value_lo", "value_hi"),
    *("best_case", "worst_case", "range_error", *TRIAL_METRICS),
)


def encoded(row_groups: Sequence[RowColumns], schema: pa.Schema, metadata: dict[bytes, bytes]) -> bytes:
    """A Parquet file of the blocks' rows, with `metadata` in its footer."""
    bounds = np.cumsum([0, *(len(group["instance"]) for group in row_groups)]).tolist()
    places = [slice(*ends) for ends in pairwise(bounds)]
    zeros = pa.py_buffer(np.zeros(bounds[-1] + 1, np.int64))
    arrays = [
        _column([group.get(field.name) for group in row_groups], places, field.type, zeros)
        for field in schema
    ]
    table = pa.Table.from_arrays(arrays, schema.names)
    pool = pa.system_memory_pool()  # it has the room that solving left; Arrow's own would add to the peak
    sink = pa.BufferOutputStream(pool)
    with pq.ParquetWriter(
        sink,
        table.schema,
        store_schema=False,  # so that readers see plain text, not this file's own dictionaries
        use_dictionary=[name for name in schema.names if name not in (*_VARIED, "instance")],
        column_encoding={"instance": "DELTA_BINARY_PACKED"},
        compression="snappy",
        write_statistics=["instance"],
        write_page_checksum=True,
        write_batch_size=8192,
        memory_pool=pool,
    ) as writer:
        writer.write_table(table)
        writer.add_key_value_metadata(metadata)
    return sink.getvalue().to_pybytes()


def _column(parts: list[Any], places: list[slice], data_type: pa.DataType, zeros: pa.Buffer) -> pa.Array:
    count = places[-1].stop
    if all(part is None for part in parts):
        return _nulls(count, data_type, zeros)
    if data_type == pa.string():
        return _texts(parts, places, zeros)
    if pa.types.is_list(data_type):
        return _lists(parts, places, data_type)
    if not any(part is None or np.asarray(part).dtype.kind == "f" for part in parts):
        return _numbers(_joined(parts, places, bool if data_type == pa.bool_() else np.int64), data_type)
    return _numbers(
        _joined([np.nan if part is None else part for part in parts], places, np.float64), data_type
    )


def _nulls(count: int, data_type: pa.DataType, zeros: pa.Buffer) -> pa.Array:
    """The many empty columns share one buffer."""
    children = [_nulls(0, data_type.value_type, zeros)] if pa.types.is_list(data_type) else None
    return pa.Array.from_buffers(data_type, count, [zeros] * data_type.num_buffers, count, children=children)


def _joined(parts: list[Any], places: list[slice], dtype: Any) -> NDArray[Any]:
    values = np.empty(places[-1].stop, dtype)
    for part, place in zip(parts, places, strict=True):
        values[place] = part
    return values


def _numbers(values: NDArray[Any], data_type: pa.DataType) -> pa.Array:
    valid = values == values
    if data_type == pa.int64() and values.dtype != np.int64:
        values = np.where(valid, values, 0).astype(np.int64)
    data = _bits(values == 1) if data_type == pa.bool_() else pa.py_buffer(values)
    return pa.Array.from_buffers(data_type, len(values), [None if valid.all() else _bits(valid), data])


def _texts(parts: list[Any], places: list[slice], zeros: pa.Buffer) -> pa.Array:
    known: dict[str | None, int] = {}
    codes: list[Any] = []
    for part in parts:
        if isinstance(part, str | None):
            codes.append(known.setdefault(part, len(known)))
            continue
        texts = part.texts if isinstance(part, CodedTexts) else part
        for text in dict.fromkeys(texts):
            known.setdefault(text, len(known))
        numbers = np.fromiter(map(known.__getitem__, texts), np.int32, len(texts))
        codes.append(numbers[part.codes] if isinstance(part, CodedTexts) else numbers)
    data = zeros
    valid = None
    if len(known) > 1 or None in known:
        joined = _joined(codes, places, np.int32)
        data = pa.py_buffer(joined)
        valid = _bits(joined != known[None]) if None in known else None
    words = [(text or "").encode(errors="backslashreplace") for text in known]
    offsets = pa.py_buffer(np.cumsum([0, *map(len, words)], dtype=np.int32))
    return pa.DictionaryArray.from_arrays(
        pa.Array.from_buffers(pa.int32(), places[-1].stop, [valid, data]),
        pa.Array.from_buffers(pa.string(), len(words), [None, offsets, pa.py_buffer(b"".join(words))]),
        safe=False,
    )


def _lists(parts: list[Any], places: list[slice], data_type: pa.DataType) -> pa.Array:
    """A list for each row of the (B, k) arrays that does not start with NaN."""
    lengths = [0 if part is None else ~np.isnan(part[:, 0]) * part.shape[1] for part in parts]
    length = _joined(lengths, places, np.int32)
    values = np.concatenate([part[~np.isnan(part[:, 0])].ravel() for part in parts if part is not None])
    buffers = [_bits(length > 0), pa.py_buffer(np.append(0, length).cumsum(dtype=np.int32))]
    return pa.Array.from_buffers(data_type, len(length), buffers, children=[_numbers(values, pa.float64())])


def _bits(flags: NDArray[np.bool_]) -> pa.Buffer:
    return pa.py_buffer(np.packbits(flags, bitorder="little"))
