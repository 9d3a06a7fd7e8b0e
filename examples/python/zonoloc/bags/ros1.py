"""Reads a ROS 1 bag with the index of only one chunk in memory, where rosbags would keep that of every message."""

from collections import defaultdict
from collections.abc import Collection, Generator

from rosbags.interfaces import Connection
from rosbags.rosbag1 import Reader
from rosbags.rosbag1.reader import IndexData


class ChunkReader(Reader):
    """Gives the messages in the order of the chunks. A run folder's rows may be in any order."""

    def open(self) -> None:
        super().open()
        self.connections = [
            each._replace(msgcount=sum(chunk.connection_counts.get(each.id, 0) for chunk in self.chunk_infos))
            for each in self.connections
        ]

    def read_index_data(self, pos: int, indexes: dict[int, list[IndexData]]) -> None:
        """Check an index for open(), and forget it."""
        super().read_index_data(pos, defaultdict(list))

    def messages(
        self, connections: Collection[Connection] = (), start: int | None = None, stop: int | None = None
    ) -> Generator[tuple[Connection, int, bytes], None, None]:
        assert self.bio
        for info in self.chunk_infos:
            chunk = self.chunks[info.pos]
            self.bio.seek(chunk.datapos + chunk.datasize)
            self.indexes = defaultdict(list)
            for _ in info.connection_counts:
                super().read_index_data(info.pos, self.indexes)
            yield from super().messages(connections, start, stop)
