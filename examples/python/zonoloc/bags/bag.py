"""One recording, in any of the formats that rosbags reads, and perhaps in several files."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from rosbags.interfaces.typing import Typesdict
from rosbags.rosbag2 import Reader as Ros2Reader

from .definitions import Decoder, read_definitions
from .errors import InputError
from .ros1 import ChunkReader


@dataclass(frozen=True, order=True)
class Topic:
    name: str
    type: str
    count: int


class Bag:
    def __init__(self, readers: list[ChunkReader | Ros2Reader], types: Typesdict) -> None:
        self._readers = readers
        self._types = types
        counts: Counter[tuple[str, str]] = Counter()
        for reader in readers:
            for connection in reader.connections:
                counts[connection.topic, connection.msgtype] += connection.msgcount
        self.topics = sorted(Topic(name, kind, count) for (name, kind), count in counts.items())

    def messages(self, topics: Collection[Topic]) -> Iterator[tuple[Topic, int, object]]:
        """Each message of those topics, with the bag's own time for it in nanoseconds."""
        wanted = {(topic.name, topic.type): topic for topic in topics}
        for reader in self._readers:
            connections = [
                each for each in reader.connections if (each.topic, each.msgtype) in wanted and each.msgcount
            ]
            if not connections:
                continue
            decoders = {each.id: Decoder(each, isinstance(reader, ChunkReader), self._types) for each in connections}
            missing = sum(each.msgcount for each in connections)
            with _blaming(str(reader.path)):
                for connection, time, data in reader.messages(connections):
                    missing -= 1
                    yield wanted[connection.topic, connection.msgtype], time, decoders[connection.id](data)
            if missing > 0:
                raise InputError(f"{reader.path} is cut short: it lacks {missing} of the messages that it lists")

    def first_message(self, topic: Topic) -> object | None:
        """None if the topic is empty or cannot be decoded."""
        try:
            return next((message for _, _, message in self.messages([topic])), None)
        except InputError:
            return None


@contextmanager
def open_bag(paths: list[Path], definitions: Sequence[Path] = ()) -> Iterator[Bag]:
    types = read_definitions(list(definitions))
    with ExitStack() as stack:
        readers: list[ChunkReader | Ros2Reader] = []
        for path in _each_once(paths):
            _check_kind(path)
            with _blaming(str(path)):
                reader = ChunkReader(path) if path.is_file() and ".bag" in path.suffixes[-2:] else Ros2Reader(path)
                stack.enter_context(reader)
            readers.append(reader)
        yield Bag(readers, types)


def _each_once(paths: list[Path]) -> list[Path]:
    """A ROS 2 folder stands for its files, which `my_bag/*` names as well. A range that is read twice counts twice."""
    named = {}
    for path in paths:
        bag = path.parent if path.name == "metadata.yaml" else path
        named[bag.resolve()] = bag
    folders = named.keys()
    return [bag for place, bag in named.items() if bag.suffix == ".bag" or bag.is_dir() or place.parent not in folders]


def _check_kind(path: Path) -> None:
    if not path.exists():
        raise InputError(f"{path} does not exist")
    if path.is_dir() and not (path / "metadata.yaml").exists():
        raise InputError(f"{path} has no metadata.yaml. Name its .bag, .db3 or .mcap files instead.")
    if path.is_file() and not path.name.endswith((".bag", ".bag.active", ".db3", ".mcap")):
        raise InputError(f"{path} is no bag: its name must end in .bag, .db3 or .mcap")


@contextmanager
def _blaming(path: str) -> Iterator[None]:
    """Damaged bytes can raise nearly anything, from the reader, the database or a decompressor."""
    try:
        yield
    except (InputError, PermissionError):
        raise
    except Exception as error:
        raise InputError(
            f"{path} is cut short or damaged: {str(error).rstrip('.') or type(error).__name__}. "
            "If the recording was interrupted, try `rosbag reindex`, `ros2 bag reindex` or `mcap recover`."
        ) from error
