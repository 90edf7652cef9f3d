rule_files: [../examples/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'shunter_unfinished_jobs{pool="up",mode="live",state="queued"}', values: 0+20x30}
      - {series: 'shunter_unfinished_jobs{pool="down",mode="live",state="queued"}', values: 900-20x30}
      - {series: 'shunter_machines_lost_total{pool="up",mode="live"}', values: 0x24 4x5}
      - {series: 'shunter_machines_lost_total{pool="down",mode="live"}', values: 7x30}
      - {series: 'shunter_rejections_total{reason="undecodable"}', values: 0x24 1x5}
      - {series: 'shunter_rejections_total{reason="duplicate"}', values: 0+1x30}
      - {series: 'shunter_workers_set_aside{pool="up",mode="live"}', values: 0x20 1x6 0 1x3}
      - {series: 'shunter_workers_set_aside{pool="down",mode="live"}', values: 0x27 1 0x3}
      - {series: 'shunter_rejections_total{reason="inputs_lost"}', values: 0x9 1x20}
      - {series: 'shunter_disk_free_bytes{instance="low"}', values: 1e9x30}
      - {series: 'shunter_disk_size_bytes{instance="low"}', values: 1e11x30}
      - {series: 'shunter_disk_free_bytes{instance="small"}', values: 1e9x30}
      - {series: 'shunter_disk_size_bytes{instance="small"}', values: 2e9x30}
      - {series: 'shunter_disk_free_bytes{instance="large"}', values: 1e11x30}
      - {series: 'shunter_disk_size_bytes{instance="large"}', values: 1e13x30}
    alert_rule_test:
      - alertname: ShunterDiskNearlyFull
        eval_time: 29m
        exp_alerts:
          - exp_labels: {instance: low, severity: critical}
            exp_annotations: {summary: "The disk of a router's data directory is nearly full. The router stops when it is."}
      - alertname: ShunterInputsLost
        eval_time: 29m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: Inputs were deleted before a router had read them.}
      - alertname: ShunterWorkersSetAside
        eval_time: 29m
        exp_alerts:
          - exp_labels: {pool: up, severity: warning}
            exp_annotations: {summary: "A worker of pool up keeps failing or is unwell. 'shunter status' says which, and why."}
      - alertname: ShunterBacklogGrowing
        eval_time: 29m
        exp_alerts:
          - exp_labels: {pool: up, severity: warning}
            exp_annotations: {summary: The backlog of pool up has grown for 15 minutes.}
      - alertname: ShunterWorkersLost
        eval_time: 29m
        exp_alerts:
          - exp_labels: {pool: up, severity: warning}
            exp_annotations: {summary: "A worker's lease has lapsed in pool up."}
      - alertname: ShunterRejections
        eval_time: 29m
        exp_alerts:
          - exp_labels: {reason: undecodable, severity: warning}
            exp_annotations: {summary: The router is rejecting inputs as undecodable.}
