#!/usr/bin/env python3
"""Runs the public traces through compare and replay, and holds the policies to their targets."""
import gzip
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

shared, broker = Path(sys.argv[1]), sys.argv[2]
traces = shared / "traces"

# Jobs, machines of each class, and the price bound that is published with the traces.
PHILLY = {
    "0e4a51": (436, 9, 725_902),
    "11cb48": (1559, 6, 88_206),
    "6214e9": (1928, 40, 320_628),
    "7f04ca": (394, 16, 1_241_844),
    "ed69ec": (951, 12, 172_297),
}
# Workers of each class, and a prototype's flow time with estimates and without.
WIDE = {
    "0e4a51": ("3x8", 490_690, 619_827),
    "11cb48": ("1x8", 154_097, 174_647),
    "6214e9": ("10x8", 366_264, 393_987),
    "7f04ca": ("3x8", 1_283_650, 1_832_612),
}
LOGS = {
    "KTH-SP2.swf.gz": (28_489, "node=10"),
    "NASA-iPSC-1993-3.1-cln.swf.gz": (18_239, "node=8"),
    "LCG.swf.gz": (188_041, "node=2000"),
    "easy_mediumWL_smallPF.swf": (800, "node=8"),
    "batsim_hpc_seed1_jobs250.json": (250, "node=4"),
}
FLOW = "weighted_mean_flow_time"


def run(*command):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def shunter(*arguments):
    return json.loads(run("./shunter", *arguments, "--json"))


def require(condition, complaint):
    if not condition:
        sys.exit(complaint)


def each(count):
    return f"v100={count},p100={count},k80={count}"


def compare(name, machines, bound_time):
    comparison = shunter("compare", traces / name, "--machines", machines, "--bound-time", bound_time)
    policies = {policy["policy"]: policy for policy in comparison["policies"]}
    bound = comparison["lower_bound"][FLOW]
    require(bound <= min(policy[FLOW] for policy in policies.values()), f"{name}: a schedule beats the bound")
    return policies, bound


def auto(name, machines, *options, as_csv=None):
    """Its flow time, from a schedule that an independent checker has accepted."""
    with tempfile.NamedTemporaryFile(suffix=".csv") as out:
        summary = shunter("simulate", traces / name, "--machines", machines, "--policy", "auto", "--out", out.name, *options)
        run(sys.executable, shared / "tools/check_packing.py", as_csv or traces / name, out.name, "--machines", machines)
    return summary[FLOW]


def require_mean(what, ratios, target, of="the published bounds"):
    mean = math.prod(ratios) ** (1 / len(ratios))
    require(mean <= target, f"{what} is at {mean:.3f} of {of}, above {target}")
    print(f"ok: {what} is at {mean:.3f} of {of}")


for suffix, what, adaptive_target, auto_target in (("-kinds", "exact", 1.36, 1.35), ("-noisy", "noisy", 1.54, 1.40)):
    adaptive = []
    for key, (jobs, count, published) in PHILLY.items():
        name = f"philly-{key}{suffix}.csv"
        # With time to spare, the bound depends on the code alone and not on how busy this machine is.
        policies, bound = compare(name, each(count), "5m")
        require({policy["jobs"] for policy in policies.values()} == {jobs}, f"{name}: not {jobs} jobs")
        require(bound >= 0.99 * published, f"{name}: the bound {bound} is under 99% of {published}")
        adaptive.append(policies["adaptive"][FLOW] / published)
    require_mean(f"adaptive with {what} estimates", adaptive, adaptive_target)
    ratios = [auto(f"philly-{key}{suffix}.csv", each(count)) / bound for key, (_, count, bound) in PHILLY.items()]
    require_mean(f"auto with {what} estimates", ratios, auto_target)
ratios = [auto(f"philly-{key}-kinds.csv", each(count), "--estimates", "none") / bound for key, (_, count, bound) in PHILLY.items()]
require_mean("auto with no estimates", ratios, 1.68)

for key, (workers, *figures) in WIDE.items():
    for estimates, figure in zip(("trace", "none"), figures):
        name = f"philly-{key}-wide.csv"
        flow = auto(name, each(workers), "--estimates", estimates)
        require(flow <= 1.05 * figure, f"{name} with --estimates {estimates}: {flow} is over 1.05 times {figure}")
        print(f"ok: {name} with --estimates {estimates} is at {flow / figure:.3f} of the prototype")
    replay = shunter("replay", traces / name, "--machines", each(workers), "--policy", "auto", "--estimates", "none", "--bootstrap-server", broker)
    require(replay[FLOW] == flow, f"{name}: the replay differs")
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as renamed:
        renamed.write((traces / name).read_text().replace("slots", "gpus", 1))
        renamed.flush()
        ratio = auto(renamed.name, each(workers.replace("x8", "x64:gpus=8")), "--estimates", "none") / flow
    require(abs(ratio - 1) <= 0.05, f"{name}: with gpus for its slots it is at {ratio:.3f}")
    print(f"ok: {name} with gpus for its slots is at {ratio:.3f}")

