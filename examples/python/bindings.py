"""Finds the packages that the kit needs, and makes Python classes for xnav's messages."""
import importlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

ROOT = Path(__file__).resolve().parent.parent.parent
SYSTEM_PYTHON = "/usr/bin/python3"
INSTALL = "apt install python3-protobuf python3-numpy python3-serial, or pip install protobuf numpy pyserial"


def need(*modules):
    """Debian's packages serve only its own Python, which may not be the first on PATH: if so, starts again with it."""
    try:
        for module in modules:
            importlib.import_module(module)
    except ImportError as error:
        lack = f"{sys.executable} has no module {error.name}"
        if os.path.isfile(sys.argv[0]) and sys.executable != SYSTEM_PYTHON and os.access(SYSTEM_PYTHON, os.X_OK):
            if subprocess.run([SYSTEM_PYTHON, "-c", "import " + ",".join(modules)], capture_output=True).returncode == 0:
                print(f"{lack}; using {SYSTEM_PYTHON}", file=sys.stderr, flush=True)
                os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
        sys.exit(f"{lack}; {INSTALL}")


def compiled_schema():
    """A FileDescriptorSet. XNAV_SCHEMA names one, as it does under the bench, or the folder of the .proto files."""
    source = Path(os.environ.get("XNAV_SCHEMA", ROOT / "proto" / "schema"))
    if source.is_file():
        return source.read_bytes()
    if not (source / "xnav.proto").is_file():
        sys.exit(f"{source} has no xnav.proto; set XNAV_SCHEMA to the folder proto/schema of xnav-hil")
    if not shutil.which("protoc"):
        sys.exit("protoc is needed to read the .proto files; apt install protobuf-compiler")
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "schema")
        subprocess.run(["protoc", f"-I{source}", "--include_imports", f"-o{out}", "xnav.proto"], check=True)
        return out.read_bytes()


def load(schema=None):
    """Every message and enum value by its name, as in protoc's own modules: `Envelope`, `GIMBAL_MOTION_SETTLED`."""
    need("google.protobuf")
    from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

    pool, names = descriptor_pool.DescriptorPool(), {}
    class_of = getattr(message_factory, "GetMessageClass", None) or message_factory.MessageFactory(pool).GetPrototype
    for file in descriptor_pb2.FileDescriptorSet.FromString(schema or compiled_schema()).file:
        pool.Add(file)
        names.update({m.name: class_of(pool.FindMessageTypeByName(f"xnav.{m.name}")) for m in file.message_type})
        names.update({value.name: value.number for enum in file.enum_type for value in enum.value})
    return SimpleNamespace(**names)
