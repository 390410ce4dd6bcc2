"""The `motohex` command."""

import sys

from . import _native
from .model import find_gmsh


def main() -> None:
    find_gmsh()
    sys.exit(_native.main(["motohex", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
