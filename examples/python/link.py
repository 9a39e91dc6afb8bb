"""xnav's protocol on stdin and stdout, a serial port, TCP or MQTT. docs/protocol.md describes the bytes."""
import os
import random
import select
import socket
import sys
import time
import zlib
from urllib.parse import parse_qs, unquote, urlsplit

import bindings


def frame(payload):
    """Zero, then the payload and its CRC-32 in COBS, then zero."""
    out = bytearray(b"\0")
    for piece in (payload + zlib.crc32(payload).to_bytes(4, "little")).split(b"\0"):
        for at in range(0, len(piece) + 1, 254):
            block = piece[at : at + 254]
            out += bytes([len(block) + 1]) + block
    return bytes(out + b"\0")


def unframe(stuffed):
    """The payload of the bytes between two zeros, or None if they are damaged."""
    out, at = bytearray(), 0
    while at < len(stuffed):
        code = stuffed[at]
        out += stuffed[at + 1 : at + code]
        at += code
        if code < 255 and at < len(stuffed):
            out.append(0)
    is_whole = len(out) > 4 and zlib.crc32(out[:-4]) == int.from_bytes(out[-4:], "little")
    return bytes(out[:-4]) if is_whole else None


class Stream:
    """Frames on a pipe, a port or a socket."""

    def __init__(self, source, write):
        self.source, self.write, self.held = source, write, b""

    def read(self, timeout_s):
        if select.select([self.source], [], [], timeout_s)[0]:
            data = os.read(self.source.fileno(), 1 << 20)
            if not data:
                raise EOFError("the other end has closed the link")
            self.held += data

    def send(self, payloads):
        self.write(b"".join(map(frame, payloads)))

    def receive(self, timeout_s):
        self.read(timeout_s)
        *whole, self.held = self.held.split(b"\0")
        return filter(None, map(unframe, whole))


class Mqtt(Stream):
    """As much of MQTT 3.1.1 as two topics at QoS 0 need. It has no TLS, and does not reconnect."""

    def __init__(self, connection, url, sends, hears):
        super().__init__(connection, connection.sendall)
        prefix = url.path.strip("/") or "xnav"
        self.topic = self.text(f"{prefix}/{sends}")
        user = unquote(url.username or "") or os.environ.get("XNAV_MQTT_USER")
        password = unquote(url.password or "") or os.environ.get("XNAV_MQTT_PASSWORD", "")
        flags, login = (0xC2, self.text(user) + self.text(password)) if user else (0x02, b"")
        self.write(self.packet(0x10, self.text("MQTT") + bytes([4, flags, 0, 0]) + self.text(f"kit{time.time_ns()}") + login))
        if connection.recv(4, socket.MSG_WAITALL) != b"\x20\x02\0\0":
            raise OSError("the broker refuses the login; set XNAV_MQTT_USER and XNAV_MQTT_PASSWORD")
        self.write(self.packet(0x82, b"\0\x01" + self.text(f"{prefix}/{hears}") + b"\0"))

    @staticmethod
    def text(string):
        return len(string.encode()).to_bytes(2, "big") + string.encode()

    @staticmethod
    def packet(kind, body):
        head, length = bytearray([kind]), len(body)
        while length > 127:
            head.append(length & 127 | 128)
            length >>= 7
        return bytes([*head, length]) + body

    def send(self, payloads):
        self.write(b"".join(self.packet(0x30, self.topic + payload) for payload in payloads))

    def receive(self, timeout_s):
        self.read(timeout_s)
        while digits := next((i for i, byte in enumerate(self.held[1:5], 1) if byte < 128), 0):
            end = 1 + digits + sum((byte & 127) << 7 * i for i, byte in enumerate(self.held[1 : 1 + digits]))
            if end > len(self.held):
                return
            kind, body, self.held = self.held[0], self.held[1 + digits : end], self.held[end:]
            if kind == 0x30:
                yield body[2 + int.from_bytes(body[:2], "big") :]


def connect(address, sends, hears):
    if address == "stdio":
        out = sys.stdout.buffer
        return Stream(sys.stdin, lambda data: (out.write(data), out.flush()))
    url = urlsplit(address)
    if url.scheme == "serial" or address.startswith("/dev/"):
        bindings.need("serial")
        import serial

        port = serial.Serial(url.path, int(parse_qs(url.query).get("baud", [921600])[0]))
        return Stream(port, port.write)
    if url.scheme not in ("tcp", "mqtt"):
        raise OSError("write serial:PATH?baud=N, tcp://HOST:PORT or mqtt://HOST:PORT/PREFIX")
    connection = socket.create_connection((url.hostname, url.port or 1883))
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return Mqtt(connection, url, sends, hears) if url.scheme == "mqtt" else Stream(connection, connection.sendall)


class Link:
    """`send(estimate={...})` queues an envelope; `receive` sends the queue, and gives each (name, message) that has come."""

    def __init__(self, xnav, address, source, sends, hears):
        self.envelope, self.queue = xnav.Envelope, []
        self.header = dict(version=1, source=source, session=random.getrandbits(32), sequence=0)
        try:
            self.stream = connect(address, sends, hears)
        except (OSError, ValueError) as error:
            sys.exit(f"{address.rpartition('@')[2]}: {error}")

    def send(self, **body):
        self.queue.append(self.envelope(**self.header, **body).SerializeToString())
        self.header["sequence"] = (self.header["sequence"] + 1) % 2**32

    def receive(self, timeout_s=None):
        if self.queue:
            self.stream.send(self.queue)
            self.queue = []
        for envelope in map(self.envelope.FromString, self.stream.receive(timeout_s)):
            if name := envelope.WhichOneof("body"):
                yield name, getattr(envelope, name)
