# promtool test rules monitoring/rules.test.yml
rule_files:
  - rules.yml
evaluation_interval: 1m

tests:
  - name: 80% fires after ten minutes, and ends with the recovery
    interval: 1m
    input_series:
      - series: 'reviewops_operations_total{job="reviewops",instance="a",status="SUCCESS"}'
        values: 0+80x20 1700+100x20
      - series: 'reviewops_operations_total{job="reviewops",instance="a",status="FAILED"}'
        values: 0+20x20 400x20
    alert_rule_test:
      - { alertname: LowSuccessRate, eval_time: 10m, exp_alerts: [] }
      - alertname: LowSuccessRate
        eval_time: 12m
        exp_alerts:
          - exp_labels: { job: reviewops, instance: a, severity: critical }
            exp_annotations:
              summary: "The success rate is 80%. Run: reviewops why --from 1h"
      - { alertname: LowSuccessRate, eval_time: 30m, exp_alerts: [] }

  - name: 91% stays quiet
    interval: 1m
    input_series:
      - series: 'reviewops_operations_total{job="reviewops",instance="a",status="SUCCESS"}'
        values: 0+91x30
      - series: 'reviewops_operations_total{job="reviewops",instance="a",status="FAILED"}'
        values: 0+9x30
    alert_rule_test:
      - { alertname: LowSuccessRate, eval_time: 25m, exp_alerts: [] }
      - { alertname: IngestSilent, eval_time: 25m, exp_alerts: [] }

  - name: a dip of three minutes stays quiet
    interval: 1m
    input_series:
      - series: 'reviewops_operations_total{job="reviewops",instance="a",status="SUCCESS"}'
        values: 0+100x10 1000x2 1100+100x20
      - series: 'reviewops_operations_total{job="reviewops",instance="a",status="FAILED"}'
        values: 0x10 100+100x2 300x20
    alert_rule_test:
      - { alertname: LowSuccessRate, eval_time: 15m, exp_alerts: [] }
      - { alertname: LowSuccessRate, eval_time: 22m, exp_alerts: [] }

  - name: one failure a minute and nothing else stays quiet
    interval: 1m
    input_series:
      - series: 'reviewops_operations_total{job="reviewops",instance="a",status="SUCCESS"}'
        values: 0x30
      - series: 'reviewops_operations_total{job="reviewops",instance="a",status="FAILED"}'
        values: 0+1x30
    alert_rule_test:
      - { alertname: LowSuccessRate, eval_time: 25m, exp_alerts: [] }

  - name: 2% over five seconds fires after five minutes
    interval: 1m
    input_series:
      - series: 'reviewops_operation_duration_ms_bucket{job="reviewops",instance="a",le="5000"}'
        values: 0+980x20
      - series: 'reviewops_operation_duration_ms_bucket{job="reviewops",instance="a",le="10000"}'
        values: 0+1000x20
      - series: 'reviewops_operation_duration_ms_bucket{job="reviewops",instance="a",le="+Inf"}'
        values: 0+1000x20
      - series: 'reviewops_operation_duration_ms_count{job="reviewops",instance="a"}'
        values: 0+1000x20
    alert_rule_test:
      - { alertname: HighLatency, eval_time: 5m, exp_alerts: [] }
      - alertname: HighLatency
        eval_time: 7m
        exp_alerts:
          - exp_labels: { job: reviewops, instance: a, severity: warning }
            exp_annotations:
              summary: "p99 latency is about 7500 ms. Run: reviewops report --from 1h"

  - name: 0.5% over five seconds stays quiet
    interval: 1m
    input_series:
      - series: 'reviewops_operation_duration_ms_bucket{job="reviewops",instance="a",le="5000"}'
        values: 0+995x20
      - series: 'reviewops_operation_duration_ms_bucket{job="reviewops",instance="a",le="10000"}'
        values: 0+1000x20
      - series: 'reviewops_operation_duration_ms_bucket{job="reviewops",instance="a",le="+Inf"}'
        values: 0+1000x20
      - series: 'reviewops_operation_duration_ms_count{job="reviewops",instance="a"}'
        values: 0+1000x20
    alert_rule_test:
      - { alertname: HighLatency, eval_time: 15m, exp_alerts: [] }

  - name: twelve auth errors a second fire after five minutes
    interval: 1m
    input_series:
      - series: 'reviewops_errors_total{job="reviewops",instance="a",error_type="AUTH_REQUIRED"}'
        values: 0+720x20
    alert_rule_test:
      - { alertname: AuthErrorSpike, eval_time: 5m, exp_alerts: [] }
      - alertname: AuthErrorSpike
        eval_time: 12m
        exp_alerts:
          - exp_labels: { job: reviewops, instance: a, severity: critical }
            exp_annotations:
              summary: "Auth errors run at 12 a second. Run: reviewops why --from 1h"

  - name: nine a second stay quiet, whatever other errors there are
    interval: 1m
    input_series:
      - series: 'reviewops_errors_total{job="reviewops",instance="a",error_type="AUTH_REQUIRED"}'
        values: 0+540x20
      - series: 'reviewops_errors_total{job="reviewops",instance="a",error_type="TIMEOUT"}'
        values: 0+6000x20
    alert_rule_test:
      - { alertname: AuthErrorSpike, eval_time: 15m, exp_alerts: [] }

  - name: fifteen minutes with no entry fire
    interval: 1m
    input_series:
      - series: 'reviewops_operations_total{job="reviewops",instance="a",status="SUCCESS"}'
        values: 0+100x10 1000x30
      - series: 'reviewops_operations_total{job="reviewops",instance="a",status="FAILED"}'
        values: 0x41
    alert_rule_test:
      - { alertname: IngestSilent, eval_time: 20m, exp_alerts: [] }
      - alertname: IngestSilent
        eval_time: 27m
        exp_alerts:
          - exp_labels: { job: reviewops, instance: a, severity: critical }
            exp_annotations:
              summary: "No log entry has arrived for 15 minutes."

  - name: a project with no entry yet stays quiet
    interval: 1m
    input_series:
      - series: 'reviewops_operations_total{job="reviewops",instance="a",status="SUCCESS"}'
        values: 0x40
      - series: 'reviewops_operations_total{job="reviewops",instance="a",status="FAILED"}'
        values: 0x40
    alert_rule_test:
      - { alertname: IngestSilent, eval_time: 30m, exp_alerts: [] }
      - { alertname: LowSuccessRate, eval_time: 30m, exp_alerts: [] }

  - name: maintenance that stopped fires
    interval: 1m
    input_series:
      - series: 'reviewops_reply_backlog{job="reviewops",instance="a"}'
        values: 0x30
      - series: 'reviewops_maintenance_last_run_age_seconds{job="reviewops",instance="a"}'
        values: 0+60x30
      - series: 'reviewops_maintenance_last_success_age_seconds{job="reviewops",instance="a"}'
        values: 3600+60x30
    alert_rule_test:
      - { alertname: MaintenanceSilent, eval_time: 12m, exp_alerts: [] }
      - alertname: MaintenanceSilent
        eval_time: 17m
        exp_alerts:
          - exp_labels: { job: reviewops, instance: a, severity: critical }
            exp_annotations:
              summary: "Maintenance is not running, or its daily run is failing. Run: reviewops doctor"

  - name: a daily run that keeps failing fires
    interval: 1m
    input_series:
      - series: 'reviewops_reply_backlog{job="reviewops",instance="a"}'
        values: 0x30
      - series: 'reviewops_maintenance_last_run_age_seconds{job="reviewops",instance="a"}'
        values: 30x30
      - series: 'reviewops_maintenance_last_success_age_seconds{job="reviewops",instance="a"}'
        values: 94000+60x30
    alert_rule_test:
      - alertname: MaintenanceSilent
        eval_time: 6m
        exp_alerts:
          - exp_labels: { job: reviewops, instance: a, severity: critical }
            exp_annotations:
              summary: "Maintenance is not running, or its daily run is failing. Run: reviewops doctor"

  - name: maintenance that never ran fires
    interval: 1m
    input_series:
      - series: 'reviewops_reply_backlog{job="reviewops",instance="a"}'
        values: 0x30
    alert_rule_test:
      - alertname: MaintenanceSilent
        eval_time: 6m
        exp_alerts:
          - exp_labels: { job: reviewops, instance: a, severity: critical }
            exp_annotations:
              summary: "Maintenance is not running, or its daily run is failing. Run: reviewops doctor"

  - name: maintenance on time stays quiet
    interval: 1m
    input_series:
      - series: 'reviewops_reply_backlog{job="reviewops",instance="a"}'
        values: 0x30
      - series: 'reviewops_maintenance_last_run_age_seconds{job="reviewops",instance="a"}'
        values: 30x30
      - series: 'reviewops_maintenance_last_success_age_seconds{job="reviewops",instance="a"}'
        values: 84000+60x30
    alert_rule_test:
      - { alertname: MaintenanceSilent, eval_time: 25m, exp_alerts: [] }

  - name: five minutes of failed scrapes fire
    interval: 1m
    input_series:
      - series: 'up{job="reviewops",instance="a"}'
        values: 1x10 0x10
    alert_rule_test:
      - { alertname: MetricsDown, eval_time: 13m, exp_alerts: [] }
      - alertname: MetricsDown
        eval_time: 17m
        exp_alerts:
          - exp_labels: { job: reviewops, instance: a, severity: critical }
            exp_annotations:
              summary: "The metrics function does not answer, so no other rule can fire."

  - name: unwell accounts fire once for their platform, and well, new or paused ones never
    interval: 1m
    input_series:
      - series: 'reviewops_account_health{job="reviewops",instance="a",platform="naver",health="FAILING"}'
        values: 0x4 40x4 0x5
      - series: 'reviewops_account_health{job="reviewops",instance="a",platform="naver",health="SILENT"}'
        values: 0x4 2x4 0x5
      - series: 'reviewops_account_health{job="reviewops",instance="a",platform="naver",health="EMPTY"}'
        values: 0x4 1x4 0x5
      - series: 'reviewops_account_health{job="reviewops",instance="a",platform="naver",health="OK"}'
        values: 9x15
      - series: 'reviewops_account_health{job="reviewops",instance="a",platform="naver",health="NEW"}'
        values: 3x15
      - series: 'reviewops_account_health{job="reviewops",instance="a",platform="naver",health="PAUSED"}'
        values: 1x15
    alert_rule_test:
      - { alertname: AccountsFailing, eval_time: 4m, exp_alerts: [] }
      - alertname: AccountsFailing
        eval_time: 5m
        exp_alerts:
          - exp_labels: { job: reviewops, instance: a, platform: naver, severity: critical }
            exp_annotations:
              summary: "Accounts on naver that fail more than usual: 40. Run: reviewops account list --health FAILING"
      - { alertname: AccountsFailing, eval_time: 10m, exp_alerts: [] }
      - { alertname: AccountsOverdue, eval_time: 4m, exp_alerts: [] }
      - alertname: AccountsOverdue
        eval_time: 5m
        exp_alerts:
          - exp_labels: { job: reviewops, instance: a, platform: naver, severity: warning }
            exp_annotations:
              summary: "Accounts on naver that are overdue: 2. Run: reviewops account list --health SILENT"
      - { alertname: AccountsOverdue, eval_time: 10m, exp_alerts: [] }
      - { alertname: AccountsEmpty, eval_time: 4m, exp_alerts: [] }
      - alertname: AccountsEmpty
        eval_time: 5m
        exp_alerts:
          - exp_labels: { job: reviewops, instance: a, platform: naver, severity: warning }
            exp_annotations:
              summary: "Accounts on naver that bring back less than usual: 1. Run: reviewops account list --health EMPTY"
      - { alertname: AccountsEmpty, eval_time: 10m, exp_alerts: [] }

  - name: an open alert fires with its own severity, unless another rule stands for it
    interval: 1m
    input_series:
      - series: 'reviewops_alerts_firing{job="reviewops",instance="a",kind="Slow",severity="warning"}'
        values: 2x5
      - series: 'reviewops_alerts_firing{job="reviewops",instance="a",kind="Failing",severity="critical"}'
        values: 1x5
    alert_rule_test:
      - alertname: AlertOpen
        eval_time: 1m
        exp_alerts:
          - exp_labels: { job: reviewops, instance: a, kind: Slow, severity: warning }
            exp_annotations:
              summary: "Open Slow alerts: 2. Run: reviewops alerts"
