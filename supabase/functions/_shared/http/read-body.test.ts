import assert from 'node:assert/strict'
import { test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { readBody } from './read-body.ts'

function streamed(headers) {
  const source = { chunks: 0 }
  const body = new ReadableStream({
    pull(controller) {
      controller.enqueue(new Uint8Array(1000))
      if (++source.chunks === 10_000) controller.close()
    },
  })
  return {
    source,
    request: new Request('http://localhost', { method: 'POST', body, headers, duplex: 'half' }),
  }
}

test('stops reading a body of unknown length at the limit', async () => {
  const { source, request } = streamed()
  await assert.rejects(readBody(request, 5000), { status: 413 })
  assert.ok(source.chunks < 10)
})

test('reads none of a body that declares too great a length', async () => {
  const { request } = streamed({ 'content-length': '5001' })
  await assert.rejects(readBody(request, 5000), { status: 413 })
  assert.equal(request.bodyUsed, false)
})

test('stops inflating at the limit, before it meets the damage at the end', async () => {
  const body = gzipSync(Buffer.alloc(60e6)).subarray(0, -100)
  await assert.rejects(readBody(new Request('http://localhost', { method: 'POST', body })), { status: 413 })
})
