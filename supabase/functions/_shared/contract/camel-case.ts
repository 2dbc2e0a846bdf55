/** Columns that hold a caller's own JSON, whose keys are not ours to rename. */
const OPAQUE = new Set(['request_payload', 'response_summary', 'tags'])

type CamelKey<Key> = Key extends `${infer Head}_${infer Tail}`
  ? `${Head}${Capitalize<CamelKey<Tail> & string>}`
  : Key

/** The type of `camelCase(value)`. */
export type Camel<T> = T extends readonly (infer Item)[]
  ? Camel<Item>[]
  : T extends object
    ? string extends keyof T
      ? T
      : {
          [Key in keyof T as CamelKey<Key>]: Key extends 'request_payload' | 'response_summary' | 'tags'
            ? T[Key]
            : Camel<T[Key]>
        }
    : T

const camelKeys = new Map<string, string>()

function camelKey(key: string): string {
  let camel = camelKeys.get(key)
  if (camel === undefined) {
    camel = key.replace(/_([a-z0-9])/g, (_, letter: string) => letter.toUpperCase())
    if (camelKeys.size < 1000) camelKeys.set(key, camel)
  }
  return camel
}

/** Renames the keys of a SQL result, at any depth, for the API. */
export function camelCase(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(camelCase)
  if (value === null || typeof value !== 'object') return value
  const renamed: Record<string, unknown> = {}
  for (const [key, inner] of Object.entries(value)) {
    renamed[camelKey(key)] = OPAQUE.has(key) ? inner : camelCase(inner)
  }
  return renamed
}

export function snakeKey(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)
}
