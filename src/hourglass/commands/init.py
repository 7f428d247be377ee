"""`hourglass init`: a commented config.yaml to start from."""

from argparse import Namespace
from pathlib import Path

from hourglass.errors import InputError
from hourglass.settings.config_file import default_config_text


def main(arguments: Namespace) -> None:
    path = Path(arguments.folder) / "config.yaml"
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(default_config_text())
    except FileExistsError:
        raise InputError(f"{path}: exists already, and was left as it is.") from None
    print(f"Wrote {path}. List your data in it, then start 'hourglass run' in that folder.")
