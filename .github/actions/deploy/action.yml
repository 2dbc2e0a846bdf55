name: Deploy ReviewOps
description: Runs `reviewops deploy` for one environment.

inputs:
  environment:
    description: staging or production
    required: true
  settings:
    description: The content of that environment's .env file
    required: true

runs:
  using: composite
  steps:
    - uses: actions/setup-node@2028fbc5c25fe9cf00d9f06a71cc4710d4507903 # v6.0.0
      with:
        node-version: 24
        package-manager-cache: false
    # Install scripts run here, before any secret is on the machine.
    - run: npm ci
      shell: bash
    - name: Deploy
      shell: bash
      env:
        ENVIRONMENT: ${{ inputs.environment }}
        SETTINGS: ${{ inputs.settings }}
      run: |
        umask 077
        trap 'rm -f ".env.$ENVIRONMENT"' EXIT
        printf '%s\n' "$SETTINGS" > ".env.$ENVIRONMENT"
        # GitHub hides a secret's whole lines in the log; this hides each value alone too.
        sed -nE 's/^[A-Z_]*(KEY|TOKEN|SECRET|PASSWORD|DB_URL)[A-Z_]*=(.+)/::add-mask::\2/p' ".env.$ENVIRONMENT"
        node scripts/run.mjs bin/reviewops.js deploy --env "$ENVIRONMENT" --yes
