import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { gunzipSync } from 'node:zlib'
import { listen, stop } from './failing-site.ts'

/**
 * Stands in for ingest where a test must script its replies. `answer` may reply by itself and return true;
 * otherwise the batch is stored, and entries with the operation BAD are rejected.
 */
export async function startFakeIngest(t, answer = () => false) {
  const ingest = { requests: [], stored: new Map(), answer, url: '' }
  const server = createServer(async (request, response) => {
    const raw = await buffer(request).catch(() => undefined)
    if (!raw) return
    const body = String(request.headers['content-encoding'] === 'gzip' ? gunzipSync(raw) : raw)
    const entries = body
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line))
    const seen = { entries, body, path: request.url, headers: request.headers, at: performance.now() }
    ingest.requests.push(seen)
    if (await ingest.answer(response, seen, ingest.requests.length)) return

    const reply = { accepted: 0, duplicates: 0, rejected: [] }
    for (const [index, entry] of entries.entries()) {
      if (entry.operationType === 'BAD') reply.rejected.push({ index, code: 'UNKNOWN', message: 'no BAD' })
      else if (ingest.stored.has(entry.id)) reply.duplicates++
      else {
        ingest.stored.set(entry.id, entry)
        reply.accepted++
      }
    }
    response.end(JSON.stringify(reply))
  })
  ingest.url = `http://127.0.0.1:${await listen(server)}`
  t.after(() => stop(server))
  return ingest
}

export function refuse(response, status, headers = {}) {
  return response
    .writeHead(status, headers)
    .end(JSON.stringify({ error: { code: 'NO', message: 'refused' } }))
}
