import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { build } from 'esbuild'
import workerd from 'workerd'
import { startFakeIngest } from './fake-ingest.ts'
import { ENTRY, KEY, scratchDir, until } from './loggers.ts'

/** One logger for every request. `/flush` has the documented line, and the others end in the middle of a send, or of judging a body. */
const worker = (url) => `
import { createLogger } from '../../src/logger/index.ts'
const errors = []
const logger = createLogger({ url: '${url}', key: '${KEY}', onError: (error) => errors.push(error.message) })
const flushes = []
export default {
  async fetch(request, env, ctx) {
    const route = new URL(request.url).pathname
    if (route === '/stats') return Response.json({ ...logger.stats(), errors, flushes })
    await logger.track(${JSON.stringify({ ...ENTRY, status: undefined })}, () => route === '/endless' && fetch('${url}/endless', { method: 'POST', body: '{}' }))
    const flushed = logger.flush().then((isComplete) => flushes.push(isComplete))
    if (route === '/flush') ctx.waitUntil(flushed)
    return new Response()
  },
}`

const config = (flags) => `
using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (modules = [(name = "worker.js", esModule = embed "worker.js")], ${flags})),
    (name = "internet", network = (allow = ["127.0.0.1/32"])),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
);`

async function serve(t, url, flags) {
  const dir = scratchDir(t)
  const stdin = { contents: worker(url), resolveDir: import.meta.dirname }
  await build({ stdin, bundle: true, format: 'esm', outfile: join(dir, 'worker.js') })
  writeFileSync(join(dir, 'config.capnp'), config(flags))
  const child = spawn(workerd.default, ['serve', 'config.capnp', '--control-fd=3'], {
    cwd: dir,
    stdio: ['ignore', 'ignore', 'inherit', 'pipe'],
  })
  t.after(() => child.kill('SIGKILL'))
  const [line] = await once(createInterface(child.stdio[3]), 'line')
  return async (route) => {
    const response = await fetch(`http://127.0.0.1:${JSON.parse(line).port}${route}`)
    assert.equal(response.status, 200)
    return route === '/stats' ? response.json() : response.text()
  }
}

const FLAGS = {
  'an old compatibility date': 'compatibilityDate = "2024-01-01"',
  "Node's modules": 'compatibilityDate = "2026-01-01", compatibilityFlags = ["nodejs_compat"]',
}

for (const [name, flags] of Object.entries(FLAGS)) {
  test(`with ${name}, overlapping requests store all their entries`, async (t) => {
    const ingest = await startFakeIngest(t, (_, __, n) => sleep((n % 4) * 30, false))
    const get = await serve(t, ingest.url, flags)
    await Promise.all(Array.from({ length: 40 }, (_, n) => sleep(n * 7).then(() => get('/flush'))))
    await until(() => ingest.stored.size === 40)
    let stats = await get('/stats')
    while (stats.flushes.length < 40) stats = await get('/stats')
    assert.deepEqual([stats.pending, stats.flushes], [0, Array(40).fill(true)])
  })

  test(`with ${name}, fetches that ended with their requests are told of and made again`, async (t) => {
    const ingest = await startFakeIngest(t, (response, { path }) => {
      if (path === '/endless') response.writeHead(200, { 'content-type': 'text/html' }).write('<html>')
      return true
    })
    const get = await serve(t, ingest.url, flags)
    for (let n = 0; n < 38; n++) await get('/forget')
    await get('/endless')
    ingest.answer = () => false
    await get('/flush')
    await until(() => ingest.stored.size === 40)
    assert.match((await get('/stats')).errors[0], /ctx\.waitUntil\(logger\.flush\(\)\)/)
  })
}
