const FOR_FUNCTIONS = /^(REVIEWOPS|METRICS)_/
const FOR_THE_CLI = ['REVIEWOPS_ENV']

/** The variables that the Edge Functions get. An empty one is left out: CI gives that for an unset secret. */
export function functionSettings(variables: Record<string, string | undefined>): Record<string, string> {
  const settings: Record<string, string> = {}
  for (const [name, value] of Object.entries(variables)) {
    if (value && FOR_FUNCTIONS.test(name) && !FOR_THE_CLI.includes(name)) settings[name] = value
  }
  return settings
}
