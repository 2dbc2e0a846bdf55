import assert from 'node:assert/strict'
import { test } from 'node:test'
import { filesClient } from './files.ts'
import { routeCall } from './route.ts'

const JPEG = Buffer.from('\xff\xd8\xff\xe0', 'latin1')
const invoke = async () => ({ path: 'a/b', url: 'http://127.0.0.1:1/signed' })
const files = filesClient(routeCall(invoke))

test("an image's type comes from its bytes, not from what the file claims", async (t) => {
  const put = t.mock.method(globalThis, 'fetch', async () => Response.json({}))
  await files.uploadPhoto('review', new Blob([JPEG], { type: 'image/png' }))
  await files.uploadPhoto('review', Buffer.from('RIFF\0\0\0\0WEBPVP8 '))
  await assert.rejects(files.uploadPhoto('review', Buffer.from('RIFF\0\0\0\0WAVE')), { status: 415 })
  const sentAs = put.mock.calls.map((call) => call.arguments[1].headers['content-type'])
  assert.deepEqual(sentAs, ['image/jpeg', 'image/webp'])
})

test('an upload that Storage never answers, or refuses with no JSON, says so', async (t) => {
  const put = t.mock.method(globalThis, 'fetch', () => Promise.reject(new Error('socket hang up')))
  await assert.rejects(files.uploadScreenshot('account', JPEG), {
    code: 'UNREACHABLE',
    message: 'No reply from Storage: socket hang up',
  })
  put.mock.mockImplementation(async () => new Response('<html>', { status: 502, statusText: 'Bad Gateway' }))
  await assert.rejects(files.uploadScreenshot('account', JPEG), {
    status: 502,
    message: 'Storage refused the file: Bad Gateway',
  })
})
