"""The build backend (PEP 517) of the package bsyk: a wheel is python/bsyk, and the program as its script.

The usual backends tag a wheel for the Python that builds it. Ours has no extension, and is built for any platform.
"""
from __future__ import annotations

import base64
import hashlib
import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from email.parser import HeaderParser
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).resolve().parent.parent
MAIN = "./cmd/bsyk-exact"
VERSION_PACKAGE = MAIN + "/internal/program"

# The binaries are static, so on Linux the C library does not matter. Go sets the oldest macOS.
PLATFORM_TAGS = {
    "linux/amd64": "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def go(*words: str, target: str = "") -> str:
    if not shutil.which("go"):
        raise SystemExit("building bsyk needs Go on the PATH; install Go, or install a wheel")
    settings = {"CGO_ENABLED": "0", **dict(zip(("GOOS", "GOARCH"), target.split("/") if target else ()))}
    return subprocess.check_output(["go", *words], cwd=ROOT, env={**os.environ, **settings}, text=True).strip()


def git(*words: str) -> str:
    return subprocess.check_output(["git", *words], cwd=ROOT, text=True).strip()


def host() -> str:
    return "/".join(go("env", "GOHOSTOS", "GOHOSTARCH").split())


def version() -> str:
    """The release and its commit, spelt as a binary from go build spells them."""
    release = (ROOT / VERSION_PACKAGE / "release.txt").read_text().strip()
    if (ROOT / "PKG-INFO").exists():  # an unpacked source distribution
        return str(HeaderParser().parsestr((ROOT / "PKG-INFO").read_text(encoding="utf-8"))["Version"])
    if not (ROOT / ".git").exists():
        return release + "+unknown"
    if git("status", "--porcelain"):
        return f"{release}+g{git('rev-parse', 'HEAD')[:12]}.dirty"
    return f"{release}+g{git('rev-parse', 'HEAD')[:12]}"


def wheel_version() -> str:
    """The version, but without the commit if that has the release's tag: package indexes refuse a version with +."""
    release, _, commit = version().partition("+")
    is_clean = (ROOT / ".git").exists() and not commit.endswith(".dirty")
    return release if is_clean and "v" + release in git("tag", "--points-at", "HEAD").split() else version()


def program_name(target: str) -> str:
    return "bsyk-exact.exe" if target.startswith("windows/") else "bsyk-exact"


def build_program(target: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, program_name(target))
        link = f"-s -w -X {go('list', VERSION_PACKAGE)}.linkedVersion={version()}"
        go("build", "-trimpath", "-buildvcs=false", "-ldflags", link, "-o", str(path), MAIN, target=target)
        return path.read_bytes()


def licences(target: str) -> dict[str, bytes]:
    """Ours, and those of all that is linked into the program, by their paths in an archive."""
    listing = go("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", MAIN,
                 target=target)
    folders = {line.split(" ", 1)[0]: Path(line.split(" ", 1)[1]) for line in listing.splitlines() if line}
    files = {"LICENSE": (ROOT / "LICENSE").read_bytes()}
    for module, folder in sorted({**folders, "go": Path(go("env", "GOROOT"))}.items()):
        for path in sorted([*folder.iterdir(), *folder.glob("licenses/*")]):
            name = path.relative_to(folder).as_posix()
            if path.is_file() and name.upper().startswith(("LICEN", "COPYING", "NOTICE")):
                files[f"licenses/{module}/{name}"] = path.read_bytes()
    return files


def metadata() -> bytes:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = ["Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {wheel_version()}",
             f"Summary: {project['description']}", f"License: {project['license']['text']}",
             f"Requires-Python: {project['requires-python']}", "Description-Content-Type: text/markdown"]
    for extra, packages in project["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}", *(f'Requires-Dist: {name}; extra == "{extra}"' for name in packages)]
    return "\n".join([*lines, "", ""]).encode() + (ROOT / project["readme"]).read_bytes()


def write_zip(path: Path, files: dict[str, bytes], executable: str) -> None:
    """Every file has the same date, so that one commit gives one checksum."""
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, (0o100755 if name == executable else 0o100644) << 16  # Unix
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)


def write_wheel(folder: Path, target: str, program: bytes) -> Path:
    if target not in PLATFORM_TAGS:
        raise SystemExit(f"there is no wheel for {target}, only for {', '.join(PLATFORM_TAGS)}")
    stem, tags, package = f"bsyk-{wheel_version()}", PLATFORM_TAGS[target], ROOT / "python" / "bsyk"
    script, info = f"{stem}.data/scripts/{program_name(target)}", f"{stem}.dist-info"
    files = {f"bsyk/{path.name}": path.read_bytes() for path in sorted([*package.glob("*.py"), package / "py.typed"])}
    files[script] = program
    files.update({f"{info}/{name}": text for name, text in licences(target).items()})
    files[f"{info}/METADATA"] = metadata()
    files[f"{info}/WHEEL"] = ("Wheel-Version: 1.0\nGenerator: bsyk\nRoot-Is-Purelib: false\n"
                              + "".join(f"Tag: py3-none-{tag}\n" for tag in tags.split("."))).encode()
    record = "".join(f"{name},sha256={digest(data)},{len(data)}\n" for name, data in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    path = folder / f"{stem}-py3-none-{tags}.whl"
    write_zip(path, files, executable=script)
    return path


def digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return write_wheel(Path(wheel_directory), host(), build_program(host())).name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    stem = f"bsyk-{wheel_version()}"
    with tarfile.open(Path(sdist_directory, stem + ".tar.gz"), "w:gz") as archive:
        for name in filter(None, git("ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")):
            if (ROOT / name).exists():
                archive.add(ROOT / name, f"{stem}/{name}")
        entry, text = tarfile.TarInfo(f"{stem}/PKG-INFO"), metadata()
        entry.size = len(text)
        archive.addfile(entry, io.BytesIO(text))
    return stem + ".tar.gz"
