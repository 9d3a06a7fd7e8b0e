"""Writes small bags of each kind."""

import dataclasses
import sqlite3

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

KINDS = ["ros1", "sqlite", "mcap"]
START = 1_700_000_000 * 10**9
CUSTOM_TYPES = {
    "radio/msg/Node": "uint16 id\nfloat32 distance",
    "radio/msg/Frame": "uint8 MOST=4\nuint64 time_us\nuint16 tag\nradio/Node[] nodes\nfloat32[3] slots\nfloat32[4] q",
    "radio/msg/Tdoa": "std_msgs/Header header\nint32 idA\nint32 idB\nfloat64 data",
    "tf2_msgs/msg/TFMessage": "geometry_msgs/TransformStamped[] transforms",
}


def header(seconds, **more):
    sec, nanosec = divmod(START + round(seconds * 1e9), 10**9)
    return {"header": {"stamp": {"sec": sec, "nanosec": nanosec}, **more}}


def filled(store, name, values):
    """A message with the given fields, as nested dictionaries, and zeros elsewhere."""

    def value_of(kind, detail, given):
        if kind == Nodetype.NAME:
            return filled(store, detail, given or {})
        if kind == Nodetype.BASE:
            return given or ("" if detail[0] == "string" else 0)
        (inner_kind, inner), length = detail
        items = [value_of(inner_kind, inner, each) for each in given or [None] * length * (kind == Nodetype.ARRAY)]
        return np.array(items, inner[0]) if inner_kind == Nodetype.BASE else items

    fields = {field: value_of(*kind, values.get(field)) for field, kind in store.fielddefs[name][1]}
    assert values.keys() <= {field.name for field in dataclasses.fields(store.types[name])}
    return store.types[name](**fields)


def write_bag(folder, kind, messages, release=Stores.LATEST, is_defined=True):
    """`messages` has (topic, type, seconds, fields). Fields of None leave a topic empty."""
    store = get_typestore(Stores.ROS1_NOETIC if kind == "ros1" else release)
    for name, text in CUSTOM_TYPES.items():
        store.register(get_types_from_msg(text, name))
    path = folder / ("made.bag" if kind == "ros1" else "made")
    if kind == "ros1":
        writer = rosbag1.Writer(path)
        writer.chunk_threshold = 20_000
    else:
        plugin = rosbag2.StoragePlugin.MCAP if kind == "mcap" else rosbag2.StoragePlugin.SQLITE3
        writer = rosbag2.Writer(path, version=8, storage_plugin=plugin)
    serialize = store.serialize_ros1 if kind == "ros1" else store.serialize_cdr
    connections = {}
    with writer:
        for topic, short_name, seconds, fields in messages:
            name = short_name.replace("/", "/msg/")
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, name, typestore=store)
            if fields is not None:
                writer.write(
                    connections[topic], START + round(seconds * 1e9), serialize(filled(store, name, fields), name)
                )
    if not is_defined:
        with sqlite3.connect(path / "made.db3") as database:
            database.executescript("DROP TABLE message_definitions; UPDATE schema SET schema_version = 3")
        database.close()
    return path
