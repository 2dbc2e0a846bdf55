import { Buffer } from 'node:buffer'
import { ApiError } from '../../_shared/contract/api-error.ts'

export interface Sealed {
  keyId: string
  sealed: string
}

export interface Keyring {
  /** The first one encrypts. All of them decrypt. */
  keyIds: [current: string, ...older: string[]]
  seal(accountId: string, text: string): Promise<Sealed>
  /** Undefined if the key is not on the ring, or the text was changed or belongs to another account. */
  open(accountId: string, stored: Sealed): Promise<string | undefined>
}

const VERSION = 'v1'
const ENTRY = /^([\w-]{1,40}):([\w+/-]{43})=?$/

function misconfigured(problem: string): ApiError {
  const advice = 'Make a key with `reviewops credentials new-key`.'
  return new ApiError('CREDENTIAL_KEYS_INVALID', `REVIEWOPS_CREDENTIAL_KEYS ${problem}. ${advice}`)
}

async function importKeys(setting: string): Promise<Map<string, CryptoKey>> {
  const keys = new Map<string, CryptoKey>()
  for (const [index, entry] of setting.split(',').entries()) {
    const [, id, secret] = ENTRY.exec(entry.trim()) ?? []
    // The entry itself is never quoted: it may be a key.
    if (!id || !secret)
      throw misconfigured(`has an entry, number ${index + 1}, that is not id:<32 bytes in base64>`)
    if (keys.has(id)) throw misconfigured(`has the id "${id}" twice`)
    const bytes = Buffer.from(secret, 'base64')
    keys.set(id, await crypto.subtle.importKey('raw', bytes, 'AES-GCM', false, ['encrypt', 'decrypt']))
  }
  return keys
}

/** The account's id is authenticated too, so that a row copied to another account does not open. */
function cipher(accountId: string, iv: BufferSource): AesGcmParams {
  const additionalData = new TextEncoder().encode(`${VERSION}.${accountId.toLowerCase()}`)
  return { name: 'AES-GCM', iv, additionalData }
}

/** The keys in `setting`, which is `id:base64` entries with commas between them. */
export async function readKeyring(setting: string | undefined): Promise<Keyring> {
  if (!setting) throw misconfigured('is not set')
  const keys = await importKeys(setting)
  const keyIds = [...keys.keys()] as Keyring['keyIds']
  return {
    keyIds,
    async seal(accountId, text) {
      const [keyId] = keyIds
      const nonce = crypto.getRandomValues(Buffer.alloc(12))
      const key = keys.get(keyId) as CryptoKey
      const encrypted = await crypto.subtle.encrypt(cipher(accountId, nonce), key, Buffer.from(text))
      const parts = [VERSION, nonce.toString('base64url'), Buffer.from(encrypted).toString('base64url')]
      return { keyId, sealed: parts.join('.') }
    },
    async open(accountId, { keyId, sealed }) {
      const key = keys.get(keyId)
      const [version, nonce, encrypted] = sealed.split('.')
      if (!key || version !== VERSION || !nonce || !encrypted) return undefined
      const parameters = cipher(accountId, Buffer.from(nonce, 'base64url'))
      return crypto.subtle.decrypt(parameters, key, Buffer.from(encrypted, 'base64url')).then(
        (bytes) => Buffer.from(bytes).toString(),
        () => undefined,
      )
    },
  }
}
