export interface TapResult {
  passed: number
  failed: number
  /** The failed tests with their diagnostics, and any fault in the plan. */
  problems: string[]
}

/** Judges the output of one pgTAP file as pg_prove does: a wrong or missing plan is a failure too. */
export function readTap(output: string): TapResult {
  const result: TapResult = { passed: 0, failed: 0, problems: [] }
  let planned: number | undefined
  let isExplainingFailure = false
  for (const line of output.split('\n')) {
    const plan = /^1\.\.(\d+)/.exec(line)
    if (plan) planned = Number(plan[1])
    if (/^(not )?ok\b/.test(line)) {
      isExplainingFailure = line.startsWith('not') && !/# TODO/i.test(line)
      result[isExplainingFailure ? 'failed' : 'passed']++
      if (isExplainingFailure) result.problems.push(line)
    }
    if (isExplainingFailure && line.startsWith('#')) result.problems.push(line)
  }
  const ran = result.passed + result.failed
  if (planned !== ran) {
    result.failed++
    result.problems.push(
      planned === undefined ? 'No plan was printed' : `Planned ${planned} tests, ran ${ran}`,
    )
  }
  return result
}
