"""Objects with __arrow_c_stream__, made here with ctypes from Arrow's C interface."""

import ctypes
import errno
import itertools
import signal
import threading
import time
from ctypes import CFUNCTYPE, POINTER, addressof, c_char_p, c_int, c_int64, c_void_p, pointer
from pathlib import Path

import numpy
import pandas
import pytest

import hopwalk


class Schema(ctypes.Structure):
    pass


class Array(ctypes.Structure):
    pass


Release, Fetch = CFUNCTYPE(None, c_void_p), CFUNCTYPE(c_int, c_void_p, c_void_p)
LastError = CFUNCTYPE(c_void_p, c_void_p)
Schema._fields_ = [
    ("format", c_char_p), ("name", c_char_p), ("metadata", c_char_p), ("flags", c_int64),
    ("n_children", c_int64), ("children", POINTER(POINTER(Schema))), ("dictionary", c_void_p),
    ("release", Release), ("private_data", c_void_p)]
Array._fields_ = [
    ("length", c_int64), ("null_count", c_int64), ("offset", c_int64), ("n_buffers", c_int64),
    ("n_children", c_int64), ("buffers", POINTER(c_void_p)), ("children", POINTER(POINTER(Array))),
    ("dictionary", c_void_p), ("release", Release), ("private_data", c_void_p)]


class Stream(ctypes.Structure):
    _fields_ = [("get_schema", Fetch), ("get_next", Fetch), ("get_last_error", LastError),
                ("release", Release), ("private_data", c_void_p)]


new_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, c_void_p, c_char_p, Release)(
    ("PyCapsule_New", ctypes.pythonapi))
CAPSULE_NAME = b"arrow_array_stream"


class Producer:
    """A table of columns of text or integers. Each batch is a list of rows, or an error's text.
    `events` lists what was opened and released, and may be shared."""

    def __init__(self, names, formats, batches, events=None):
        self.names, self.formats, self.batches = names, formats, batches
        self.events, self.kept, self.held = [] if events is None else events, [], 0

    def keep(self, value):
        self.kept.append(value)
        return value

    def releaser(self, kind, then=lambda: None):
        def release(address):
            kind.from_address(address).release = Release()
            then()
        return self.keep(Release(release))

    def children(self, kind, items):
        return self.keep((POINTER(kind) * len(items))(*map(pointer, items)))

    def get_schema(self, _, out):
        columns = [Schema(form.encode(), name.encode(), flags=2, release=self.releaser(Schema))
                   for name, form in zip(self.names, self.formats)]
        ctypes.cast(out, POINTER(Schema))[0] = self.keep(Schema(
            b"+s", b"", n_children=len(columns), children=self.children(Schema, columns),
            release=self.releaser(Schema)))
        return 0

    def column(self, form, values):
        buffers = [numpy.packbits([value is not None for value in values], bitorder="little")]
        if form == "u":
            texts = [(value or "").encode() for value in values]
            buffers += [numpy.cumsum([0, *map(len, texts)], dtype="i4"),
                        numpy.frombuffer(b"".join(texts) + b" ", "u1")]
        else:
            buffers.append(numpy.array([value or 0 for value in values], "i8"))
        addresses = (c_void_p * len(buffers))(*(each.ctypes.data for each in self.keep(buffers)))
        return Array(len(values), -1, 0, len(buffers), buffers=addresses,
                     release=self.releaser(Array))

    def hold(self, change):
        self.held += change
        self.events.append(self.held)

    def get_next(self, _, out):
        rows, batch = next(self.rest, None), Array()
        if isinstance(rows, str):
            self.error = ctypes.create_string_buffer(rows.encode())
            return errno.EIO
        if rows is not None:
            self.hold(1)
            columns = list(map(self.column, self.formats, zip(*rows)))
            batch = Array(len(rows), 0, 0, 1, len(columns), (c_void_p * 1)(),
                          self.children(Array, columns),
                          release=self.releaser(Array, lambda: self.hold(-1)))
        ctypes.cast(out, POINTER(Array))[0] = self.keep(batch)
        return 0

    def __arrow_c_stream__(self, requested_schema=None):
        self.events.append("open")
        self.rest = iter(self.batches)
        stream = self.keep(Stream(Fetch(self.get_schema), Fetch(self.get_next),
                                  LastError(lambda _: addressof(self.error)),
                                  self.releaser(Stream, lambda: self.events.append("release"))))

        def destroy(_):
            if stream.release:
                stream.release(addressof(stream))
        return new_capsule(addressof(stream), CAPSULE_NAME, self.keep(Release(destroy)))


