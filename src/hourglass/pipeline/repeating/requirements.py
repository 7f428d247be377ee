"""The installed versions of this package and of all that it needs, as a file for pip."""

import platform
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, distribution

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from hourglass import __version__

PACKAGE = "kinetic-hourglass"
NO_EXTRA = ""


def needed_versions(package: str) -> dict[str, str]:
    """Follow a package's requirements, and theirs. Nothing else in the environment is listed."""
    versions: dict[str, str] = {}
    seen = set()
    waiting = [(package, NO_EXTRA)]
    while waiting:
        name, extra = waiting.pop()
        if (name, extra) in seen:
            continue
        seen.add((name, extra))
        # Conda may leave out a package that is declared and never imported.
        with suppress(PackageNotFoundError):
            metadata = distribution(name).metadata
            versions[name] = metadata["Version"]
            for needed in map(Requirement, metadata.get_all("Requires-Dist", [])):
                if not needed.marker or needed.marker.evaluate({"extra": extra}):
                    extras = (NO_EXTRA, *needed.extras)
                    waiting += [(canonicalize_name(needed.name), each) for each in extras]
    return versions


def requirements_text() -> str:
    versions = needed_versions(PACKAGE) | {PACKAGE: __version__}
    system = f"Python {platform.python_version()}, {platform.system()} on {platform.machine()}"
    lines = [
        f"# The versions that made these results, with {system}.",
        f"# Add a clone of that release: pip install -r requirements.txt path/to/{PACKAGE}",
        *(f"{name}=={version}" for name, version in sorted(versions.items())),
    ]
    return "\n".join(lines) + "\n"
