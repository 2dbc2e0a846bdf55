import assert from 'node:assert/strict'
import { test } from 'node:test'
import { SignJWT } from 'jose'
import { identify } from './authenticate.ts'

process.env.SUPABASE_URL = 'http://127.0.0.1:1'
process.env.SUPABASE_JWKS = '{"keys":[]}'

test('a token signed with the legacy JWT secret is refused with that cause', async () => {
  const token = await new SignJWT({ sub: 'a' }).setProtectedHeader({ alg: 'HS256' }).sign(new Uint8Array(32))
  const request = new Request('http://localhost', { headers: { authorization: `Bearer ${token}` } })
  await assert.rejects(identify(request, ['user', 'secret']), { status: 401, message: /legacy JWT secret/ })
})
