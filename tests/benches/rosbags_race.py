"""Times `rosbags` and twtl-lsp on one field of an hour of odometry, and compares what they find.

Usage: python tests/benches/rosbags_race.py [BINARY], with `rosbags` installed from PyPI.
"""

import argparse
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.rosbag2 import CompressionFormat, CompressionMode, Reader, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

TYPES = get_typestore(Stores.ROS2_JAZZY)
ODOMETRY = "nav_msgs/msg/Odometry"
RATE = 100
LIMIT = 1.0
TARGET = 15


def save_bag(path: Path, messages: int) -> None:
    """Writes a drive in circles at a noisy speed, in chunks that zstd compresses."""
    noise = random.Random(1)
    writer = Writer(path, version=9, storage_plugin=StoragePlugin.MCAP)
    writer.set_compression(CompressionMode.STORAGE, CompressionFormat.ZSTD)
    sent: Any = TYPES.deserialize_cdr(
        b"\0\1\0\0" + bytes(8) + b"\1\0\0\0\0\0\0\0" * 2 + bytes(680), ODOMETRY
    )
    sent.header.frame_id, sent.child_frame_id = "odom", "base_link"
    sent.pose.covariance = sent.twist.covariance = np.eye(6).flatten() / 100
    with writer:
        topic = writer.add_connection("/odom", ODOMETRY, typestore=TYPES)
        for count in range(messages):
            time, angle = 1_930_000_000 * 10**9 + count * 10**9 // RATE, count / 2_000
            sent.header.stamp.sec, sent.header.stamp.nanosec = divmod(time, 10**9)
            sent.pose.pose.position.x, sent.pose.pose.position.y = math.cos(angle), math.sin(angle)
            sent.twist.twist.linear.x = 0.5 * noise.random()
            writer.write(topic, time, TYPES.serialize_cdr(sent, ODOMETRY))


def with_rosbags(bag: Path) -> float:
    """Returns how far the top speed is below the limit."""
    with Reader(bag) as reader:
        read: Any = (TYPES.deserialize_cdr(data, ODOMETRY) for _, _, data in reader.messages())
        return float(LIMIT - max(message.twist.twist.linear.x for message in read))


def with_twtl(binary: str, bag: Path, messages: int) -> float:
    """The same by a whole run of the command, start-up included."""
    formula = f'H^{messages - 1} "/odom.twist.twist.linear.x" < {LIMIT}'
    command = [binary, "eval", "-e", formula, "--trace", str(bag), "--step", f"{1000 // RATE} ms"]
    output = subprocess.run([*command, "--format", "json"], check=True, capture_output=True).stdout
    return float(json.loads(output)["robustness"])


def timed(work: Callable[[], float], runs: int) -> tuple[float, float]:
    """Returns the median of the CPU seconds that `work` and its children take, and its result."""
    seconds, result = [], math.nan
    for _ in range(runs):
        started = sum(os.times()[:4])
        result = work()
        seconds.append(sum(os.times()[:4]) - started)
    return statistics.median(seconds), result


def main() -> int:
    """Prints both times. Fails only if the two disagree."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", nargs="?", default="target/release/twtl-lsp")
    parser.add_argument("--messages", type=int, default=3_600 * RATE)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bag = Path(folder, "bag")
        save_bag(bag, arguments.messages)
        theirs, expected = timed(partial(with_rosbags, bag), 1)
        ours, found = timed(partial(with_twtl, arguments.binary, bag, arguments.messages), 5)
    print(
        f"{arguments.messages:,} messages: rosbags {theirs:.2f} s, twtl-lsp {ours:.2f} s, "
        f"{theirs / max(ours, 0.01):.0f} times faster (target {TARGET}); "
        f"robustness {expected:.7f} and {found:.7f}"
    )
    return int(not math.isclose(expected, found, abs_tol=1e-9))


if __name__ == "__main__":
    sys.exit(main())
