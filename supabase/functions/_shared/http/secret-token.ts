import { Buffer } from 'node:buffer'
import { createHash } from 'node:crypto'

/** 256 random bits, as text that is safe in a URL or a header. */
export function newToken(prefix: string): string {
  return prefix + Buffer.from(crypto.getRandomValues(new Uint8Array(32))).toString('base64url')
}

/** All that the database is told of a token, so that neither its rows nor its logs can give one away. */
export function hashToken(token: string): Buffer {
  // Web Crypto would hand each one to another thread, which costs many times the hash.
  return createHash('sha256').update(token).digest()
}
