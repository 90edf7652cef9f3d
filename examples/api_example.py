"""Submits an array, follows its output and cancels what is left. Give it a user's file and a pool."""
import json, ssl, sys, urllib.request, uuid

with open(sys.argv[1]) as file:
    config = dict(line.strip().split("=", 1) for line in file if line.startswith("shunter.api."))
trust = ssl.create_default_context(cadata=config["shunter.api.authority"].replace("\\n", "\n"))


def call(path, body=None):
    url = f"{config['shunter.api.url']}/v1/pools/{sys.argv[2]}/{path}"
    headers = {"Authorization": "Bearer " + config["shunter.api.token"], "Content-Type": "application/json"}
    return urllib.request.urlopen(urllib.request.Request(url, body and json.dumps(body).encode(), headers), context=trust)


sweep = "sweep-" + uuid.uuid4().hex[:8]  # With an id of its own, the request is safe to repeat.
job = {"job": sweep, "tasks": "1-3", "args": ["sh", "-c", "echo task $SHUNTER_TASK; sleep 600"]}
print("accepted", json.load(call("jobs", job))["accepted"])
with call(f"jobs/{sweep}.1/output?follow=true") as output:
    print("printed", output.readline().decode().strip())
print("cancelled", json.load(call("cancel", {"ids": [sweep]}))["events"][0]["affected"])
