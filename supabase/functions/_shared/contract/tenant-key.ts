export const TENANT_KEY_PREFIX = 'rok_'

/** The start of a tenant key, which tells it from others and is no secret. Undefined for any other key. */
export function keyPrefix(key: string): string | undefined {
  return key.startsWith(TENANT_KEY_PREFIX) ? key.slice(0, TENANT_KEY_PREFIX.length + 6) : undefined
}
