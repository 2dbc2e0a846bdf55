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

  # Waits for the required reviewers of the `production` environment. Set them before the first merge.
  production:
    needs: staging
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
