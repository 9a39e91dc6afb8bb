"""Reads a recording of `--record`, and prints a topic as JSON lines: python3 recording.py geo.mcap /ground/estimate"""
import json
import struct
import sys

import bindings

MAGIC = b"\x89MCAP0\r\n"
SCHEMA, CHANNEL, MESSAGE, CHUNK, DATA_END = 3, 4, 5, 6, 15


def records(data):
    """MCAP's records, with those inside chunks in their place. A killed recorder's last record may be cut short."""
    at = 0
    while at + 9 <= len(data):
        kind, length = struct.unpack_from("<BQ", data, at)
        body, at = data[at + 9 : at + 9 + length], at + 9 + length
        if kind == DATA_END or len(body) < length:
            return
        if kind != CHUNK:
            yield kind, body
        elif sized(body, 28)[0]:
            sys.exit("this recording has been compressed; read it with the mcap package")
        else:
            yield from records(body[40:])


def sized(body, at):
    """The bytes that follow a 32-bit length, and where they end."""
    end = at + 4 + struct.unpack_from("<I", body, at)[0]
    return bytes(body[at + 4 : end]), end


def messages(path):
    """Each topic and Envelope in turn, decoded with the recording's own schema."""
    with open(path, "rb") as file:
        data = memoryview(file.read())
    if data[:8] != MAGIC:
        sys.exit(f"{path} is not MCAP; name a recording")
    classes, channels = {}, {}
    for kind, body in records(data[8:]):
        number = bytes(body[:2])
        if kind == SCHEMA and sized(body, 2)[0] == b"xnav.Envelope":
            schema = sized(body, sized(body, sized(body, 2)[1])[1])[0]
            # Python refuses the schema of release 0.1.0 for a clash of names. Today's has the same wire numbers.
            classes[number] = bindings.load(schema if b"gap_count" in schema else None).Envelope
        elif kind == CHANNEL:
            channels[number] = sized(body, 4)[0].decode(), classes.get(bytes(body[2:4]))
        elif kind == MESSAGE and channels[number][1]:
            topic, envelope = channels[number]
            yield topic, envelope.FromString(bytes(body[22:]))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    bindings.need("google.protobuf")
    from google.protobuf.json_format import MessageToDict

    for topic, envelope in messages(sys.argv[1]):
        if topic == sys.argv[2]:
            print(json.dumps(MessageToDict(getattr(envelope, envelope.WhichOneof("body")))))
