"""Makes up what a robot would have saved: the map of a stockroom, and the bag of one run in it.

Usage: python make.py [FOLDER], with `rosbags` installed from PyPI. Without a folder it replaces
the files beside this one.
"""

import itertools
import math
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

RESOLUTION = 0.05
ORIGIN = (-0.5, -0.5)
WIDTH, HEIGHT = 180, 120
UNKNOWN, FREE, OCCUPIED = 205, 254, 0
# Left, bottom, right and top in metres, each painted over those before it.
BOXES = [
    ((-0.1, -0.1, 8.1, 5.1), OCCUPIED),
    ((0.0, 0.0, 8.0, 5.0), FREE),
    ((2.5, 0.0, 2.6, 1.5), OCCUPIED),
    ((2.5, 3.0, 2.6, 5.0), OCCUPIED),
    ((4.0, 2.0, 6.5, 2.6), OCCUPIED),
    ((4.1, 2.1, 6.4, 2.5), UNKNOWN),
    ((5.0, 4.5, 8.0, 5.0), OCCUPIED),
]

# Seconds, x and y. The robot waits at the shelf, and comes back around the other side of the rack.
ROUTE = [
    (0, 0.9, 0.9),
    (4, 2.0, 2.1),
    (7, 3.2, 2.4),
    (10, 3.8, 3.3),
    (17, 6.6, 3.9),
    (21, 6.6, 3.9),
    (24, 7.2, 2.8),
    (27, 7.0, 1.6),
    (35, 3.6, 1.6),
    (38, 2.6, 2.2),
    (40, 1.8, 1.9),
    (44, 0.9, 0.9),
    (45, 0.9, 0.9),
]
RATE = 5
START = 1_930_000_000

TYPES = get_typestore(Stores.ROS2_JAZZY)


def save_map(folder: Path) -> None:
    """As Nav2's map_saver would."""
    pixels = np.full((HEIGHT, WIDTH), UNKNOWN, dtype=np.uint8)
    for box, grey in BOXES:
        left, bottom, right, top = (
            round((edge - origin) / RESOLUTION)
            for edge, origin in zip(box, ORIGIN * 2, strict=True)
        )
        pixels[HEIGHT - top : HEIGHT - bottom, left:right] = grey
    (folder / "map.pgm").write_bytes(b"P5\n%d %d\n255\n" % (WIDTH, HEIGHT) + pixels.tobytes())
    (folder / "map.yaml").write_text(
        f"image: map.pgm\nmode: trinary\nresolution: {RESOLUTION}\n"
        f"origin: [{ORIGIN[0]}, {ORIGIN[1]}, 0]\n"
        "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
    )


def positions() -> Iterator[tuple[float, float]]:
    """Where the robot is, `RATE` times a second."""
    for (start, x, y), (end, next_x, next_y) in itertools.pairwise(ROUTE):
        for share in np.linspace(0, 1, (end - start) * RATE, endpoint=False):
            yield round(x + share * (next_x - x), 3), round(y + share * (next_y - y), 3)


def message(name: str, *fields: Any) -> Any:
    """A message of the type `package/Name`, from its fields in order."""
    return TYPES.types[name.replace("/", "/msg/")](*fields)


def header(nanoseconds: int, frame: str) -> Any:
    """That of a message at this time."""
    stamp = message("builtin_interfaces/Time", *divmod(nanoseconds, 10**9))
    return message("std_msgs/Header", stamp, frame)


def pose(nanoseconds: int, x: float, y: float) -> Any:
    """What AMCL sends."""
    point = message("geometry_msgs/Point", x, y, 0)
    where = message("geometry_msgs/Pose", point, message("geometry_msgs/Quaternion", 0, 0, 0, 1))
    estimate = message("geometry_msgs/PoseWithCovariance", where, np.zeros(36))
    return message("geometry_msgs/PoseWithCovarianceStamped", header(nanoseconds, "map"), estimate)


def battery(nanoseconds: int, share: float) -> Any:
    """That of a battery which measures only its voltage and how full it is."""
    unmeasured, no_cells = [math.nan] * 5, np.zeros(0, dtype=np.float32)
    fields = [24.0, *unmeasured, share, 2, 1, 0, True, no_cells, no_cells, "", ""]
    return message("sensor_msgs/BatteryState", header(nanoseconds, ""), *fields)


def save_bag(folder: Path) -> None:
    """As `ros2 bag record /amcl_pose /battery_state` would."""
    shutil.rmtree(folder / "run", ignore_errors=True)
    writer = Writer(folder / "run", version=9, storage_plugin=StoragePlugin.MCAP)
    writer.set_compression(CompressionMode.STORAGE, CompressionFormat.ZSTD)
    topics: dict[str, Any] = {}

    def write(topic: str, time: int, sent: Any) -> None:
        if topic not in topics:
            topics[topic] = writer.add_connection(topic, sent.__msgtype__, typestore=TYPES)
        writer.write(topics[topic], time, TYPES.serialize_cdr(sent, sent.__msgtype__))

    with writer:
        for count, (x, y) in enumerate(positions()):
            time = START * 10**9 + count * 10**9 // RATE
            write("/amcl_pose", time, pose(time, x, y))
            if count % RATE == 0:
                write("/battery_state", time, battery(time, round(0.35 - count / RATE / 500, 3)))


if __name__ == "__main__":
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    save_map(target)
    save_bag(target)
