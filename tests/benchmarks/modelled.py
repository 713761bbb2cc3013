"""What the cost model expects of a cluster. Nothing here is measured beyond one core."""

import argparse

from timing import command, report, use_cores

RANKS = 1000


def cluster(_: argparse.Namespace) -> None:
    use_cores(1)  # so that `plan` puts each rank on a host of its own
    print(f"Modelled for {RANKS} ranks, one to a host, without set-up or waiting for the disk")
    for count, nlat in ((1, 32768), (100, 32768), (8000, 4096), (10**6, 256)):
        plan = report(command("plan", f"nlat: {nlat}", count, "--ranks", str(RANKS)))
        groups, seconds = plan["groups"], plan["compute_seconds"]
        print(
            f"  {count} of {nlat} rings: {groups} x {RANKS // groups}, {seconds:.2f} s, "
            f"{plan['output_bytes'] / 1e9:.0f} GB"
        )
