# Each instance is one project, so staging and production can share a Prometheus.
groups:
  - name: reviewops
    rules:
      - alert: LowSuccessRate
        # A handful of operations says nothing about a rate.
        expr: |
          sum by (job, instance) (rate(reviewops_operations_total{status="SUCCESS"}[5m]))
            / sum by (job, instance) (rate(reviewops_operations_total[5m])) < 0.9
          and sum by (job, instance) (increase(reviewops_operations_total[5m])) >= 10
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: "The success rate is {{ $value | humanizePercentage }}. Run: reviewops why --from 1h"

      - alert: HighLatency
        expr: |
          histogram_quantile(0.99, sum by (job, instance, le) (rate(reviewops_operation_duration_ms_bucket[5m]))) > 5000
          and sum by (job, instance) (increase(reviewops_operation_duration_ms_count[5m])) >= 10
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: 'p99 latency is about {{ $value | printf "%.0f" }} ms. Run: reviewops report --from 1h'

      - alert: AuthErrorSpike
        expr: sum by (job, instance) (rate(reviewops_errors_total{error_type="AUTH_REQUIRED"}[5m])) > 10
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: 'Auth errors run at {{ $value | printf "%.0f" }} a second. Run: reviewops why --from 1h'

      - alert: IngestSilent
        # A project that has never had an entry is new, not silent, and so is one that was first scraped just now.
        expr: |
          sum by (job, instance) (increase(reviewops_operations_total[15m])) == 0
          and sum by (job, instance) (reviewops_operations_total offset 15m) > 0
        labels:
          severity: critical
        annotations:
          summary: No log entry has arrived for 15 minutes.

      - alert: MaintenanceSilent
        # Some jobs run each minute, and all of them daily. The last clause is a schedule that never ran.
        expr: |
          max by (job, instance) (reviewops_maintenance_last_run_age_seconds) > 10 * 60
          or max by (job, instance) (reviewops_maintenance_last_success_age_seconds) > 26 * 3600
          or (max by (job, instance) (reviewops_reply_backlog) unless on (job, instance) reviewops_maintenance_last_run_age_seconds)
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "Maintenance is not running, or its daily run is failing. Run: reviewops doctor"

      - alert: MetricsDown
        expr: up{job="reviewops"} == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: The metrics function does not answer, so no other rule can fire.

  # Judged by maintenance against each account's own usual, so there is no threshold to tune.
  - name: reviewops-health
    rules:
      - alert: AccountsFailing
        expr: sum by (job, instance, platform) (reviewops_account_health{health="FAILING"}) > 0
        labels:
          severity: critical
        annotations:
          summary: "Accounts on {{ $labels.platform }} that fail more than usual: {{ $value }}. Run: reviewops account list --health FAILING"

      - alert: AccountsOverdue
        expr: sum by (job, instance, platform) (reviewops_account_health{health="SILENT"}) > 0
        labels:
          severity: warning
        annotations:
          summary: "Accounts on {{ $labels.platform }} that are overdue: {{ $value }}. Run: reviewops account list --health SILENT"

      - alert: AccountsEmpty
        expr: sum by (job, instance, platform) (reviewops_account_health{health="EMPTY"}) > 0
        labels:
          severity: warning
        annotations:
          summary: "Accounts on {{ $labels.platform }} that bring back less than usual: {{ $value }}. Run: reviewops account list --health EMPTY"

      - alert: AlertOpen
        # The kinds that no other rule stands for.
        expr: reviewops_alerts_firing{kind!~"Failing|Overdue|LowYield|LowSuccessRate|HighLatency|AuthErrorSpike|.*Silent"} > 0
        annotations:
          summary: "Open {{ $labels.kind }} alerts: {{ $value }}. Run: reviewops alerts"
