# Prometheus alerting rules for jobs that run once a day; list this file under
# rule_files. They need no change for other job names or numbers of shards.
# 26 hours are the day and some slack, and 6 hours the manifests' deadline.
groups:
  - name: densejob
    rules:
      # Catches every kind of failure of a job or shard that has once succeeded.
      - alert: DensejobStale
        expr: time() - densejob_last_success_timestamp_seconds > 26 * 3600
        for: 15m
        annotations:
          summary: "densejob {{ $labels.job_name }}, shard {{ $labels.shard }}, has not succeeded for over a day"

      # Tells sooner, where the run could say how it ended.
      - alert: DensejobFailing
        expr: densejob_last_run_exit_code != 0
        for: 30m
        annotations:
          summary: "densejob {{ $labels.job_name }}, shard {{ $labels.shard }}, exited with code {{ $value }}"

      # A run that is killed, as for lack of memory, reports only its start.
      - alert: DensejobNeverSucceeded
        expr: densejob_last_start_timestamp_seconds unless on (job_name, shard) densejob_last_success_timestamp_seconds
        for: 6h
        annotations:
          summary: "densejob {{ $labels.job_name }}, shard {{ $labels.shard }}, starts but has never succeeded"

      # The number of shards that have reported a start, for each job and each N in shard="I/N".
      - record: densejob:shards_started:count
        expr: >
          count by (job_name, shards) (group by (job_name, shards, shard) (
            label_replace(densejob_last_start_timestamp_seconds, "shards", "$1", "shard", ".*/(.*)")))

      # A shard whose pod never runs reports nothing. count_values turns the count
      # into a label, so that it can be compared with N.
      - alert: DensejobShardMissing
        expr: >
          densejob:shards_started:count unless on (job_name, shards)
          count_values by (job_name) ("shards", densejob:shards_started:count)
        for: 6h
        annotations:
          summary: "densejob {{ $labels.job_name }} has started only {{ $value }} of its {{ $labels.shards }} shards"

      # No job reports at all. To watch for one of several, repeat this rule with {job_name="NAME"}.
      - alert: DensejobAbsent
        expr: absent(densejob_last_start_timestamp_seconds)
        for: 26h
        annotations:
          summary: "No densejob has reported for over a day"

      # A finding, not a fault: route it to the analysts by its label. It fires for a day after a
      # community began to wait for a decision, and no retry or rerun ends it sooner.
      # With --significant-only, chance raises no alert.
      - alert: DensejobNewCommunities
        expr: densejob_pending_communities > 0 and time() - densejob_newest_pending_timestamp_seconds < 24 * 3600
        labels:
          severity: info
        annotations:
          summary: "densejob {{ $labels.job_name }}, shard {{ $labels.shard }}, has new findings; {{ $value }} communities wait for a decision"
