"""Usage, messages, and the commands other than generate."""

import csv
import os
import pty
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from harness import (
    ENVIRONMENT,
    PAPER,
    PROGRAM,
    ROOT,
    generate,
    launcher,
    read,
    refusal,
    report,
    run,
    settings,
    shell,
)


def test_help_and_version_are_printed_once():
    assert run("--help", ranks=3).stdout.count("Usage:") == 1
    assert "--resume" in run("generate", "--help").stdout
    assert re.fullmatch(r"ringwalk \d+\.\d+\.\d+\n", run("--version", ranks=2).stdout)


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["draw"],
        ["generate"],
        ["generate", PAPER, "--fast"],
        ["verify", PAPER, "--samples", "2.5"],
        ["verify", PAPER, "--tolerance", "-1"],
        ["plan", PAPER, *settings(field__distribution="lognormal", spectrum__variance=1e4)],
        ["covariance", PAPER, "--angles", "200"],
        ["plan", PAPER, "--ranks", "0"],
    ],
)
def test_bad_usage(arguments):
    refusal(*arguments, ranks=2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("spectrum:\n  polynomial: [21, -10, 1]\ngrid: {nlat: 8}", "run.yaml:2: .* l = 2"),
        ("spectrum: {factors: [1, 2]}\ngrid:\n  nlats: 8", "run.yaml:3: .* 'nlat'"),
        ("spectrum: {factors: [1, 2]}\ngrid:\n  nlat: 0", "run.yaml:3: .* from 1 to"),
        ("", "run.yaml:1: .* empty"),
        ("#" * 42_000_000, "run.yaml: .* limit"),
    ],
    ids=["negative", "misspelt", "impossible", "empty", "huge"],
)
def test_a_bad_config_gets_one_message_on_any_rank_count(text, message):
    Path("run.yaml").write_text(text)
    assert re.search(message, refusal("generate", "run.yaml", ranks=3))
    assert os.listdir() == ["run.yaml"]


def test_a_config_that_is_no_file():
    assert "folder" in refusal("generate", ".", ranks=2)
    assert "No such file" in refusal("generate", "absent.yaml", ranks=2)


def test_paths_and_locales_change_nothing():
    grid = settings(grid="{nlat: 8}")
    folder = Path("résultats d'été: 100%s", "x" * 200, "y" * 200)
    folder.mkdir(parents=True)
    config = folder / "ma config.yaml"
    config.write_text(
        PAPER.read_text().replace("maps.h5", f'"{folder}/é 12:30.h5"'), encoding="utf-16"
    )
    shell(["localedef", "-i", "tr_TR", "-f", "UTF-8", "./tr_TR.UTF-8"])
    turkish = {"LOCPATH": os.getcwd(), "LC_ALL": "tr_TR.UTF-8"}
    spelling = settings(grid__type="EQUIANGULAR", spectrum__polynomial="[10.0, 0, 1.0]")
    run("generate", config, *grid, *spelling, ranks=2, env=turkish)
    assert (read(folder / "é 12:30.h5") == generate(*grid)).all()
    assert run("covariance", PAPER, "--angles", "0.5", env=turkish).stdout.count(",") == 2


@pytest.mark.parametrize("name", [os.fsdecode(b"caf\xe9.h5"), "a\u00a0b:\u00a0", "#a\nb", "null"])
def test_a_file_of_any_name_can_be_read_again(name):
    run("generate", PAPER, *settings(grid="{nlat: 8}"), "-q", "-o", name)
    run("plot", name, "-o", "a.png")


def test_verify_shows_the_loss_of_a_truncated_peak():
    peak = settings(spectrum="{factors: [-425, -430, -470, -475]}", grid="{nlat: 8}")
    assert report("verify", PAPER, *peak, *settings(modes__tail="no"))["max_relative_error"] > 0.5


def test_covariance_prints_the_reference_table():
    with open(ROOT / "tests/data/field_covariance.csv") as table:
        rows = [row for row in csv.DictReader(table) if row["spectrum"] == "paper"]
    angles = ",".join(repr(float(np.degrees(float(row["gamma"])))) for row in rows)
    lines = run("covariance", PAPER, "--angles", angles, ranks=2).stdout.splitlines()
    assert lines[0] == "angle_deg,covariance"
    printed = np.loadtxt(lines[1:], delimiter=",")[:, 1]
    assert np.allclose(printed, [float(row["covariance"]) for row in rows], rtol=1e-13, atol=0)
    mode = run("covariance", PAPER, "--mode", 5, "--angles", np.degrees(0.7)).stdout
    assert float(mode.split(",")[-1]) == pytest.approx(1.3364659569164639e-04, rel=1e-12)


