#!/usr/bin/env python3
"""Runs every public trace through compare and replay, and holds the results to the figures published with them."""
import json
import math
import re
import subprocess
import sys
from pathlib import Path

traces, broker = Path(sys.argv[1]) / "traces", sys.argv[2]
readme = (traces / "README.md").read_text(encoding="utf-8")
whole = lambda text: int(text.replace(",", ""))

# For each file: its jobs, its machines, and its price bound if one is published.
expected = {
    name: (whole(jobs), machines, None)
    for name, jobs, machines in re.findall(r"^\| `(\S+)` \| ([\d,]+) \| `(\S+)`", readme, re.M)
}
for key, jobs, n, bound in re.findall(r"^\| (\w{6}) \| ([\d,]+) \| (\d+) \| ([\d,]+) ", readme, re.M):
    for suffix in ("", "-noisy"):
        expected[f"philly-{key}{suffix}.csv"] = (whole(jobs), f"v100={n},p100={n},k80={n}", whole(bound))


def shunter(*arguments):
    run = subprocess.run(["./shunter", *arguments, "--json"], capture_output=True, text=True, check=False)
    if run.returncode:
        sys.exit(run.stderr)
    return json.loads(run.stdout)


def require(condition, complaint):
    if not condition:
        sys.exit(complaint)


adaptive = {False: [], True: []}
for path in sorted(set(traces.iterdir()) - {traces / "README.md"}):
    jobs, machines, published = expected[path.name]
    # With time to spare, the bound depends on the code alone and not on how busy this machine is.
    comparison = shunter("compare", str(path), "--machines", machines, "--bound-time", "5m" if published else "1s")
    flows = {run["policy"]: run["weighted_mean_flow_time"] for run in comparison["policies"]}
    bound = comparison["lower_bound"]["weighted_mean_flow_time"]
    require({run["jobs"] for run in comparison["policies"]} == {jobs}, f"{path.name}: not {jobs} jobs")
    require(bound <= min(flows.values()), f"{path.name}: a schedule beats the bound")
    if published:
        require(bound >= 0.99 * published, f"{path.name}: the bound {bound} is under 99% of {published}")
        adaptive["noisy" in path.name].append(flows["adaptive"] / published)
    else:
        # check-schedules.sh replays the others.
        replay = shunter("replay", str(path), "--machines", machines, "--bootstrap-server", broker)
        require((replay["jobs"], replay["weighted_mean_flow_time"]) == (jobs, flows["paper"]), f"{path.name}: the replay differs")
    print(f"ok: {path.name}, {jobs} jobs, best is {min(flows, key=flows.get)} at {min(flows.values()) / bound:.3f} of the bound")

for noisy, target in ((False, 1.36), (True, 1.54)):
    mean = math.prod(adaptive[noisy]) ** (1 / len(adaptive[noisy]))
    require(mean <= target, f"adaptive is at {mean:.3f}, above {target}")
    print(f"ok: adaptive is at {mean:.3f} of the published bounds with {'noisy' if noisy else 'exact'} estimates")
