import { createHmac } from 'node:crypto'

const KEY_ID = 'local'
const HEADER = encode({ alg: 'HS256', typ: 'JWT', kid: KEY_ID })

type Claims = Record<string, unknown>

function encode(value: object): string {
  return Buffer.from(JSON.stringify(value)).toString('base64url')
}

function signature(content: string, secret: string): string {
  return createHmac('sha256', secret).update(content).digest('base64url')
}

export function signToken(claims: Claims, secret: string): string {
  const content = `${HEADER}.${encode(claims)}`
  return `${content}.${signature(content, secret)}`
}

/** A signed-in user's token, good for an hour. */
export function accessToken(claims: Claims, secret: string): string {
  const iat = Math.floor(Date.now() / 1000)
  return signToken({ aud: 'authenticated', role: 'authenticated', iat, exp: iat + 3600, ...claims }, secret)
}

/** The claims of a token that this stack signed, expired or not. */
export function signedClaims(token: string, secret: string): Claims | undefined {
  const [header, payload, signed, ...rest] = token.split('.')
  if (!payload || rest.length > 0 || signed !== signature(`${header}.${payload}`, secret)) return undefined
  return JSON.parse(Buffer.from(payload, 'base64url').toString())
}

/** The value of SUPABASE_JWKS for the functions. */
export function keySet(secret: string): string {
  const key = { kty: 'oct', alg: 'HS256', kid: KEY_ID, k: Buffer.from(secret).toString('base64url') }
  return JSON.stringify({ keys: [key] })
}
