import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { FROM_SOURCE } from '../../scripts/python/environments.ts'
import { sql } from '../support/stack.ts'

/** Starts Python on the package's source. `input` goes to its stdin as JSON, and `ended` never rejects. */
export function startPython(python, args, { env = {}, input = null, cwd = import.meta.dirname } = {}) {
  const variables = { ...process.env, ...FROM_SOURCE, PYTHONDONTWRITEBYTECODE: '', no_proxy: '', ...env }
  // Nothing may leave loopback by way of the machine's own proxy.
  const own = Object.entries(variables).filter(([name]) => name in env || !/_proxy$/i.test(name))
  const child = spawn(python, args, { env: Object.fromEntries(own), cwd })
  child.stdin.on('error', () => {}).end(JSON.stringify(input))
  let stdout = ''
  child.stdout.setEncoding('utf8').on('data', (chunk) => {
    stdout += chunk
  })
  const ended = Promise.all([once(child, 'close'), text(child.stderr)]).then(([[code, signal], stderr]) => ({
    code,
    signal,
    stdout,
    stderr,
  }))
  return { child, ended }
}

/** The JSON on the last line that a program prints. It must succeed. */
export async function runPython(python, args, options) {
  const { code, stdout, stderr } = await startPython(python, args, options).ended
  assert.equal(code, 0, stderr)
  return JSON.parse(stdout.trim().split('\n').at(-1) || 'null')
}

/** Arguments that run `code` with the names of prelude.py, against the ingest at `url`. */
export function program(url, code) {
  return ['-W', 'error', '-c', `from prelude import *\n${code}`, url]
}

export function storedRows(organizationId) {
  return sql('select * from public.operation_logs where organization_id = $1 order by created_at', [
    organizationId,
  ])
}
