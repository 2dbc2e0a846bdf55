name: Test

on:
  pull_request:
  workflow_call:

permissions:
  contents: read

concurrency:
  group: test-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  test:
    name: npm test
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          persist-credentials: false
          # The check for edited migrations compares with the history.
          fetch-depth: 0
      # The oldest Node that the README promises is enough.
      - uses: actions/setup-node@2028fbc5c25fe9cf00d9f06a71cc4710d4507903 # v6.0.0
        with:
          node-version: 20
          cache: npm
      - run: npm test

  docker:
    name: Supabase in Docker
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    env:
      # config.toml turns the provider on, and no test signs in with it.
      AUTH_GITHUB_CLIENT_ID: unused
      AUTH_GITHUB_CLIENT_SECRET: unused
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          persist-credentials: false
      - uses: actions/setup-node@2028fbc5c25fe9cf00d9f06a71cc4710d4507903 # v6.0.0
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - name: Give the functions their settings
        run: |
          grep -E '^(REVIEWOPS|METRICS)_' .env.local > supabase/functions/.env
          echo REVIEWOPS_PUBLIC_URL=http://127.0.0.1:54321 >> supabase/functions/.env
      - run: npx supabase start
      - run: npx supabase db reset
      - run: npx supabase test db
      - run: npm test -- e2e --docker
