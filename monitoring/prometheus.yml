# Scrapes the local stack as it is. For a hosted project, change the three marked lines.
global:
  scrape_interval: 30s
  evaluation_interval: 30s

rule_files:
  - rules.yml

scrape_configs:
  - job_name: reviewops
    metrics_path: /functions/v1/metrics
    scheme: http # hosted: https
    authorization:
      credentials: local-metrics-token-not-a-secret-0000 # hosted: credentials_file, holding METRICS_TOKEN
    static_configs:
      - targets: ["127.0.0.1:24320"] # hosted: <project>.supabase.co