# A prototype's flow times with every job resumable, in the order of the tables above.
RESUMABLE = {
    ("kinds", "trace"): (746_808, 101_650, 297_676, 1_334_667, 164_791),
    ("noisy", "trace"): (818_381, 111_857, 300_169, 1_401_604, 168_943),
    ("kinds", "none"): (801_071, 106_333, 331_320, 1_466_251, 188_551),
    ("wide", "trace"): (409_904, 140_685, 282_150, 897_490),
    ("wide", "none"): (475_620, 162_570, 328_740, 1_210_614),
}
for (suffix, estimates), figures in RESUMABLE.items():
    ratios = []
    for key, figure in zip(PHILLY, figures):
        name, machines = traces / f"philly-{key}-{suffix}.csv", each((WIDE[key][0] if suffix == "wide" else PHILLY[key][1]))
        options = (name, "--machines", machines, "--policy", "auto", "--resumable", "--estimates", estimates)
        with tempfile.NamedTemporaryFile(suffix=".csv") as runs:
            ratios.append(shunter("simulate", *options, "--runs", runs.name)[FLOW] / figure)
            run(sys.executable, shared / "tools/check_packing.py", name, runs.name, "--machines", machines, "--resumable")
            if key == "0e4a51":
                replayed = run("./shunter", "replay", *options, "--runs", "-", "--bootstrap-server", broker)
                require(replayed == Path(runs.name).read_text(), f"{name}: the replay with stops differs")
    require_mean(f"resumable, {suffix} with --estimates {estimates},", ratios, 1.05, "the prototype")

NODES = "node=2x96:memory=384G:gpus=8"
policies, _ = compare("alibaba-pods.csv", NODES, "5s")
flow = auto("alibaba-pods.csv", NODES)
learnt = auto("alibaba-pods.csv", NODES, "--estimates", "none")
require(learnt <= 11_000, f"the pods with no estimates: auto gives {learnt}")
auto("alibaba-pods.csv", "small=2x32:memory=128G:gpus=2,plain=1x64," + NODES)
with tempfile.NamedTemporaryFile("w", suffix=".csv") as out:
    out.write(run("java", "-cp", "cli/target/shunter.jar", ".ci/BackfillSchedule.java", traces / "alibaba-pods.csv", NODES))
    out.flush()
    run(sys.executable, shared / "tools/check_packing.py", traces / "alibaba-pods.csv", out.name, "--machines", NODES)
replay = shunter("replay", traces / "alibaba-pods.csv", "--machines", NODES, "--policy", "auto", "--bootstrap-server", broker)
require(flow <= 7900 and replay[FLOW] == flow, f"the pods: auto gives {flow}, and its replay {replay[FLOW]}")
require(abs(policies["backfill"][FLOW] / 26_424 - 1) <= 0.02, f"the pods: backfill is at {policies['backfill'][FLOW]}")
print(f"ok: the pods: auto {flow:.0f} s, backfill {policies['backfill'][FLOW]:.0f} s")

policies, _ = compare("KTH-SP2.swf.gz", "node=1x100", "1s")
ours, easy = policies["auto"], policies["backfill"]
require(abs(easy[FLOW] / 15_820 - 1) <= 0.02, f"KTH: backfill is at {easy[FLOW]}")
require(ours[FLOW] <= 15_000 and ours["longest_wait"] <= 2 * easy["longest_wait"], f"KTH: auto gives {ours}")
print(f"ok: KTH: auto {ours[FLOW]:.0f} s, backfill {easy[FLOW]:.0f} s; longest waits {ours['longest_wait']:.0f} and {easy['longest_wait']:.0f}")

# The checker reads only CSV, so it gets the log's ids, releases, run times and widths as one.
with gzip.open(traces / "KTH-SP2.swf.gz", "rt") as log, tempfile.NamedTemporaryFile("w", suffix=".csv") as plain:
    rows = [line.split() for line in log if not line.startswith(";")]
    plain.write("job,release,time,slots\n" + "".join(f"{row[0]},{row[1]},{row[3]},{row[4]}\n" for row in rows))
    plain.flush()
    learnt = auto("KTH-SP2.swf.gz", "node=1x100", "--estimates", "none", as_csv=plain.name)
require(learnt <= 17_000, f"KTH with no estimates: auto gives {learnt}")
print(f"ok: KTH with no estimates: auto {learnt:.0f} s")

for name, (jobs, machines) in LOGS.items():
    policies, bound = compare(name, machines, "1s")
    replay = shunter("replay", traces / name, "--machines", machines, "--bootstrap-server", broker)
    require((replay["jobs"], replay[FLOW]) == (jobs, policies["paper"][FLOW]), f"{name}: the replay differs")
    print(f"ok: {name}, {jobs} jobs, and the best is {min(policies, key=lambda policy: policies[policy][FLOW])}")
