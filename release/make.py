#!/usr/bin/env python3
"""Builds a static binary and a wheel for each platform, and their SHA256SUMS. Needs Go, git and Python 3.11."""
from __future__ import annotations

import argparse
import hashlib
from pathlib import Path

import backend


def build(folder: Path, target: str) -> list[Path]:
    program, name = backend.build_program(target), backend.program_name(target)
    archive = folder / f"bsyk-exact-{backend.wheel_version()}-{target.replace('/', '-')}.zip"
    backend.write_zip(archive, {name: program, **backend.licences(target)}, executable=name)
    return [archive, backend.write_wheel(folder, target, program)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=backend.ROOT / "dist", help="the folder to fill (default: dist)")
    parser.add_argument("--target", action="append", choices=["host", *backend.PLATFORM_TAGS],
                        help="build only this platform; may be repeated")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    sums = ""
    names = options.target or backend.PLATFORM_TAGS
    for target in sorted({backend.host() if name == "host" else name for name in names}):
        for path in build(options.out, target):
            sums += f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n"
            print(path, flush=True)
    (options.out / "SHA256SUMS").write_bytes(sums.encode())


if __name__ == "__main__":
    main()
