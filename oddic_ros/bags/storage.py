"""The messages in a bag's storage files, whole or damaged. The input is never changed.

Each file is read on its own, because a power cut leaves no `metadata.yaml`.
"""

import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path

import yaml
import zstandard
from mcap import records
from mcap.stream_reader import StreamReader, breakup_chunk
from rosbags.rosbag2 import Reader

from oddic_ros.errors import BadInputError, listing, writing
from oddic_ros.graphs.names import natural_order

_SUFFIXES = (".mcap", ".db3", ".mcap.zstd", ".db3.zstd")
_LARGEST_MESSAGE = 2**20
_SQLITE_LOGS = ("-wal", "-journal")

# Takes a message's time in nanoseconds, and its bytes.
Sink = Callable[[int, bytes], None]
# Is told of each topic and its type, and gives the sink for it, or None to leave it unread.
Chooser = Callable[[str, str], Sink | None]
Message = tuple[Sink, int, bytes]


def storage_files(bags: Sequence[Path], notes: list[str]) -> list[Path]:
    """The files in these bags, or in folders of bags, with the parts of each in order."""
    found: dict[Path, Path] = {}
    for bag in (each.expanduser() for each in bags):
        if not bag.exists():
            raise BadInputError(f"{bag}: no such file or folder")
        folder = bag.parent if bag.name == "metadata.yaml" else bag
        candidates = sorted(folder.rglob("*"), key=natural_order) if folder.is_dir() else [bag]
        files = [path for path in candidates if path.name.endswith(_SUFFIXES) and path.is_file()]
        if not files:
            hint = "; convert a ROS 1 bag with rosbags-convert" if bag.suffix == ".bag" else ""
            raise BadInputError(f"{bag}: is not a ROS 2 bag; expected {listing(_SUFFIXES)}{hint}")
        for parent in dict.fromkeys(path.parent for path in files if folder.is_dir()):
            notes += _missing_parts(parent)
        found.update((path.resolve(), path) for path in files)
    return list(found.values())


