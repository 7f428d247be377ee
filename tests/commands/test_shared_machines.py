"""Other runs on the same folder, limits on memory, and profiles."""

import fcntl
import os
import resource
import subprocess
import sys
from contextlib import contextmanager

import pytest
from folders import hourglass, read_json, write_outlines

TWO_DATA_SETS = (
    "datasets: [{name: a, input: in}, {name: b, input: in}]\n"
    "flight_plans: {pairs: 0}\n"
    "block_size: 2\n"
)
# Ask for the lock of results/a from inside a run of Snakemake.
PROBE = """
rule probe:
    input: "results/a/ingest/manifest.json"
    run:
        import subprocess
        command = [sys.executable, "-m", "hourglass.cli", "run", "in", "--out", "results/a"]
        print(subprocess.run(command, capture_output=True, text=True).stderr)
        sys.stdout.flush()
        os.kill(os.getpid(), 9)
"""


@contextmanager
def in_use(folder):
    (folder / ".hourglass").mkdir(parents=True, exist_ok=True)
    with (folder / ".hourglass" / "lock").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield


@pytest.fixture
def two_data_sets(snakemake, tmp_path):
    (tmp_path / "config.yaml").write_text(TWO_DATA_SETS)
    write_outlines(tmp_path / "in", "abc")


@pytest.mark.slow
@pytest.mark.usefixtures("two_data_sets")
def test_snakemake_keeps_out_of_a_folder_in_use_but_not_out_of_others(snakemake, tmp_path):
    with in_use(tmp_path / "results" / "a"):
        refused = snakemake("--force-use-threads")
        assert refused.returncode == 1
        assert "results/a: in use by another run" in refused.stdout
        assert not (tmp_path / "results" / "a" / "ingest").exists()
        assert snakemake("--dry-run").returncode == 0
        # Without --force-use-threads the job gets a Snakemake of its own, as on a cluster.
        done = snakemake("results/b/ingest/manifest.json")
        assert done.returncode == 0, done.stdout


@pytest.mark.slow
@pytest.mark.usefixtures("two_data_sets")
def test_snakemake_keeps_the_command_out_until_it_is_killed(snakemake, tmp_path):
    with (tmp_path / "Snakefile").open("a") as snakefile:
        snakefile.write(PROBE)
    done = snakemake("probe", "--force-use-threads")
    assert done.returncode == -9
    assert "error: results/a: in use by another run" in done.stdout
    with in_use(tmp_path / "results" / "a"):
        pass


@pytest.mark.slow
def test_a_dry_run_of_the_command_leaves_a_run_alone(tmp_path):
    out = tmp_path / "out"
    theirs = [".hourglass/config.yaml", ".hourglass/progress/a", "logs/snakemake/hourglass.log"]
    for name in theirs:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (out / name).write_text("theirs")
    with in_use(out):
        done = hourglass("run", write_outlines(tmp_path / "in"), "--out", out, "-n")
    assert done.returncode == 0, done.stderr
    assert {(out / name).read_text() for name in theirs} == {"theirs"}


@pytest.mark.slow
@pytest.mark.usefixtures("two_data_sets")
def test_until_a_stage_after_ingest_on_new_folders(snakemake, tmp_path):
    done = snakemake("--force-use-threads", "--until", "vines")
    assert done.returncode == 0, done.stdout
    for name in "ab":
        out = tmp_path / "results" / name
        assert len(list(out.glob("vines/*.parquet"))) == 2
        assert not (out / "blocks").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    [
        ["hourglass.cli", "run", "--cores", "2"],
        ["snakemake", "--cores", "2", "--force-use-threads"],
    ],
    ids=["command", "snakemake"],
)
@pytest.mark.usefixtures("snakemake")
def test_a_run_fits_in_two_gigabytes_of_address_space(tmp_path, words):
    write_outlines(tmp_path / "in", "abcdefghij")
    (tmp_path / "config.yaml").write_text("datasets: [{name: a, input: in}]")
    done = subprocess.run(
        [sys.executable, "-m", *words],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=400,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9)),
    )
    assert done.returncode == 0, done.stderr
    assert read_json(tmp_path / "results" / "a" / "validation.json")["passed"]


def test_a_program_that_calls_us_keeps_its_allocator(tmp_path, monkeypatch):
    from hourglass.cli import main
    from hourglass.pipeline.runner.memory import frugal_environment

    monkeypatch.delenv("ARROW_DEFAULT_MEMORY_POOL", raising=False)
    assert frugal_environment()["ARROW_DEFAULT_MEMORY_POOL"] == "system"
    assert main(["init", str(tmp_path)]) == 0
    assert "ARROW_DEFAULT_MEMORY_POOL" not in os.environ
    monkeypatch.setenv("ARROW_DEFAULT_MEMORY_POOL", "mimalloc")
    assert frugal_environment()["ARROW_DEFAULT_MEMORY_POOL"] == "mimalloc"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="profiles lie elsewhere")
def test_a_users_profile_wins_over_the_shipped_one(tmp_path):
    profile = tmp_path / "config" / "snakemake" / "slurm"
    profile.mkdir(parents=True)
    (profile / "config.yaml").write_text("cores: 1\ndefault-resources: {slurm_account: my_lab}\n")
    done = hourglass(
        *("run", write_outlines(tmp_path / "in"), "--out", "out", "--profile", "slurm", "-n"),
        cwd=tmp_path,
        env=os.environ | {"XDG_CONFIG_HOME": str(tmp_path / "config")},
    )
    assert "slurm_account=my_lab" in done.stdout, done.stderr


def test_a_folder_that_is_no_profile_does_not_hide_the_shipped_one(tmp_path, monkeypatch):
    from hourglass.pipeline.runner import profiles

    monkeypatch.setattr(profiles, "profile_folders", lambda: [tmp_path])
    (tmp_path / "slurm").mkdir()
    assert profiles.find_profile("slurm").endswith("workflow/profiles/slurm")
    (tmp_path / "slurm" / "profile.v9+.yaml").touch()
    assert profiles.find_profile("slurm") == str(tmp_path / "slurm")
    assert profiles.find_profile("none") == "none"
