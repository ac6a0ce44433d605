"""Writes the licences of dfq and of all that is built into a binary, a wheel or the page.

usage: notices.py MANIFEST TARGET OUTPUT [NPM_PACKAGE_FOLDER ...]
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[1]
LICENCE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)


class Package(NamedTuple):
    title: str
    licence: str
    folder: Path


def crates(manifest: str, target: str) -> list[Package]:
    """The crates from registries that a package needs at run time, with its macros."""
    command = ["cargo", "metadata", "--locked", "--format-version=1", "--manifest-path", manifest]
    metadata = json.loads(subprocess.check_output([*command, "--filter-platform", target]))
    packages = {package["id"]: package for package in metadata["packages"]}
    nodes = {node["id"]: node for node in metadata["resolve"]["nodes"]}
    found: dict[str, Any] = {}
    pending = [metadata["resolve"]["root"]]
    while pending:
        key = pending.pop()
        if key not in found:
            found[key] = packages[key]
            for dependency in nodes[key]["deps"]:
                if any(use["kind"] is None for use in dependency["dep_kinds"]):
                    pending.append(dependency["pkg"])
    return [
        Package(
            f"{crate['name']} {crate['version']}",
            crate["license"] or "see its text",
            Path(crate["manifest_path"]).parent,
        )
        for crate in found.values()
        if crate["source"]
    ]


def npm_package(folder: Path) -> Package:
    manifest = json.loads((folder / "package.json").read_text(encoding="utf-8"))
    return Package(f"{manifest['name']} {manifest['version']}", manifest["license"], folder)


def notices(packages: list[Package]) -> str:
    """A list of the packages, and then each distinct text once, under those that carry it."""
    listing = []
    holders = defaultdict(list)
    for package in packages:
        files = [f for f in package.folder.iterdir() if f.is_file() and LICENCE_FILE.match(f.name)]
        remark = "" if files else " (it is published without a licence file)"
        listing.append(f"{package.title}: {package.licence}{remark}")
        for file in sorted(files):
            holders[file.read_text("utf-8", errors="replace").strip()].append(package.title)
    sections = [f"{', '.join(titles)}\n\n{text}" for text, titles in holders.items()]
    head = "dfq, and the software that it is built from\n\n" + "\n".join(listing)
    return f"\n\n{'=' * 80}\n".join([head, *sections]) + "\n"


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    manifest, target, output, *folders = sys.argv[1:]
    others = [*crates(manifest, target), *(npm_package(Path(folder)) for folder in folders)]
    packages = [Package("dfq", "MIT OR Apache-2.0", ROOT), *sorted(others)]
    Path(output).write_text(notices(packages), encoding="utf-8")


if __name__ == "__main__":
    main()
