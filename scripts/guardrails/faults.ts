export function assertNoFaults(faults: string[]): void {
  if (faults.length === 0) return
  throw new Error(`The guardrails found:\n\n  ${faults.join('\n  ')}\n\nSee "Guardrails" in docs/schema.md.`)
}
