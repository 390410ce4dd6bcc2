"""Prints THIRD-PARTY-LICENSES: the licences of all that is linked into the command and the wheel."""

import json
import re
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Any

NAMES = re.compile(r"(licen[sc]e|copying|notice)", re.IGNORECASE)
# Of the sources that these crates bundle, only the library is built.
BUNDLED = {
    "highs-sys": ["HiGHS/LICENSE*", "HiGHS/extern/**/*", "HiGHS/highs/**/*"],
    "lzma-sys": ["xz-*/COPYING"],
}


def cargo(*words: str) -> str:
    return subprocess.run(["cargo", *words, "--locked"], check=True, capture_output=True, text=True).stdout


def linked_packages() -> list[dict[str, Any]]:
    target = "x86_64-unknown-linux-gnu"
    tree = cargo("tree", "--workspace", "--edges=normal,no-proc-macro", "--prefix=none", f"--target={target}")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version=1", f"--filter-platform={target}"))["packages"]
    return [it for it in packages if it["source"] and (it["name"], f"v{it['version']}") in linked]


def main() -> None:
    users: defaultdict[str, list[str]] = defaultdict(list)
    texts: dict[str, str] = {}
    print("motohex is linked with these libraries. Their licence texts follow.\n")
    for package in sorted(linked_packages(), key=lambda it: (it["name"], it["version"])):
        print(f"{package['name']} {package['version']}: {package['license']}")
        folder = Path(package["manifest_path"]).parent
        files = [it for pattern in ["*", *BUNDLED.get(package["name"], [])] for it in sorted(folder.glob(pattern))]
        for file in files:
            if file.is_file() and NAMES.match(file.name):
                text = file.read_text(errors="replace").strip()
                words = " ".join(text.split())
                texts.setdefault(words, text)
                users[words].append(f"{package['name']}/{file.relative_to(folder)}")
    for words, text in texts.items():
        print("\n" + "=" * 80, *users[words], "", text, sep="\n")


if __name__ == "__main__":
    main()
