import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { createLogger } from '../../src/logger/index.ts'

export const KEY = 'sb_secret_for_tests'
export const ENTRY = {
  accountId: '7c9e6679-7425-40de-944b-e07fc1f90ae7',
  operationType: 'GET_REVIEWS',
  status: 'SUCCESS',
}

/** A logger that sends only when full or flushed, and records what it reports. */
export function testLogger(t, options) {
  const errors = []
  const drops = []
  const logger = createLogger({
    key: KEY,
    flushIntervalMs: 3_600_000,
    onError: (error) => errors.push(error),
    onDrop: (drop) => drops.push(drop),
    ...options,
  })
  t.after(async () => {
    await logger.close({ timeoutMs: 1 })
    assert.equal(logger.stats().pending, 0, 'every entry is accounted for')
  })
  const logMany = (count, fields) => {
    for (let n = 0; n < count; n++) logger.log({ ...ENTRY, resourceId: n, ...fields })
  }
  return { logger, errors, drops, logMany }
}

export function scratchDir(t) {
  const dir = mkdtempSync(join(tmpdir(), 'reviewops-logger-'))
  t.after(() => rmSync(dir, { recursive: true, force: true }))
  return dir
}

export async function until(condition) {
  for (const deadline = Date.now() + 30_000; !condition(); await sleep(5)) {
    assert.ok(Date.now() < deadline, `never true: ${condition}`)
  }
}

export async function run(command, args, env) {
  const child = spawn(command, args, { env: { ...process.env, ...env }, timeout: 60_000 })
  const [stdout, stderr, [code, signal]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ])
  return { stdout, stderr, code, signal }
}

/** The source of a program in which `logger` and `entry` are ready. */
export function scraper(options, body) {
  return `import { createLogger } from '${new URL('../../src/logger/index.ts', import.meta.url)}'
    const logger = createLogger(${JSON.stringify({ key: KEY, flushIntervalMs: 3_600_000, ...options })})
    const entry = ${JSON.stringify(ENTRY)}
    ${body}`
}

export function runScraper(options, body) {
  return run(process.execPath, ['--input-type=module', '-e', scraper(options, body)])
}
