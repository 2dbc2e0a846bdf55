import type { Condition } from '../../../supabase/functions/_shared/diagnosis/conditions.ts'
import type { Dimension, Operation } from './fleet.ts'
import type { Random } from './random.ts'

export interface Fault {
  conditions: Condition[]
  from: number
  to: number
  /** The share of otherwise good operations that it breaks. */
  severity: number
}

export interface FaultOptions {
  from?: number
  to?: number
  severity?: number
}

/** An incident breaks at least this many operations, and this share of the usual failures, on average. */
const MIN_BROKEN = 12
const MIN_SHARE_OF_USUAL = 0.01

export function covers(conditions: Condition[], operation: Operation): boolean {
  return conditions.every(({ dimension, value }) => operation[dimension as Dimension] === value)
}

export function strikes(fault: Fault, operation: Operation): boolean {
  return operation.time >= fault.from && operation.time < fault.to && covers(fault.conditions, operation)
}

/** Raises the risk of what the fault strikes. Faults act independently of each other. */
export function inflict(operations: Operation[], fault: Fault): Fault {
  for (const operation of operations) {
    if (strikes(fault, operation)) operation.risk += (1 - operation.risk) * fault.severity
  }
  return fault
}

/** Inflicts a fault on values of the given dimensions, or returns null if none has enough traffic. */
export function inflictSomewhere(
  random: Random,
  operations: Operation[],
  dimensions: Dimension[],
  { from = 0, to = 1, severity }: FaultOptions = {},
): Fault | null {
  const usualFailures = operations.reduce((sum, operation) => sum + operation.risk, 0)
  for (let attempt = 0; attempt < 20; attempt++) {
    const example = random.pick(operations)
    const conditions = dimensions.map((dimension) => ({ dimension, value: example[dimension] }))
    const fault = { conditions, from, to, severity: severity ?? random.between(0.15, 0.95) }
    const broken = operations.filter((operation) => strikes(fault, operation)).length * fault.severity
    if (broken >= Math.max(MIN_BROKEN, usualFailures * MIN_SHARE_OF_USUAL)) return inflict(operations, fault)
  }
  return null
}
