"""Packs this Debian or Ubuntu system's lavapipe and Vulkan loader, with all that they need, as the wheel `subline_cpu`.

    build.py VERSION FOLDER

`cargo xtask wheel` runs it. It needs `patchelf` on the PATH.
"""

import base64
import hashlib
import json
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ENTRIES = ("libvulkan_lvp.so", "libvulkan.so.1")
#: Every system that a manylinux wheel is for has these.
SYSTEMS_OWN = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+|z))\.so")
#: The most that PyPI takes.
MOST_BYTES = 100_000_000


def read(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def libraries() -> dict[str, Path]:
    """Each file that is packed, by the name that it is asked for."""
    folder = Path(f"/usr/lib/{platform.machine()}-linux-gnu")
    found = {name: folder / name for name in ENTRIES}
    for entry in ENTRIES:
        needed = re.findall(r"(\S+) => (/\S+)", read("ldd", found[entry]))
        found.update({name: Path(path) for name, path in needed if not SYSTEMS_OWN.match(name)})
    return {name: path.resolve(strict=True) for name, path in found.items()}


def copy_libraries(found: dict[str, Path], folder: Path) -> None:
    """Under names of their own, so that they never stand in for another package's LLVM or libxml2."""
    folder.mkdir()
    names = {name: name if name in ENTRIES else name.replace(".so", "-subline.so", 1) for name in found}
    renames = [word for old, new in names.items() if old != new for word in ("--replace-needed", old, new)]
    for name, path in found.items():
        copy = shutil.copyfile(path, folder / names[name])
        # One change a call: patchelf has spoilt files when given several kinds.
        for change in (["--set-soname", names[name]], renames, ["--set-rpath", "$ORIGIN"]):
            read("patchelf", *change, copy)


def copy_licences(found: dict[str, Path], folder: Path) -> None:
    """Each package's notice, the licences that those refer to, and where the sources are."""
    folder.mkdir(parents=True)
    lines = ["The libraries are the distribution's own builds. Only their names and search paths are changed.", ""]
    for name, path in sorted(found.items()):
        # dpkg may know the file under /lib or under /usr/lib.
        package = read("dpkg-query", "--search", f"*/{path.parent.name}/{path.name}").partition(":")[0]
        native = f"{package}:{read('dpkg', '--print-architecture').strip()}"
        source = read("dpkg-query", "--show", "--showformat=${source:Package}=${source:Version}", native)
        lines.append(f"{name}: {package}.txt; apt-get source {source}")
        notice = Path(shutil.copyfile(f"/usr/share/doc/{package}/copyright", folder / f"{package}.txt"))
        for common in Path("/usr/share/common-licenses").iterdir():
            if f"common-licenses/{common.name}".encode() in notice.read_bytes():
                shutil.copyfile(common, folder / common.name)
    (folder / "README.txt").write_text("\n".join(lines) + "\n")


def pack(tree: Path, record: str, wheel: Path) -> None:
    lines = []
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(path for path in tree.rglob("*") if path.is_file()):
            name, content = path.relative_to(tree).as_posix(), path.read_bytes()
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
            lines.append(f"{name},sha256={digest},{len(content)}\n")
            archive.write(path, name)
        archive.writestr(record, "".join(lines) + f"{record},,\n")


def main(version: str, out: Path) -> None:
    tag = f"py3-none-manylinux_{platform.libc_ver()[1].replace('.', '_')}_{platform.machine()}"
    found, wheel = libraries(), out / f"subline_cpu-{version}-{tag}.whl"
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out) as work:
        tree = Path(work, "tree")
        package, info = tree / "subline_cpu", tree / f"subline_cpu-{version}.dist-info"
        shutil.copytree(Path(__file__).with_name("subline_cpu"), package, ignore=shutil.ignore_patterns("__pycache__"))
        copy_libraries(found, package / "lib")
        copy_licences(found, info / "licenses")
        driver = {"library_path": "./lib/libvulkan_lvp.so", "api_version": "1.1.0"}
        (package / "lavapipe.json").write_text(json.dumps({"file_format_version": "1.0.0", "ICD": driver}))
        (info / "METADATA").write_text(
            f"Metadata-Version: 2.4\nName: subline-cpu\nVersion: {version}\n"
            "Summary: Mesa's lavapipe and the Vulkan loader, for Subline on machines with no driver\n"
            + "".join(f"License-File: {path.name}\n" for path in sorted((info / "licenses").iterdir()))
        )
        (info / "WHEEL").write_text(f"Wheel-Version: 1.0\nGenerator: subline\nRoot-Is-Purelib: false\nTag: {tag}\n")
        packed = Path(work, wheel.name)
        pack(tree, f"{info.name}/RECORD", packed)
        size = packed.stat().st_size
        if size > MOST_BYTES:
            sys.exit(f"{wheel.name} would have {size / 1e6:.0f} MB, which is over {MOST_BYTES / 1e6:.0f}")
        packed.replace(wheel)
    print(f"{wheel}: {size / 1e6:.0f} MB")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
