#!/usr/bin/env python3
"""Writes the recordings beside this script. Needs `pip install mcap mcap-ros2-support`.

At t seconds the body is at (t, 2t, 3t) and has turned t radians about Z.
"""

import io
import math
from functools import partial
from pathlib import Path
from unittest.mock import patch

from mcap.writer import CompressionType, IndexType, Writer
from mcap_ros2 import _cdr, _dynamic

XYZ = "float64 x\nfloat64 y\nfloat64 z"
HEADER = "std_msgs/Header header\n"
TYPES = {
    "builtin_interfaces/Time": "int32 sec\nuint32 nanosec",
    "std_msgs/Header": "builtin_interfaces/Time stamp\nstring frame_id",
    "geometry_msgs/Point": XYZ,
    "geometry_msgs/Vector3": XYZ,
    "geometry_msgs/Quaternion": XYZ + "\nfloat64 w",
    "geometry_msgs/Pose": "geometry_msgs/Point position\ngeometry_msgs/Quaternion orientation",
    "geometry_msgs/Twist": "geometry_msgs/Vector3 linear\ngeometry_msgs/Vector3 angular",
    "geometry_msgs/Transform": "geometry_msgs/Vector3 translation\ngeometry_msgs/Quaternion rotation",
    "geometry_msgs/PoseWithCovariance": "geometry_msgs/Pose pose\nfloat64[36] covariance",
    "geometry_msgs/TwistWithCovariance": "geometry_msgs/Twist twist\nfloat64[36] covariance",
    "geometry_msgs/PoseStamped": HEADER + "geometry_msgs/Pose pose",
    "geometry_msgs/PoseWithCovarianceStamped": HEADER + "geometry_msgs/PoseWithCovariance pose",
    "geometry_msgs/TransformStamped": HEADER + "string child_frame_id\ngeometry_msgs/Transform transform",
    "nav_msgs/Odometry": HEADER
    + "string child_frame_id\ngeometry_msgs/PoseWithCovariance pose\ngeometry_msgs/TwistWithCovariance twist",
    "tf2_msgs/TFMessage": "geometry_msgs/TransformStamped[] transforms",
    "sensor_msgs/CompressedImage": HEADER + "string format\nuint8[] data",
}
START = 1_700_000_000 * 10**9
STEP = 250_000_000
STEPS = range(5)


def needs(kind):
    found = [field.split()[0].rstrip("[]") for field in TYPES[kind].splitlines()]
    return sorted({each for part in found if part in TYPES for each in [part, *needs(part)]})


class Recording:
    def __init__(self, **options):
        self.bytes = io.BytesIO()
        self.writer = Writer(self.bytes, **options)
        self.writer.start(profile="ros2")
        self.channels = {}

    def add(self, topic, kind, step, message):
        name = kind.replace("/", "/msg/")
        text = TYPES[kind] + "".join(f"\n{'=' * 80}\nMSG: {part}\n{TYPES[part]}" for part in needs(kind))
        if topic not in self.channels:
            schema = self.writer.register_schema(name, "ros2msg", text.encode())
            self.channels[topic] = self.writer.register_channel(topic, "cdr", schema)
        # Each message is recorded 7 ms after its stamp.
        logged = START + step * STEP + 7_000_000
        data = _dynamic.serialize_dynamic(name, text)[name](message)
        self.writer.add_message(self.channels[topic], logged, data, logged)

    def save(self, name, is_closed=True):
        if is_closed:
            self.writer.finish()
        Path(__file__).with_name(name + ".mcap").write_bytes(self.bytes.getvalue())


def vector(*parts):
    return dict(zip("xyzw", map(float, parts)))


def header(step, frame="map", stamp=None):
    sec, nanosec = divmod(START + step * STEP if stamp is None else stamp, 10**9)
    return {"stamp": {"sec": sec, "nanosec": nanosec}, "frame_id": frame}


def pose(step):
    t = step * STEP / 1e9
    return {"position": vector(t, 2 * t, 3 * t), "orientation": vector(0, 0, math.sin(t / 2), math.cos(t / 2))}


