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

test('a body is read whole into used memory, whatever its kind of stream and its stated length', async () => {
  const sent = Buffer.from(Array.from({ length: 400_000 }, (_, at) => at % 251))
  const allocate = (size) => new Uint8Array(size + 99).fill(255)
  for (const type of [undefined, 'bytes']) {
    for (const stated of [0, 40_000, sent.length, 900_000]) {
      let at = 0
      const pull = (controller) => {
        controller.enqueue(new Uint8Array(sent.subarray(at, at + 7001)))
        at += 7001
        if (at >= sent.length) controller.close()
      }
      const init = { method: 'POST', duplex: 'half', headers: { 'content-length': `${stated}` } }
      const request = new Request('http://localhost', { ...init, body: new ReadableStream({ type, pull }) })
      assert.ok(sent.equals(await readBody(request, undefined, { allocate })), `${type} ${stated}`)
    }
  }
})
