# Prometheus alert rules for Shunter. Every serve and monitor reports the whole cluster, hence the max().
groups:
  - name: shunter
    rules:
      - alert: ShunterBacklogGrowing
        expr: |
          max by (pool) (deriv(shunter_unfinished_jobs{mode="live", state="queued"}[10m])) > 0
          and max by (pool) (shunter_unfinished_jobs{mode="live", state="queued"}) > 10
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The backlog of pool {{ $labels.pool }} has grown for 15 minutes."
      - alert: ShunterJobsHeld
        expr: max by (pool) (shunter_unfinished_jobs{state="held"}) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Jobs in pool {{ $labels.pool }} wait for a class of machine that is not there."
      - alert: ShunterWorkersLost
        expr: max by (pool) (increase(shunter_machines_lost_total[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "A worker's lease has lapsed in pool {{ $labels.pool }}."
      - alert: ShunterWorkersSetAside
        # A worker gets a short try after each pause, which must not end the alert.
        expr: max by (pool) (avg_over_time(shunter_workers_set_aside[5m])) > 0.5
        labels: {severity: warning}
        annotations:
          summary: "A worker of pool {{ $labels.pool }} keeps failing or is unwell. 'shunter status' says which, and why."
      - alert: ShunterWorkerStillLost
        expr: max by (pool) (shunter_workers_lost) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "A worker of pool {{ $labels.pool }} is lost and has not come back. 'shunter status' says which."
      - alert: ShunterRejections
        # Submitting an id again is how a client retries safely, and lost workers and inputs have their own alerts.
        expr: max by (reason) (increase(shunter_rejections_total{reason!~"duplicate|already_finished|unknown_worker|inputs_lost"}[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "The router is rejecting inputs as {{ $labels.reason }}."
      - alert: ShunterInputsLost
        expr: max(increase(shunter_rejections_total{reason="inputs_lost"}[1h])) > 0
        labels: {severity: critical}
        annotations:
          summary: "Inputs were deleted before a router had read them."
      - alert: ShunterDiskNearlyFull
        expr: shunter_disk_free_bytes < 5 * 2^30 and shunter_disk_free_bytes < shunter_disk_size_bytes / 10
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The disk of a router's data directory is nearly full. The router stops when it is."
      - alert: ShunterRouterDown
        expr: max(shunter_router_up) == 0 or absent(shunter_router_up)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "No router is running, or no broker answers."
      - alert: ShunterRouterBehind
        expr: max(shunter_router_lag_records) > 10000
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The router is more than 10,000 records behind."
