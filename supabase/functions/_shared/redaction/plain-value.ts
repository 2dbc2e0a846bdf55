export const UNREADABLE = '[unreadable]'

type Fields = Record<string, unknown>

/** Reads a property whose getter may throw. */
export function read(owner: object, key: string | number): unknown {
  try {
    return (owner as Fields)[key]
  } catch {
    return UNREADABLE
  }
}

function isError(value: object): boolean {
  // The tag also finds errors from another realm, such as a `vm` context.
  return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]'
}

/** What matters most comes first, since a payload is cut from its end. */
function errorFields(error: object): Fields {
  const fields: Fields = Object.create(null)
  for (const key of ['name', 'message', 'code', 'cause', 'errors', ...Object.keys(error), 'stack']) {
    fields[key] = read(error, key)
  }
  return fields
}

function entryFields(entries: Iterable<[unknown, unknown]>): Fields {
  const fields: Fields = Object.create(null)
  for (const [key, value] of entries) fields[String(key)] = value
  return fields
}

/** The data in an instance of a class, where `JSON.stringify` would give `{}`, throw, or dump a socket. */
export function plainValue(value: object): unknown {
  if (isError(value)) return errorFields(value)
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return `[${value.byteLength} bytes]`
  if (value instanceof Set) return [...value]
  if (value instanceof RegExp) return String(value)
  if (value instanceof String || value instanceof Number || value instanceof Boolean) return value.valueOf()

  const { toJSON, entries, emit } = value as Fields
  if (typeof toJSON === 'function') return toJSON.call(value)
  // Map, Headers, URLSearchParams and FormData.
  if (typeof entries === 'function' && Symbol.iterator in value) return entryFields(entries.call(value))
  // Sockets, streams, agents and browser pages: large graphs of internals.
  if (typeof emit === 'function') return `[${value.constructor.name}]`
  return value
}
