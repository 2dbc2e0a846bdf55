import type { RecordSource } from './formats/records.ts'
import { normalizeName } from './normalize-name.ts'
import { plainValue, unlisted } from './values/cell.ts'

/** A column, or what a pattern's first group finds in it. */
type Part = string | [column: string, pattern: RegExp]

/** How a field is made from columns: the first part that has a value, or all of them joined. */
export interface Recipe {
  parts: Part[]
  joins?: boolean
}

export const firstOf = (...parts: Part[]): Recipe => ({ parts })
export const within = (column: string, pattern: RegExp): Recipe => firstOf([column, pattern])
export const joined = (...parts: string[]): Recipe => ({ parts, joins: true })

/** What sites put in the half of a review that was left blank. */
const BLANK_HALF = /^(no positive|no negative|true|false|there are no comments available for this review)$/i

export function findColumn(names: string[], wanted: string): string | undefined {
  const normalized = normalizeName(wanted)
  return names.includes(wanted)
    ? wanted
    : names.find((name) => normalizeName(name) === (normalized || wanted))
}

/**
 * The file with a recipe's result as one more column, named after its parts, so that the rest of the importer
 * reads it like any other. Undefined if the file has none of the parts.
 */
export function addColumn(
  source: RecordSource,
  recipe: Recipe,
): { source: RecordSource; column: string } | undefined {
  const parts = recipe.parts.flatMap((part) => {
    const [wanted, pattern] = typeof part === 'string' ? [part] : part
    const column = findColumn(source.names, wanted)
    return column ? [{ column, pattern }] : []
  })
  const [first] = parts
  if (!first) return undefined
  if (parts.length === 1 && !first.pattern) return { source, column: first.column }

  let name = parts
    .map(({ column, pattern }) => (pattern && parts.length === 1 ? `part of ${column}` : column))
    .join(recipe.joins ? ' + ' : ' or ')
  while (source.names.includes(name)) name = `another ${name}`
  const valueIn = (values: Map<string, string>): string => {
    const found = parts
      .map(({ column, pattern }) => {
        const cell = unlisted(values.get(column) ?? '')
        return (pattern ? (pattern.exec(cell)?.[1] ?? '') : cell).trim()
      })
      .filter((value) => plainValue(value) !== undefined)
    if (!recipe.joins) return found[0] ?? ''
    return [...new Set(found)].filter((value) => !BLANK_HALF.test(value)).join('\n\n')
  }
  return {
    column: name,
    source: {
      ...source,
      names: [...source.names, name],
      async *records() {
        for await (const record of source.records()) {
          if ('values' in record) record.values.set(name, valueIn(record.values))
          yield record
        }
      },
    },
  }
}
