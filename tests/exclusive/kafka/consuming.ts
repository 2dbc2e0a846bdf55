import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { promisify } from 'node:util'
import { kcat, produce, readTopic } from '../../../scripts/kafka/kcat.ts'
import { runWorker, startWorker } from '../../../scripts/kafka/worker-process.ts'
import { eventually } from '../../support/eventually.ts'
import { sql } from '../../support/stack.ts'
import { ago, createTenant } from '../../support/tenant.ts'

const logsOf = ({ organizationId }) =>
  sql('select * from operation_logs where organization_id = $1 order by resource_id', [organizationId])
const header = (record, name) => record.headers[record.headers.indexOf(name) + 1]

export function consuming(given) {
  const args = (topic, ...more) => ['consume', '--brokers', given.brokers, '--topic', topic, ...more]
  const consume = (...all) => runWorker(given.stack, args(...all))

  test('a record with no id or time gets both from its place, so a redelivery counts once', async () => {
    const tenant = await createTenant()
    const own = { id: randomUUID(), createdAt: ago(3_600_000) }
    await produce(given.brokers, 'places', [
      tenant.entry({ resourceId: 'a', requestPayload: { id: null, createdAt: 'inner' } }),
      tenant.entry({ resourceId: 'b', id: null, createdAt: null }),
      tenant.entry({ resourceId: 'c', ...own }),
      tenant.entry({ resourceId: 'd', id: own.id }),
      ...Array(2).fill(tenant.entry({ resourceId: 'twins' })),
    ])
    assert.deepEqual(await consume('places'), { stored: 6, duplicates: 0, deadLetters: 0 })
    assert.deepEqual(await consume('places'), { stored: 0, duplicates: 0, deadLetters: 0 })
    assert.deepEqual(await consume('places', '--group', 'again'), {
      stored: 0,
      duplicates: 6,
      deadLetters: 0,
    })

    const [a, , c] = await logsOf(tenant)
    const record = (await readTopic(given.brokers, 'places')).find(({ payload }) => payload.includes('inner'))
    assert.equal(a.created_at.getTime(), record.ts)
    assert.deepEqual({ id: c.id, createdAt: c.created_at.toISOString() }, own)
  })

  test('a bad record goes to the dead-letter topic with its cause, and stops nothing', async () => {
    const tenant = await createTenant()
    const json = (fields) => JSON.stringify(tenant.entry(fields))
    const bad = {
      'not json': /not one JSON object/,
      ' ': /not one JSON object/,
      [`[${json()}]`]: /not one JSON object/,
      '{"status": }': /not JSON/,
      '{ }': /operationType/,
      [`${json()}\n${json()}`]: /not JSON/,
      [json({ status: 'MAYBE' })]: /status/,
      [json({ accountId: randomUUID() })]: /account/i,
      [json({ resourceId: 0 }).replace(':0}', ':1234567890123456789}')]: /resourceId/,
    }
    const good = [
      JSON.stringify(tenant.entry({ resourceId: 'pretty 리뷰' }), null, 2).replaceAll('\n', '\r\n'),
      `\ufeff${json({ resourceId: 'with a mark' })}\n`,
      json({ resourceId: 'python', executionTimeMs: 0, id: null }).replace('Ms":0', 'Ms":NaN'),
      JSON.stringify({
        platform: 'platform-b',
        operationType: 'GET_REVIEWS',
        status: 'SUCCESS',
        resourceId: 'named',
      }),
    ]
    const values = Object.keys(bad).flatMap((value, i) => [value, ...good.slice(i, i + 1)])
    await kcat(given.brokers, ['-P', '-t', 'untidy', '-D', '|', '-p', '0'], `${values.join('|')}|`)
    await kcat(given.brokers, ['-P', '-t', 'untidy', '-K', ':', '-Z'], 'tombstone:\n')

    const flags = ['--organization', tenant.organizationId]
    assert.deepEqual(await consume('untidy', ...flags), { stored: 4, duplicates: 0, deadLetters: 10 })
    const stored = (await logsOf(tenant)).map((row) => row.resource_id)
    assert.deepEqual(stored, ['named', 'pretty 리뷰', 'python', 'with a mark'])
    const letters = await readTopic(given.brokers, 'untidy.dead-letter')
    for (const [value, cause] of Object.entries(bad)) {
      const letter = letters.find(({ payload }) => payload === value)
      assert.match(header(letter, 'reviewops-error'), cause, value)
      assert.equal(header(letter, 'reviewops-source'), `untidy/0/${values.indexOf(value)}`)
    }
    assert.ok(letters.some(({ key }) => key === 'tombstone'))
    assert.equal((await consume('untidy', '--group', 'again', ...flags)).duplicates, 4)
  })

  test('compressed and transactional records are read, and large ones stay under the limit of a request', async () => {
    const tenant = await createTenant()
    const large = Array(12).fill(tenant.entry({ errorMessage: 'long '.repeat(100_000) }))
    await produce(given.brokers, 'shapes', large)
    for (const codec of ['gzip', 'snappy', 'lz4', 'zstd']) {
      await produce(given.brokers, 'shapes', Array(100).fill(tenant.entry()), ['-z', codec])
    }
    await produce(given.brokers, 'shapes', [tenant.entry()], ['-X', 'transactional.id=one'])
    assert.deepEqual(await consume('shapes'), { stored: 413, duplicates: 0, deadLetters: 0 })
  })

  test('nothing is committed until ingest has answered', async () => {
    const tenant = await createTenant()
    await produce(given.brokers, 'refused', [tenant.entry()])
    const wrongKey = { SUPABASE_SECRET_KEY: 'sb_secret_wrong' }
    await assert.rejects(runWorker(given.stack, args('refused'), wrongKey), /the key was refused/)
    assert.equal((await consume('refused')).stored, 1)
  })

  test('two consumers share the work, and each stops cleanly on a signal', async (t) => {
    const tenant = await createTenant()
    const workers = [0, 1].map(() => startWorker(given.stack, args('shared', '--create', '--json')))
    t.after(() => workers.map(({ child }) => child.kill('SIGKILL')))
    const { Admin } = await import('@platformatic/kafka')
    const admin = new Admin({ clientId: 'test', bootstrapBrokers: [given.brokers] })
    await eventually(async () => {
      const group = (await admin.describeGroups({ groups: ['reviewops.shared'] })).get('reviewops.shared')
      assert.deepEqual([group.state.toUpperCase(), group.members.size], ['STABLE', 2])
    }).finally(() => admin.close())

    for (const partition of '0123')
      await produce(given.brokers, 'shared', Array(50).fill(tenant.entry()), ['-p', partition])
    await eventually(async () => assert.equal((await logsOf(tenant)).length, 200))
    workers[0].child.kill('SIGINT')
    workers[1].child.kill('SIGTERM')
    for (const { code, stdout } of await Promise.all(workers.map(({ ended }) => ended))) {
      assert.deepEqual([code, JSON.parse(stdout).stored], [0, 100])
    }
  })

  test('the logger produces in place of posting, redacts first, and lets its process end', async () => {
    const tenant = await createTenant()
    const scraper = `
      import { createLogger } from 'reviewops'
      import { kafkaTopic } from 'reviewops/kafka'
      const destination = kafkaTopic({ brokers: '${given.brokers}', topic: 'logged' })
      const logger = createLogger({ destination, organizationId: '${tenant.organizationId}' })
      for (let n = 0; n < 7000; n++) {
        logger.log({ platform: 'platform-a', operationType: 'GET_REVIEWS', status: 'SUCCESS', requestPayload: { password: 'hunter2' } })
      }`
    await consume('logged', '--create')
    await promisify(execFile)(process.execPath, ['--input-type=module', '-e', scraper], {
      cwd: import.meta.dirname,
    })
    const records = await readTopic(given.brokers, 'logged')
    assert.equal(records.length, 7000)
    assert.doesNotMatch(records[0].payload, /hunter2/)
    assert.deepEqual(await consume('logged'), { stored: 7000, duplicates: 0, deadLetters: 0 })
  })
}
