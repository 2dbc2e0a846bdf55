import { isDeepStrictEqual } from 'node:util'

type Table = Record<string, unknown>

/** A locked package is one value: its version and its checksum belong together. */
function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !('integrity' in value)
}

function isSorted(table: Table): boolean {
  const keys = Object.keys(table)
  return isDeepStrictEqual(keys, keys.toSorted())
}

/** A three-way merge of parsed JSON or TOML. Where both sides changed a value, `settle` chooses. */
export function mergeValues(
  base: unknown,
  yours: unknown,
  ours: unknown,
  settle: (keys: string[], yours: unknown, ours: unknown) => unknown,
  keys: string[] = [],
): unknown {
  if (isDeepStrictEqual(base, ours) || isDeepStrictEqual(yours, ours)) return yours
  if (isDeepStrictEqual(base, yours)) return ours
  // When we drop a table, what the owner put in it stays.
  const ourTable = ours ?? {}
  if (!isTable(yours) || !isTable(ourTable)) return settle(keys, yours, ours)
  const baseTable = isTable(base) ? base : {}
  const names = Object.keys({ ...yours, ...ourTable })
  if (isSorted(yours) && isSorted(ourTable)) names.sort()
  return Object.fromEntries(
    names
      .map((name) => [
        name,
        mergeValues(baseTable[name], yours[name], ourTable[name], settle, [...keys, name]),
      ])
      .filter(([, value]) => value !== undefined),
  )
}
