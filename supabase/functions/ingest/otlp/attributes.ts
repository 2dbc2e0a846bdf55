import type { KeyValues } from '../../_shared/contract/otlp.ts'

export type Attributes = Map<string, unknown>

/** Deeper than an entry's payload may go, so that ingest is what cuts it and marks the cut. */
export const MAX_VALUE_DEPTH = 64

export function readAttributes(list: KeyValues): Attributes {
  const attributes: Attributes = new Map()
  for (const { key, value } of list ?? []) {
    const plain = plainValue(value)
    if (key && plain !== null) attributes.set(key, plain)
  }
  return attributes
}

/** An OTLP AnyValue as plain JSON, or null if it is empty. */
export function plainValue(value: unknown, depth = 0): unknown {
  if (!isObject(value) || depth > MAX_VALUE_DEPTH) return null
  if (isObject(value.arrayValue)) {
    return listOf(value.arrayValue).map((item) => plainValue(item, depth + 1))
  }
  if (isObject(value.kvlistValue)) {
    const pairs = listOf(value.kvlistValue).filter(isObject)
    return Object.fromEntries(pairs.map((pair) => [textOf(pair.key), plainValue(pair.value, depth + 1)]))
  }
  const number = value.intValue ?? value.doubleValue
  if (typeof number === 'string') return isExactAsNumber(number) ? Number(number) : number
  const scalar = number ?? value.stringValue ?? value.boolValue ?? value.bytesValue
  return scalar === undefined || isObject(scalar) ? null : scalar
}

/** A 64-bit id that a double would round stays text. */
function isExactAsNumber(text: string): boolean {
  return Math.abs(Number(text)) <= Number.MAX_SAFE_INTEGER
}

function listOf(container: Record<string, unknown>): unknown[] {
  return Array.isArray(container.values) ? container.values : []
}

function textOf(key: unknown): string {
  return typeof key === 'string' ? key : ''
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}
