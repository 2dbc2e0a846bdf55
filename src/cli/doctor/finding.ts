import { printable } from '../terminal/output.ts'

export type Level = 'error' | 'warning' | 'note'

export interface Finding {
  /** Stable, for scripts. */
  rule: string
  level: Level
  object: string
  /** Reads on from `object`. */
  problem: string
  remedy: string
}

export function describeFinding({ object, problem, remedy }: Finding): string {
  return printable(`${object} ${problem.replace(/\.$/, '')}. ${remedy}`)
}
