import { field } from '../../supabase/functions/_shared/errors/causes.ts'

// Fields are looked for in the first items only, so that a long list costs little.
const ITEMS_THAT_NAME_FIELDS = 100

export interface Yield {
  itemCount: number
  emptyFields?: string[]
}

function isRecord(item: unknown): item is object {
  return Object.prototype.toString.call(item) === '[object Object]'
}

/** 0 and false are values. */
function isEmpty(value: unknown): boolean {
  if (typeof value === 'string') return value.trim() === ''
  if (Array.isArray(value)) return value.every((member) => typeof member !== 'object' && isEmpty(member))
  return value === undefined || value === null || Number.isNaN(value) || isEmptyRecord(value)
}

function isEmptyRecord(value: unknown): boolean {
  return field(value, 'constructor') === Object && Object.keys(value as object).length === 0
}

/** How many items there are and, if they are objects, which fields are empty in all of them. */
export function yieldOf(items: unknown[]): Yield {
  const itemCount = items.length
  try {
    const records = items.slice(0, ITEMS_THAT_NAME_FIELDS).filter(isRecord)
    if (records.length === 0) return { itemCount }
    const names = [...new Set(records.flatMap(Object.keys))]
    return {
      itemCount,
      emptyFields: names.filter((name) => items.every((item) => isEmpty(field(item, name)))),
    }
  } catch {
    return { itemCount }
  }
}