def test_verify_finds_the_same_on_any_rank_count_and_its_advice_works():
    coarse = settings(grid="{nlat: 16}", spectrum="{matern: {nu: 1, kappa: 10}}")
    truncated = report("verify", PAPER, *coarse, *settings(modes__tail="no"))
    assert truncated["max_relative_error"] == pytest.approx(0.14, abs=0.005)
    assert "modes.tail" in truncated["advice"]
    default = report("verify", PAPER, *coarse, "--samples", 2000, ranks=3)
    assert default["passed"] and "16 to 32" in default["advice"]
    alone = report("verify", PAPER, *coarse, "--samples", 2000)
    assert alone["sampling"]["max_deviation"] == pytest.approx(default["sampling"]["max_deviation"])
    assert "FAILED" in run("verify", PAPER, *coarse, "--tolerance", 1e-3, status=1).stdout
    run("verify", PAPER, *coarse, *settings(modes__m_max=32), "--tolerance", 1e-3)
    assert not os.listdir()


@pytest.mark.parametrize(
    ("spectrum", "nlat", "error"),
    [("{matern: {nu: 3, kappa: 5}}", 8192, 1e-9), ("{polynomial: [1, 0, 1e-10]}", 1024, 5e-3)],
)
def test_hard_cases_verify(spectrum, nlat, error):
    case = settings(spectrum=spectrum, grid=f"{{nlat: {nlat}}}")
    run("verify", PAPER, *case, "--samples", 2, "--tolerance", error, ranks=2)


def test_order_one_runs_with_a_notice():
    order_one = settings(spectrum="{polynomial: [4, 1]}", grid="{nlat: 8}")
    assert run("generate", PAPER, *order_one, ranks=2).stderr.count("the tail is off") == 1
    assert run("generate", PAPER, *order_one, "--overwrite", "--quiet").stderr == ""


def test_bench_reports_its_stages():
    result = report("bench", PAPER, *settings(grid="{nlat: 64}"), "--floor", ranks=2)
    assert set(result["stages"]) == {"walk", "transpose", "fft", "store"}
    assert {"setup_seconds", "seconds_per_map", "floor_seconds_per_map"} <= set(result)
    assert not os.listdir()


@pytest.mark.parametrize(
    ("case", "ranks"),
    [
        (settings(grid="{nlat: 8}", samples__count=1), 1),
        (settings(grid="{nlat: 4096}", samples__count=1), 2),
        (settings(grid="{type: octahedral, n: 320}", output__precision="float32"), 3),
        (settings(grid="{nlat: 1024}", spectrum="{matern: {nu: 1.5, kappa: 10}}"), 1),
        (settings(grid="{type: healpix, nside: 256}", samples__noise_version=2), 1),
        (
            settings(
                grid="{nlat: 200}", spectrum__timescale_hours=9, time="{step_hours: 1, count: 30}"
            ),
            1,
        ),
    ],
)
def test_plan_predicts_memory_and_file_size(case, ranks):
    plan = report("plan", PAPER, *case, "--ranks", ranks)
    measured = ["/usr/bin/time", "-a", "-o", "peaks", "-f", "%M"]
    shell([*launcher(ranks), *measured, PROGRAM, "generate", PAPER, *case])
    assert plan["bytes_per_rank"] == pytest.approx(1024 * np.loadtxt("peaks").max(), rel=0.25)
    assert plan["output_bytes"] == pytest.approx(os.path.getsize("maps.h5"), rel=0.01)
    assert np.isfinite(read("maps.h5")).all() and plan["estimated_seconds"] > 0


def test_a_terminal_gets_a_bar_and_a_log_does_not():
    command = [*launcher(2), PROGRAM, "generate", PAPER, "--overwrite"]
    terminal, device = pty.openpty()
    subprocess.run(command, stderr=device, env=ENVIRONMENT, check=True, timeout=120)
    assert re.search(r"\r\[[#.]+\] .* maps/s .* left", os.read(terminal, 65536).decode())
    assert "\033" not in shell(command).stderr
