name: Deploy

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yml

  staging:
    needs: test
    if: github.ref == 'refs/heads/main'
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    environment: staging
    concurrency: deploy-staging
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          persist-credentials: false
      - uses: ./.github/actions/deploy
        with:
          environment: staging
          settings: ${{ secrets.ENV_FILE }}

  # A person starts it, with "Run workflow". Required reviewers would not do: a private repository has them
  # only on GitHub Enterprise, and elsewhere the job would run unapproved.
  production:
    needs: staging
    if: github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    environment: production
    concurrency: deploy-production
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          persist-credentials: false
      - uses: ./.github/actions/deploy
        with:
          environment: production
          settings: ${{ secrets.ENV_FILE }}
