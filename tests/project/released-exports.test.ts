// The lists were recorded from the first release. A name may be added to the package, but none taken away.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { test } from 'node:test'
import * as built from '../../dist/index.js'
import { BIN, ROOT } from '../../scripts/stack/project.ts'

const EXPORTS = 'ReviewOpsError classifyError createLogger createReviewOps'.split(' ')

const TYPES = `Account AccountDetails Alert Database Diagnosis Drop ErrorType Finding Log LogEntry Logger
  LoggerError LoggerOptions LoggerStats Organization Page ReplyLease ReplyOutcome Review ReviewInput
  ReviewOps ReviewOpsEvent Session Shop TrackedOperation`.split(/\s+/)

const METHODS = {
  logger: 'log track flush close stats',
  ops: 'lookups',
  'ops.accounts': 'create get list',
  'ops.logs': 'list',
  'ops.reports': 'overview operations proxies errors messages sessions why',
  'ops.organizations': 'create list rename delete',
  'ops.members': 'list setRole remove',
  'ops.invitations': 'create list revoke accept',
  'ops.me': 'get delete',
  'ops.staff': 'list add remove',
  'ops.keys': 'create list get setLimits revoke',
  'ops.credentials': 'set delete get keys rotate',
  'ops.files': 'uploadScreenshot screenshot uploadPhoto photos',
  'ops.reviews': 'ingest list get',
  'ops.shops': 'list get',
  'ops.replies': 'write withdraw claim renew report',
  'ops.exports': 'reviews logs',
  'ops.alerts': 'list subscribe',
  'ops.webhooks': 'list add remove',
}

const methods = Object.entries(METHODS).flatMap(([owner, names]) =>
  names.split(' ').map((name) => `${owner}.${name}`),
)

test('the built package has every released export and method', async () => {
  const logger = built.createLogger({ url: 'http://127.0.0.1:1', key: 'unused' })
  const scope = { ...built, logger, ops: built.createReviewOps({}) }
  const valueAt = (path) => path.split('.').reduce((owner, name) => owner?.[name], scope)
  const missing = [...EXPORTS, ...methods].filter((path) => typeof valueAt(path) !== 'function')
  await logger.close()
  assert.deepEqual(missing, [])
})

test('its declarations have them too, and every released type', (t) => {
  const cwd = mkdtempSync(join(tmpdir(), 'reviewops-exports-'))
  t.after(() => rmSync(cwd, { recursive: true }))
  const declarations = JSON.stringify(join(ROOT, 'dist/types/src/index.js'))
  const program = `import type { ${[...EXPORTS, ...TYPES]} } from ${declarations}
    declare const logger: Logger, ops: ReviewOps
    export const methods: Function[] = [${methods}]`
  writeFileSync(join(cwd, 'program.mts'), program)
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext']
  const { status, stdout } = spawnSync(join(BIN, 'tsc'), [...flags, 'program.mts'], { cwd, encoding: 'utf8' })
  assert.deepEqual({ status, stdout }, { status: 0, stdout: '' })
})
