"""Bags that `rosbags` writes give the values that it reads."""

import dataclasses
import json
import random
import subprocess
import sys

import numpy as np
import pytest
from rosbags.rosbag2 import CompressionFormat, CompressionMode, Reader, StoragePlugin, Writer
from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore
from support import ROOT, command

import twtl

PART = "bool is_on\nfloat64 mass\nstring name\nint16[] counts\nuint8 tail\n"
CRATE = """
uint8 EMPTY=0  # A constant takes no room.
string NOTE = a # b
std_msgs/Header header
int8 i8
uint64 u64
char letter
int64 i64
byte raw
float32 f32 0.5
uint16 u16
float64[] none_or_some
int32 i32
string<=9 short "a=b"
uint32[3] triple
string[<=3] words
string[2] pair
std_msgs/Empty nothing
Part main
Part[2] sides
Part[] spares
bool[] flags
float32[<=4] ranges
int16 last
"""
WHEEL = """
module shop { module msg {
  typedef double double__3[3];
  module Wheel_Constants { const uint8 FLAT = 1; };
  @verbatim (language="comment", text="A wheel; (really)")
  struct Wheel {
    boolean is_on;
    double__3 axis;
    @default (value=3)
    unsigned short spokes;
    sequence<float, 4> wear;
    string<8> maker;
    sequence<string> marks;
    long long turns;
  };
}; };
"""
TYPES = get_typestore(Stores.ROS2_JAZZY)
TYPES.register(get_types_from_msg(PART, "shop/msg/Part"))
TYPES.register(get_types_from_msg(CRATE, "shop/msg/Crate"))
TYPES.register(get_types_from_idl(WHEEL))
MESSAGES = 12


def made_up(kind, detail, rng, sizes):
    if kind.name == "NAME":
        fields = TYPES.fielddefs[detail][1]
        return TYPES.types[detail](*(made_up(*field, rng, sizes) for _, field in fields))
    if kind.name != "BASE":
        element, length = detail
        count = length if kind.name == "ARRAY" else rng.choice(sizes)
        values = [made_up(*element, rng, sizes) for _ in range(count)]
        if element[0].name != "BASE" or element[1][0] == "string":
            return values
        return np.array(values, dtype={"byte": "uint8"}.get(element[1][0], element[1][0]))
    if detail[0] == "string":
        return "".join(rng.choices("aé ,ü", k=rng.randrange(5)))
    if detail[0] == "bool":
        return rng.random() < 0.5
    if detail[0].startswith("float"):
        return rng.uniform(-9, 9)
    # `rosbags` takes a `byte` as signed, and ROS does not.
    limits = np.iinfo(detail[0]) if "int" in detail[0] else None
    return rng.randint(limits.min, limits.max) if limits else rng.randrange(128)


def leaves(heading, kind, detail, value):
    if kind.name == "NAME":
        for field, (_, inner) in zip(
            dataclasses.fields(value), TYPES.fielddefs[detail][1], strict=False
        ):
            yield from leaves(f"{heading}.{field.name}", *inner, getattr(value, field.name))
    elif kind.name != "BASE":
        for index, element in enumerate(value):
            yield from leaves(f"{heading}[{index}]", *detail[0], element)
    elif detail[0] == "string":
        yield heading, value
    else:
        yield heading, float(str(np.float32(value)) if detail[0] == "float32" else value)


@pytest.mark.parametrize("is_little_endian", [True, False])
@pytest.mark.parametrize(
    "name",
    [
        "shop/msg/Crate",
        "shop/msg/Wheel",
        "nav_msgs/msg/Odometry",
        "sensor_msgs/msg/JointState",
        "tf2_msgs/msg/TFMessage",
        "diagnostic_msgs/msg/DiagnosticArray",
    ],
)
def test_every_field_has_the_value_that_rosbags_reads(tmp_path, name, is_little_endian):
    rng, bag = random.Random(name), tmp_path / "bag"
    root = (TYPES.fielddefs["std_msgs/msg/Header"][1][0][1][0], name)
    writer = Writer(bag, version=9, storage_plugin=StoragePlugin.MCAP)
    if is_little_endian:
        writer.set_compression(CompressionMode.STORAGE, CompressionFormat.ZSTD)
    with writer:
        idl = f"{'=' * 80}\nIDL: {name}\n{WHEEL}" if "Wheel" in name else None
        topic = writer.add_connection("/t", name, typestore=TYPES, msgdef=idl, rihs01="RIHS01_0")
        for second in range(MESSAGES):
            # The first has every element, since sampling starts once all columns have a value.
            sent = made_up(*root, rng, range(4) if second else [3])
            data = TYPES.serialize_cdr(sent, name, little_endian=is_little_endian)
            writer.write(topic, second * 10**9, data)
    with Reader(bag) as reader:
        read = [TYPES.deserialize_cdr(data, name) for _, _, data in reader.messages()]
    expected = [dict(leaves("/t", *root, message)) for message in read]

    operands = {key: '"?"' if isinstance(it, str) else 0 for key, it in expected[0].items()}
    condition = " | ".join(f'"{key}" != {operand}' for key, operand in operands.items())
    formula = f"H^{MESSAGES - 1} ({condition} | true)"
    arguments = ["--trace", bag, "--step", "1 s", "--steps", "--format", "json"]
    done = command("eval", "-e", formula, *arguments)
    rows = [json.loads(line) for line in done.stdout.splitlines()]
    assert [row["values"] for row in rows if "values" in row] == expected, done.stderr


def test_the_example_is_what_its_script_makes_and_python_judges_it(tmp_path):
    example = ROOT / "examples/stockroom"
    subprocess.run([sys.executable, example / "make.py", tmp_path], check=True)
    for name in ["map.pgm", "map.yaml"]:
        assert (tmp_path / name).read_bytes() == (example / name).read_bytes()
    job = twtl.load(example / "mission.twtl").specs["job"]
    saved, made = job.evaluate(example / "run"), job.evaluate(tmp_path / "run")
    assert (saved.verdict, saved.tau) == ("satisfied", made.tau)
