# Cases for `promtool test rules`. Each lists all alerts that fire. "7x287" is the
# value 7 for a day, at one sample in five minutes.
rule_files: [../alerts.yaml]
evaluation_interval: 5m

tests:
  - name: shards.yaml succeeds every night, and no other job exists
    interval: 5m
    input_series:
      - series: densejob_last_start_timestamp_seconds{job_name="tenants", shard="0/4"}
        values: &nightly 0x287 86400x287 172800x287
      - series: densejob_last_success_timestamp_seconds{job_name="tenants", shard="0/4"}
        values: *nightly
      - series: densejob_last_start_timestamp_seconds{job_name="tenants", shard="1/4"}
        values: *nightly
      - series: densejob_last_success_timestamp_seconds{job_name="tenants", shard="1/4"}
        values: *nightly
      - series: densejob_last_start_timestamp_seconds{job_name="tenants", shard="2/4"}
        values: *nightly
      - series: densejob_last_success_timestamp_seconds{job_name="tenants", shard="2/4"}
        values: *nightly
      - series: densejob_last_start_timestamp_seconds{job_name="tenants", shard="3/4"}
        values: *nightly
      - series: densejob_last_success_timestamp_seconds{job_name="tenants", shard="3/4"}
        values: *nightly
      - series: densejob_last_run_exit_code{job_name="tenants", shard="0/4"}
        values: 0x863
    promql_expr_test:
      - expr: count_over_time(ALERTS[3d]) # not even pending, at any time
        eval_time: 71h
        exp_samples: []

  - name: one shard is always killed
    interval: 5m
    input_series:
      - series: densejob_last_start_timestamp_seconds{job_name="tenants", shard="0/4"}
        values: *nightly
      - series: densejob_last_success_timestamp_seconds{job_name="tenants", shard="0/4"}
        values: *nightly
      - series: densejob_last_start_timestamp_seconds{job_name="tenants", shard="1/4"}
        values: *nightly
      - series: densejob_last_success_timestamp_seconds{job_name="tenants", shard="1/4"}
        values: *nightly
      - series: densejob_last_start_timestamp_seconds{job_name="tenants", shard="2/4"}
        values: *nightly
      - series: densejob_last_success_timestamp_seconds{job_name="tenants", shard="2/4"}
        values: *nightly
      - series: densejob_last_start_timestamp_seconds{job_name="tenants", shard="3/4"}
        values: *nightly
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 5h
        exp_samples: []
      - expr: ALERTS{alertstate="firing"}
        eval_time: 7h
        exp_samples:
          - labels: ALERTS{alertstate="firing", alertname="DensejobNeverSucceeded", job_name="tenants", shard="3/4"}
            value: 1
      - expr: ALERTS{alertstate="firing"}
        eval_time: 49h
        exp_samples:
          - labels: ALERTS{alertstate="firing", alertname="DensejobNeverSucceeded", job_name="tenants", shard="3/4"}
            value: 1

  - name: one shard never starts
    interval: 5m
    input_series:
      - series: densejob_last_start_timestamp_seconds{job_name="tenants", shard="0/4"}
        values: *nightly
      - series: densejob_last_success_timestamp_seconds{job_name="tenants", shard="0/4"}
        values: *nightly
      - series: densejob_last_start_timestamp_seconds{job_name="tenants", shard="1/4"}
        values: *nightly
      - series: densejob_last_success_timestamp_seconds{job_name="tenants", shard="1/4"}
        values: *nightly
      - series: densejob_last_start_timestamp_seconds{job_name="tenants", shard="2/4"}
        values: *nightly
      - series: densejob_last_success_timestamp_seconds{job_name="tenants", shard="2/4"}
        values: *nightly
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 5h
        exp_samples: []
      - expr: ALERTS{alertstate="firing"}
        eval_time: 7h
        exp_samples:
          - labels: ALERTS{alertstate="firing", alertname="DensejobShardMissing", job_name="tenants", shards="4"}
            value: 1

  - name: a job is always killed beside a healthy one
    interval: 5m
    input_series:
      - series: densejob_last_start_timestamp_seconds{job_name="default", shard="0/1"}
        values: *nightly
      - series: densejob_last_success_timestamp_seconds{job_name="default", shard="0/1"}
        values: *nightly
      - series: densejob_last_start_timestamp_seconds{job_name="rings", shard="0/1"}
        values: *nightly
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 7h
        exp_samples:
          - labels: ALERTS{alertstate="firing", alertname="DensejobNeverSucceeded", job_name="rings", shard="0/1"}
            value: 1

  - name: a job is killed from its second night on
    interval: 5m
    input_series:
      - series: densejob_last_start_timestamp_seconds{job_name="default", shard="0/1"}
        values: *nightly
      - series: densejob_last_success_timestamp_seconds{job_name="default", shard="0/1"}
        values: 0x863
      - series: densejob_last_run_exit_code{job_name="default", shard="0/1"}
        values: 0x863
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 26h
        exp_samples: []
      - expr: ALERTS{alertstate="firing"}
        eval_time: 27h
        exp_samples:
          - labels: ALERTS{alertstate="firing", alertname="DensejobStale", job_name="default", shard="0/1"}
            value: 1

  - name: a retry mends the first failure and not the second
    interval: 5m
    input_series:
      - series: densejob_last_start_timestamp_seconds{job_name="default", shard="0/1"}
        values: *nightly
      - series: densejob_last_success_timestamp_seconds{job_name="default", shard="0/1"}
        values: *nightly
      - series: densejob_last_run_exit_code{job_name="default", shard="0/1"}
        values: 4x2 0x284 4x287
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 20m
        exp_samples: []
      - expr: ALERTS{alertstate="firing"}
        eval_time: 1h
        exp_samples: []
      - expr: ALERTS{alertstate="firing"}
        eval_time: 25h
        exp_samples:
          - labels: ALERTS{alertstate="firing", alertname="DensejobFailing", job_name="default", shard="0/1"}
            value: 1

  - name: only the second night has findings
    interval: 5m
    input_series:
      - series: densejob_last_start_timestamp_seconds{job_name="rings", shard="0/1"}
        values: *nightly
      - series: densejob_last_success_timestamp_seconds{job_name="rings", shard="0/1"}
        values: *nightly
      # Three communities begin to wait on the second night, and nobody decides on them.
      - series: densejob_pending_communities{job_name="rings", shard="0/1"}
        values: 0x287 3x575
      - series: densejob_newest_pending_timestamp_seconds{job_name="rings", shard="0/1"}
        values: 0x287 86400x575
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 23h
        exp_samples: []
      - expr: ALERTS{alertstate="firing"}
        eval_time: 25h
        exp_samples:
          - labels: ALERTS{alertstate="firing", alertname="DensejobNewCommunities", job_name="rings", shard="0/1", severity="info"}
            value: 1
      - expr: ALERTS{alertstate="firing"}
        eval_time: 49h
        exp_samples: []

  - name: nothing reports
    interval: 5m
    input_series: []
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 25h
        exp_samples: []
      - expr: ALERTS{alertstate="firing"}
        eval_time: 27h
        exp_samples:
          - labels: ALERTS{alertstate="firing", alertname="DensejobAbsent"}
            value: 1
