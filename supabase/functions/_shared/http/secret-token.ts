import { Buffer } from 'node:buffer'

/** 256 random bits, as text that is safe in a URL or a header. */
export function newToken(prefix: string): string {
  return prefix + Buffer.from(crypto.getRandomValues(new Uint8Array(32))).toString('base64url')
}

/** All that the database is told of a token, so that neither its rows nor its logs can give one away. */
export async function hashToken(token: string): Promise<Buffer> {
  return Buffer.from(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(token)))
}