class StorageFile:
    def __init__(self, path: Path, notes: list[str]) -> None:
        self.expected: int | None = None
        # The text that defines each type, if the bag holds it; known before its topic is chosen.
        self.definitions: dict[str, str] = {}
        self._path = path
        self._notes = notes

    def messages(self, choose: Chooser) -> Iterator[Message]:
        with tempfile.TemporaryDirectory(prefix="oddic_") as scratch:
            plain = self._plain_copy(Path(scratch))
            try:
                yield from self._whole(plain, choose)
            # What damage raises depends on where it falls: in the index, a codec or the database.
            except Exception:
                salvage = self._salvage_mcap if plain.suffix == ".mcap" else self._salvage_sqlite
                yield from salvage(plain, choose)

    def _plain_copy(self, scratch: Path) -> Path:
        """An uncompressed file under a harmless name; just a link, where that will do."""
        source = self._path
        plain = scratch / ("bag.mcap" if ".mcap" in source.suffixes[-2:] else "bag.db3")
        logs = [log for end in _SQLITE_LOGS if (log := Path(f"{source}{end}")).exists()]
        if source.suffix == ".zstd":
            self._decompress(plain)
        elif any(log.stat().st_size for log in logs):
            # The last messages are still in the log, and replaying it writes to the database.
            for path in (source, *logs):
                shutil.copyfile(path, f"{plain}{path.name.removeprefix(source.name)}")
            with suppress(sqlite3.Error), closing(sqlite3.connect(plain)) as database:
                database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        else:
            plain.symlink_to(source.resolve())
        return plain

    def _decompress(self, plain: Path) -> None:
        with (
            self._path.open("rb") as packed,
            writing(plain),
            plain.open("wb") as file,
            suppress(zstandard.ZstdError),
        ):
            # If it is cut short, so is the result, which is then salvaged like any other.
            zstandard.ZstdDecompressor().copy_stream(packed, file)

    def _whole(self, path: Path, choose: Chooser) -> Iterator[Message]:
        with Reader(path) as reader:
            self.definitions |= {each.msgtype: each.msgdef.data for each in reader.connections}
            sinks = {each.id: choose(each.topic, each.msgtype) for each in reader.connections}
            chosen = {key: sink for key, sink in sinks.items() if sink}
            wanted = [each for each in reader.connections if each.id in chosen]
            self.expected = sum(each.msgcount for each in wanted)
            for connection, time, data in reader.messages(wanted) if wanted else ():
                yield chosen[connection.id], time, data

    def _salvage_mcap(self, path: Path, choose: Chooser) -> Iterator[Message]:
        types: dict[int, str] = {}
        sinks: dict[int, Sink | None] = {}
        kept = whole_bytes = position = 0
        with path.open("rb") as file, suppress(Exception):
            for outer in StreamReader(file, emit_chunks=True).records:
                for record in (inner := _contents(outer)):
                    if isinstance(record, records.Schema):
                        types[record.id] = record.name
                        self.definitions[record.name] = record.data.decode(errors="replace")
                    elif isinstance(record, records.Channel):
                        sinks[record.id] = choose(record.topic, types.get(record.schema_id, ""))
                    elif isinstance(record, records.Message):
                        kept += 1
                        if sink := sinks.get(record.channel_id):
                            yield sink, record.log_time, record.data
                whole_bytes += file.tell() - position if inner else 0
                position = file.tell()
        lost = path.stat().st_size - whole_bytes
        self._note_damage(kept, f"{lost:,} bytes, and whatever was never written, are lost")

    def _salvage_sqlite(self, path: Path, choose: Chooser) -> Iterator[Message]:
        kept = 0
        address = f"{path.as_uri()}?immutable=1"
        with suppress(sqlite3.Error), closing(sqlite3.connect(address, uri=True)) as database:
            # This lets SQLite open a file that is shorter than its header says.
            database.execute("PRAGMA writable_schema=ON")
            with suppress(sqlite3.Error):
                query = "SELECT topic_type, encoded_message_definition FROM message_definitions"
                self.definitions |= dict(database.execute(query))
            topics = database.execute("SELECT id, name, type FROM topics")
            sinks = {key: choose(name, kind) for key, name, kind in topics}
            for key, time, data in database.execute(
                "SELECT topic_id, timestamp, data FROM messages"
            ):
                kept += 1
                if (sink := sinks.get(key)) and isinstance(data, bytes) and isinstance(time, int):
                    yield sink, time, data
        self._note_damage(kept, "those after the damage are lost")

    def _note_damage(self, kept: int, loss: str) -> None:
        self._notes.append(
            f"{self._path.name} is truncated or damaged: recovered {kept:,} messages; {loss}."
        )


def unpacked(raw: bytes, most: int = _LARGEST_MESSAGE) -> bytes:
    """A bag may compress each message on its own."""
    if raw[:4] == zstandard.FRAME_HEADER:
        with suppress(zstandard.ZstdError):
            return zstandard.ZstdDecompressor().stream_reader(raw).read(most)
    return raw


def _contents(record: object) -> Sequence[object]:
    if not isinstance(record, records.Chunk):
        return [record]
    with suppress(Exception):
        return breakup_chunk(record, validate_crc=True)
    return ()


def _missing_parts(folder: Path) -> list[str]:
    try:
        facts = yaml.safe_load((folder / "metadata.yaml").read_bytes())
        names = [
            Path(each).name for each in facts["rosbag2_bagfile_information"]["relative_file_paths"]
        ]
    except (OSError, yaml.YAMLError, TypeError, KeyError):
        return [
            f"{folder.resolve().name} has no usable metadata.yaml; its files were read one by one."
        ]
    lost = [name for name in names if not (folder / name).exists()]
    return (
        [f"{folder.resolve().name} lacks {listing(lost)}; those messages are lost."] if lost else []
    )
