"""Which Snakemake profile `--profile` means."""

from pathlib import Path

from hourglass.pipeline.runner.snakemake_internals import profile_folders
from hourglass.settings.load import workflow_root


def is_profile(path: Path) -> bool:
    return path.is_file() or any(path.glob("config*.yaml")) or any(path.glob("profile*.yaml"))


def find_profile(name: str) -> str:
    """A user's or a site's profile wins over the shipped one, since it has their account."""
    for folder in (*profile_folders(), workflow_root() / "workflow" / "profiles"):
        if is_profile(folder / name):
            return str(folder / name)
    return name  # Snakemake will say where it looked.
