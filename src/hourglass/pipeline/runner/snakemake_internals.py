"""Every use of Snakemake beyond its documented interfaces.

Its tests try each one, so run those first on a new Snakemake.
"""

import io
import logging
import sys
from contextlib import redirect_stderr
from pathlib import Path
from typing import TYPE_CHECKING

from snakemake.logging import logger

from hourglass.errors import InputError, UsageError

if TYPE_CHECKING:
    from snakemake.workflow import Workflow


class Internals:
    """The `workflow` object of a Snakefile. Make this while that Snakefile is being read."""

    def __init__(self, workflow: "Workflow") -> None:
        self.workflow = workflow
        # The workflow has a module's modifier only while it reads that module.
        self.path_modifier = workflow.modifier.path_modifier

    def prefixed(self, path: str) -> str:
        """Put a module's prefix before a path, as Snakemake does with the paths of rules."""
        return str(self.path_modifier.replace_prefix(path))

    @property
    def is_main_process(self) -> bool:
        """False in the Snakemake that runs a single job, here or on a cluster."""
        return self.workflow.is_main_process

    # The rest is for input functions: it is not known while the Snakefile is being read.

    @property
    def schedules_jobs(self) -> bool:
        """False under options such as `--dag`, `--summary` and `--delete-all-output`."""
        return self.workflow.executor_plugin is not None

    @property
    def is_dry_run(self) -> bool:
        return self.workflow.dryrun

    def force(self, output: str) -> None:
        """Do as `--forcerun` does.

        A changed parameter is the documented way to rerun a job. But Snakemake records parameters
        in the working folder, which differs between `snakemake` and `hourglass run`, and users
        delete that record.
        """
        self.workflow.dag.forcefiles.add(self.prefixed(output))

    def await_checkpoint(self, output: str) -> None:
        """Keep the job with this output under `--until`, while it waits for a checkpoint.

        Snakemake would drop it, and so never find the jobs that `--until` names.
        """
        if self.workflow.dag_settings.until:
            self.workflow.dag.untilfiles.add(self.prefixed(output))

    def pass_checkpoint(self, output: str) -> None:
        """Undo `await_checkpoint`, and make targets of the jobs that `--until` names.

        Snakemake runs a job with wildcards only if a later job wants its output, and `--until`
        drops all later jobs.
        """
        until = self.workflow.dag_settings.until
        dag = self.workflow.dag
        path = self.prefixed(output)
        if Path(path) not in map(Path, until):
            dag.untilfiles.discard(path)
        named_rules = {rule for rule in self.workflow.rules if rule.name in until}
        dag.targetrules = dag.targetrules | named_rules


def profile_folders() -> list[Path]:
    """Return where Snakemake looks for a profile by its name, in order."""
    from snakemake.common import get_appdirs

    folders = get_appdirs()
    return [Path.cwd(), Path(folders.user_config_dir), Path(folders.site_config_dir)]


class SnakemakeStopped(Exception):
    """Snakemake's command failed. The text is its cause, on one line."""


def one_line(cause: object) -> str:
    return " ".join(str(cause).split()).rstrip(".") or repr(cause)


class LastError(logging.Filter):
    """Snakemake's command logs the exception that stops it, and returns only that it failed.

    This is a filter because Snakemake removes all handlers from its logger when it starts.
    """

    cause = "it gave no reason"

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            self.cause = one_line(sys.exception() or record.getMessage())
        return True


def run_command(options: list[str]) -> None:
    """Do what `snakemake` does with these options, in this process.

    Raises ``UsageError`` for options that it does not know, ``InputError`` if the Snakefile exits
    with a message, and ``SnakemakeStopped`` for any other failure.
    """
    from snakemake import cli

    printed = io.StringIO()
    try:
        with redirect_stderr(printed):
            parser, arguments = cli.parse_args(options)
    except SystemExit as ending:
        if not ending.code:  # It was asked for its version.
            return
        _, is_usage, complaint = printed.getvalue().partition(": error: ")
        if is_usage:
            raise UsageError(one_line(complaint)) from None
        last_line = printed.getvalue().strip().rpartition("\n")[2]
        raise SnakemakeStopped(one_line(last_line.removeprefix("Error: "))) from None
    except Exception as error:
        raise SnakemakeStopped(one_line(error)) from error
    finally:
        sys.stderr.write(printed.getvalue())

    last_error = LastError()
    logger.addFilter(last_error)
    try:
        succeeded = cli.args_to_api(arguments, parser)
    except SystemExit as ending:
        if isinstance(ending.code, str):
            raise InputError(ending.code.removeprefix("error: ")) from None
        raise
    except Exception as error:
        raise SnakemakeStopped(one_line(error)) from error
    finally:
        logger.removeFilter(last_error)
    if not succeeded:
        raise SnakemakeStopped(last_error.cause)