def transform(step, parent, child):
    placed = {"translation": pose(step)["position"], "rotation": pose(step)["orientation"]}
    return {"header": header(step, parent), "child_frame_id": child, "transform": placed}


def add_pose(recording, topic, step, changes={}, **heading):
    message = {"header": header(step, **heading), "pose": {**pose(step), **changes}}
    recording.add(topic, "geometry_msgs/PoseStamped", step, message)


def add_image(recording, step, size):
    message = {"header": header(step), "format": "raw", "data": bytes(size)}
    recording.add("/image", "sensor_msgs/CompressedImage", step, message)


def every_kind(name, **options):
    recording = Recording(**options)
    covariance = [0.5] * 36
    recording.add("/tf_static", "tf2_msgs/TFMessage", 0, {"transforms": [transform(2, "base_link", "laser")]})
    for step in STEPS:
        t = step * STEP / 1e9
        uncertain = {"header": header(step), "pose": {"pose": pose(step), "covariance": covariance}}
        linear = vector(math.cos(t) + 2 * math.sin(t), 2 * math.cos(t) - math.sin(t), 3)
        twist = {"twist": {"linear": linear, "angular": vector(0, 0, 1)}, "covariance": covariance}
        frames = [transform(step, "odom", "base_link"), transform(step, "map", "camera_optical_frame")]
        add_pose(recording, "/pose", step)
        add_image(recording, step, 33)
        recording.add("/amcl_pose", "geometry_msgs/PoseWithCovarianceStamped", step, uncertain)
        recording.add("/odom", "nav_msgs/Odometry", step, {**uncertain, "child_frame_id": "base", "twist": twist})
        recording.add("/vicon/wand", "geometry_msgs/TransformStamped", step, transform(step, "world", "wand"))
        recording.add("/tf", "tf2_msgs/TFMessage", step, {"transforms": frames})
    recording.writer.add_attachment(0, 0, "notes", "text/plain", b"a square room")
    recording.writer.add_metadata("robot", {"wheels": "4"})
    recording.save(name)


def oddities():
    recording = Recording()
    for step in STEPS:
        add_pose(recording, "/unstamped", step, stamp=0)
        add_pose(recording, "/frozen", step, stamp=START)
        add_pose(recording, "/simulated", step, stamp=step * STEP)
        add_pose(recording, "/patchy", step, stamp=0 if step in (0, 3) else None)
        add_pose(recording, "/marker", step, frame="camera_optical_frame")
        add_pose(recording, "/gps", step, {"orientation": vector(0, 0, 0, 0)})
        lost = {"position": vector(*[math.nan] * 3), "orientation": vector(*[math.nan] * 4)}
        add_pose(recording, "/hidden", step, lost if step == 2 else {})
        add_pose(recording, "/unseen", step, lost)
        add_pose(recording, "/shuffled", [0, 2, 1, 3, 4][step])
        held_by = "table" if step < 2 else "hand"
        recording.add("/tf", "tf2_msgs/TFMessage", step, {"transforms": [transform(step, held_by, "cup")]})
        for robot in "ab":
            recording.add(f"/{robot}/tf", "tf2_msgs/TFMessage", step, {"transforms": [transform(step, "odom", "base")]})
    recording.save("oddities")


def one_topic(name, is_closed=True, **options):
    recording = Recording(**options)
    for step in STEPS:
        add_pose(recording, "/pose", step)
    recording.save(name, is_closed)


def images(name, compression):
    recording = Recording(compression=compression, index_types=IndexType.NONE)
    add_image(recording, 0, 1 << 20)
    recording.save(name)


every_kind("zstd", compression=CompressionType.ZSTD, chunk_size=4096)
every_kind("lz4", compression=CompressionType.LZ4, chunk_size=4096)
every_kind("uncompressed", compression=CompressionType.NONE)
with patch.object(_dynamic, "CdrWriter", partial(_cdr.CdrWriter, kind=_cdr.EncapsulationKind.CDR_BE)):
    every_kind("big_endian")
oddities()
one_topic("unchunked", use_chunking=False)
one_topic("crashed", is_closed=False, chunk_size=1)
images("image_zstd", CompressionType.ZSTD)
images("image_lz4", CompressionType.LZ4)
