"""From a message's bytes to its fields. Only the types that are needed are ever looked at."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from rosbags.interfaces import Connection, MessageDefinitionFormat
from rosbags.interfaces.typing import Typesdict
from rosbags.serde import SerdeError
from rosbags.typesys import Stores, TypesysError, get_types_from_idl, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from .errors import InputError

# For a bag without definitions, which ROS 2 wrote up to Humble. sensor_msgs/Range has gained a field since.
STANDARD_TYPES = (Stores.ROS2_HUMBLE, Stores.LATEST)


def read_definitions(paths: list[Path]) -> Typesdict:
    """The types of some files PACKAGE/msg/NAME.msg, or of all such files in some folders."""
    types: Typesdict = {}
    for path in paths:
        files = sorted(path.rglob("*.msg")) if path.is_dir() else [path]
        if not files or not path.exists():
            raise InputError(f"the mapping's definitions name {path}, where there is no .msg file")
        for file in files:
            folder = file.absolute().parent
            package = folder.parent.name if folder.name == "msg" else folder.name
            try:
                types.update(get_types_from_msg(file.read_text(encoding="utf-8-sig"), f"{package}/msg/{file.stem}"))
            except (TypesysError, UnicodeError) as error:
                raise InputError(f"{file} is no message definition: {error}") from error
    return types


class Decoder:
    """For one connection. It uses the bag's own definition, or else the user's and the standard ones."""

    def __init__(self, connection: Connection, is_ros1: bool, users: Typesdict) -> None:
        self._topic, self._type, self._is_ros1 = connection.topic, connection.msgtype, is_ros1
        self._stores = self._candidates(connection, users)
        try:
            self._store = next(self._stores)
        except (StopIteration, TypesysError, KeyError) as error:
            raise InputError(
                f"{self._topic} has the type {self._type}, which the bag does not define in full. "
                "List the folder of its package under `definitions` in the mapping."
            ) from error
        self._is_settled = False

    def __call__(self, data: bytes) -> object:
        while True:
            decode = self._store.deserialize_ros1 if self._is_ros1 else self._store.deserialize_cdr
            try:
                message = decode(data, self._type)
            except SerdeError as error:
                other = None if self._is_settled else next(self._stores, None)
                if other is None:
                    raise InputError(
                        f"a message on {self._topic} is damaged, or does not fit the definition of {self._type}"
                    ) from error
                self._store = other
            else:
                self._is_settled = True
                return message

    def _candidates(self, connection: Connection, users: Typesdict) -> Iterator[Typestore]:
        definition = connection.msgdef
        if definition.format != MessageDefinitionFormat.NONE and definition.data.strip():
            yield _store_of(definition.data, definition.format, self._type)
            return
        for release in STANDARD_TYPES:
            store = _standard_store(release)
            if self._type in users:
                store = get_typestore(Stores.EMPTY)
                store.register({**_standard_store(release).fielddefs, **users})
            store.get_msgdef(self._type)  # Raises if it, or a type in it, is unknown.
            yield store


_standard_store = cache(get_typestore)


@cache
def _store_of(text: str, language: MessageDefinitionFormat, name: str) -> Typestore:
    store = get_typestore(Stores.EMPTY)
    if language == MessageDefinitionFormat.MSG:
        store.register(get_types_from_msg(text, name))
    else:
        for part in filter(str.strip, re.split(r"^=+\nIDL: .*\n", text, flags=re.MULTILINE)):
            store.register(get_types_from_idl(part))
    store.get_msgdef(name)
    return store
