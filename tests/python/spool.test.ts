import assert from 'node:assert/strict'
import { appendFileSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { findPython } from '../../scripts/python/environments.ts'
import { createLogger } from '../../src/index.ts'
import { ownerState } from '../../src/logger/spool/owner.ts'
import { closedPort } from '../logger/failing-site.ts'
import { startFakeIngest } from '../logger/fake-ingest.ts'
import { reviewops } from '../support/cli.ts'
import { filesIn, folderWith } from '../support/folder.ts'
import { testStack } from '../support/stack.ts'
import { createTenant } from '../support/tenant.ts'
import { program, runPython, startPython, storedRows } from './python.ts'

const python = await findPython('oldest')
const skip = !python
const down = `http://127.0.0.1:${await closedPort()}`
const HOUR_BEHIND = 'real = time.time_ns\ntime.time_ns = lambda: real() - 3600 * 10**9\n'

async function realIngest() {
  const [{ url, secretKey }, { organizationId }] = [await testStack(), await createTenant()]
  return {
    url,
    env: { KEY: secretKey, ORGANIZATION_ID: organizationId },
    rows: () => storedRows(organizationId),
  }
}

test('entries outlive kill -9, and `reviewops spool` delivers them', { skip }, async (t) => {
  const [dir, { env, rows }] = [folderWith(t), await realIngest()]
  const code = `logger = new_logger(spool_dir="${dir}", batch_size=40)
log(logger, 100, error_message="리뷰 password=hush")
os.kill(os.getpid(), 9)`
  assert.equal((await startPython(python, program(down, code), { env }).ended).signal, 'SIGKILL')
  const files = filesIn(dir)
  assert.doesNotMatch(Object.values(files).join(), new RegExp(`hush|${env.KEY}`))
  for (const name of Object.keys(files)) {
    assert.equal(statSync(join(dir, name)).mode & 0o777, 0o600)
    assert.equal(ownerState(name.split('.')[1]), 'gone')
  }
  const { code: status, stderr } = await reviewops(['spool', 'drain', dir])
  assert.equal(status, 0, stderr)
  const stored = (await rows()).map((row) => [Number(row.resource_id), row.error_message])
  assert.deepEqual(
    stored,
    Array.from({ length: 100 }, (_, number) => [number, '리뷰 password=[REDACTED]']),
  )
})

test("Python delivers Node's spool, and sets aside what is torn or rejected", { skip }, async (t) => {
  const [dir, { url, env, rows }] = [folderWith(t), await realIngest()]
  const options = { key: env.KEY, organizationId: env.ORGANIZATION_ID, spoolDir: dir, onError() {} }
  const node = createLogger({ url: down, ...options })
  for (const operationType of ['GET_REVIEWS', 'NO_SUCH_THING', 'CHECK_LOGIN']) {
    node.log({ platform: 'platform-a', operationType, status: 'SUCCESS' })
  }
  const drain = program(
    url,
    `logger = new_logger(spool_dir="${dir}")\nlogger.close()\nreport(logger.stats())`,
  )
  assert.equal((await runPython(python, drain, { env })).recovered, 0, 'its owner still runs')
  await node.close({ timeoutMs: 1 })
  appendFileSync(join(dir, readdirSync(dir)[0]), '\x1e0badc0de {"torn')

  const { recovered, delivered, rejected, damaged } = await runPython(python, drain, { env })
  assert.deepEqual([recovered, delivered, rejected, damaged, (await rows()).length], [3, 2, 1, 1, 2])
  assert.deepEqual(readdirSync(dir).sort(), ['damaged', 'rejected'])
  assert.match((await reviewops(['spool', 'rejected', dir])).stdout, /NO_SUCH_THING/)
})

test("a wrong clock's entries get the server's time, and a resend by Node counts once", {
  skip,
}, async (t) => {
  const [dir, { url, env, rows }] = [folderWith(t), await realIngest()]
  const code = `${HOUR_BEHIND}import glob, pathlib
logger = new_logger(spool_dir="${dir}", flush_interval=3600)
for _ in range(2):
    log(logger, 3)
    copies = {path: pathlib.Path(path).read_bytes() for path in glob.glob("${dir}/*.spool")}
    logger.flush()
    for path, content in copies.items(): pathlib.Path(path).write_bytes(content)
report(logger.stats().clock_offset_ms)`
  assert.ok(Math.abs((await runPython(python, program(url, code), { env })) - 3_600_000) < 20_000)
  const node = createLogger({ url, key: env.KEY, spoolDir: dir })
  await node.close()
  const stored = await rows()
  assert.deepEqual([stored.length, node.stats().duplicates], [6, 6])
  assert.ok(stored.every((row) => Math.abs(row.created_at - Date.now()) < 300_000))
})

test('a full or unusable spool loses nothing', { skip }, async (t) => {
  const dir = folderWith(t, { file: '' })
  for (const [options, expected] of [
    [`spool_dir="${dir}/small", max_spool_bytes=2000`, 'spool_full'],
    [`spool_dir="${dir}/file/below"`, 'spool_failed'],
  ]) {
    const ingest = await startFakeIngest(t)
    const code = `errors = []
logger = new_logger(${options}, on_error=errors.append)
log(logger, 50)
report([logger.close(), errors[0].code])`
    assert.deepEqual(await runPython(python, program(ingest.url, code)), [true, expected])
    assert.equal(ingest.stored.size, 50)
  }
})
