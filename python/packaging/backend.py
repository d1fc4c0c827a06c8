"""Maturin's build backend, with the `solver` program added to each wheel.

Maturin packs an extension or a program, never both. An entry point written in Python would add the
interpreter's start to every run, which takes longer than most files do.

`pip install --config-settings profile=dev .` builds both with another Cargo profile.
"""

import base64
import hashlib
import json
import os
import subprocess
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import maturin
from maturin import build_sdist, prepare_metadata_for_build_wheel

__all__ = ["build_editable", "build_sdist", "build_wheel", "prepare_metadata_for_build_wheel"]

Settings = Mapping[str, Any] | None
EXECUTABLE_FILE = 0o100755

# Without Rust, maturin should say so: a copy that it fetched for itself would not build the program.
os.environ.setdefault("MATURIN_NO_INSTALL_RUST", "1")


def build_program(profile: str) -> Path:
    # Naming both packages gives their dependencies the same features, so one profile builds them once.
    packages = ["--package=solver", "--package=congrua-python"]
    command = ["cargo", "build", "--locked", *packages, "--bin=solver", f"--profile={profile}"]
    output = subprocess.check_output([*command, "--message-format=json-render-diagnostics"])
    programs = [json.loads(line).get("executable") for line in output.splitlines()]
    return Path(next(filter(None, programs)))


def add_script(wheel: Path, program: Path) -> None:
    with ZipFile(wheel) as archive:
        members = [(member, archive.read(member)) for member in archive.infolist()]
    record, listing = next(pair for pair in members if pair[0].filename.endswith(".dist-info/RECORD"))
    script = ZipInfo(record.filename.replace(".dist-info/RECORD", f".data/scripts/{program.name}"))
    script.external_attr, script.compress_type = EXECUTABLE_FILE << 16, ZIP_DEFLATED
    code = program.read_bytes()
    digest = base64.urlsafe_b64encode(hashlib.sha256(code).digest()).rstrip(b"=").decode()
    line = f"{script.filename},sha256={digest},{len(code)}\n".encode()
    with ZipFile(wheel, "w") as archive:
        for member, contents in [(script, code), *members]:
            archive.writestr(member, line + listing if member is record else contents)


def with_program(build: Callable[[str, Settings, str | None], str]) -> Callable[..., str]:
    def hook(
        wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
    ) -> str:
        profile = (config_settings or {}).get("profile")
        arguments = maturin.get_maturin_pep517_args(config_settings)
        arguments += [f"--profile={profile}"] if profile else []
        name = build(wheel_directory, {"maturin.build-args": arguments}, metadata_directory)
        add_script(Path(wheel_directory, name), build_program(profile or "release"))
        return name

    return hook


build_wheel = with_program(maturin.build_wheel)
build_editable = with_program(maturin.build_editable)
