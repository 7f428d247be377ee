"""`hourglass init`: a commented config.yaml to start from."""

from argparse import Namespace
from pathlib import Path

from hourglass.errors import InputError
from hourglass.settings.load import workflow_root


def main(arguments: Namespace) -> None:
    path = Path(arguments.folder) / "config.yaml"
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("xb") as file:
            file.write((workflow_root() / "config.yaml").read_bytes())
    except FileExistsError:
        raise InputError(f"{path}: exists already, and was left as it is.") from None
    print(f"Wrote {path}. List your data in it, then start 'hourglass run' in that folder.")