ROWS = [(3, "ann", "bo"), (1, "bo", "c,é"), (2, "d 7", "e")]
NAMES = ["calls", "source", "target"]


def calls(batches=(ROWS[:2], ROWS[2:]), events=None):
    return Producer(NAMES, "luu", batches, events)


def test_a_stream_is_the_same_table_read_a_batch_at_a_time():
    producer = calls()
    graph = hopwalk.convert(producer, edge_weights="calls", directed=True)
    assert set(graph.to_networkx().edges(data="weight")) == {(a, b, n) for n, a, b in ROWS}
    assert producer.events == ["open", 1, 0, 1, 0, "release"]


@pytest.mark.parametrize("dry_run", [False, True])
def test_each_stream_is_released_before_the_next_is_opened(dry_run):
    events = []
    ages = Producer(["id", "age"], "ul", [[("ann", 31), ("bo", None)]], events)
    made = hopwalk.convert([calls(events=events), calls(events=events)], attrs=ages,
                           dry_run=dry_run)
    assert [each for each in events if isinstance(each, str)] == ["open", "release"] * 3
    assert "first attributes: ann: age = 31\n" in f"{made if dry_run else made.result}\n"


@pytest.mark.parametrize("batches, words", [
    ([ROWS, "the disk is on fire"], "<target>.*the disk is on fire"),
    ([ROWS, [(1, "ann", None)], ROWS], "<target>:4")])
def test_a_failure_releases_everything_and_leaves_nothing(batches, words):
    producer = calls(batches)
    with pytest.raises(hopwalk.Error, match=words):
        hopwalk.convert(producer, "graph.hw")
    assert producer.events.count("release") == 1 and producer.held == 0
    assert not list(Path().iterdir())


def test_a_producer_that_gives_no_stream():
    class Failing:
        def __arrow_c_stream__(self, requested_schema=None):
            raise LookupError("no such table")

    class Wrong:
        def __arrow_c_stream__(self, requested_schema=None):
            return "stream"

    class Spent:
        capsule = (producer := calls()).__arrow_c_stream__()

        def __arrow_c_stream__(self, requested_schema=None):
            return self.capsule

    with pytest.raises(LookupError, match="no such table"):
        hopwalk.convert(calls(), links=Failing())
    with pytest.raises(TypeError, match="no capsule"):
        hopwalk.convert(Wrong())
    assert hopwalk.convert(Spent()).edges == 3
    with pytest.raises(TypeError, match="already read"):
        hopwalk.convert(Spent())
    del Spent.capsule
    assert Spent.producer.events.count("release") == 1


def test_ctrl_c_ends_an_endless_stream():
    main = threading.get_ident()

    def endless():
        yield ROWS
        signal.pthread_kill(main, signal.SIGINT)
        while True:
            time.sleep(0.001)
            yield ROWS

    producer = calls(endless())
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        hopwalk.convert(producer, "graph.hw")
    signal.signal(signal.SIGINT, previous)
    assert producer.events.count("release") == 1 and producer.held == 0
    assert not list(Path().iterdir())


def test_a_dry_run_of_an_endless_reader():
    class Reader(Producer):
        def __iter__(self):
            return self

        def __next__(self):
            raise AssertionError("its batches were listed")

    reader = Reader(["source", "target"], "ll", itertools.repeat([(1, 2)] * 20_000))
    with pytest.warns(hopwalk.HopwalkWarning, match="uses up rows of the Reader"):
        assert "first edges: 1 → 2" in repr(hopwalk.convert(reader, dry_run=True))
    assert reader.events.count("release") == 1 and reader.held == 0


def test_a_pandas_frame_is_never_read_as_a_stream():
    class Frame(pandas.DataFrame):
        def __arrow_c_stream__(self, requested_schema=None):
            raise AssertionError("that needs pyarrow")

    assert hopwalk.convert(Frame(ROWS, columns=NAMES)).edges == 3
