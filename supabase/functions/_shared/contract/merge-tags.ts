function isMap(value: unknown): value is object {
  return typeof value === 'object' && !Array.isArray(value)
}

/** Both sets of tags, where `own` wins. What is no set of tags is passed on, for ingest to refuse. */
export function mergeTags(shared: unknown, own: unknown): unknown {
  if (shared == null || own == null) return own ?? shared
  if (!isMap(own)) return own
  return isMap(shared) ? { ...shared, ...own } : shared
}
