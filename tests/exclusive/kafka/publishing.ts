import assert from 'node:assert/strict'
import { test } from 'node:test'
import pg from 'pg'
import { readTopic } from '../../../scripts/kafka/kcat.ts'
import { runWorker, startWorker } from '../../../scripts/kafka/worker-process.ts'
import { localSetting } from '../../../scripts/stack/project.ts'
import { kafkaFindings } from '../../../src/cli/doctor/kafka.ts'
import { reviewops } from '../../support/cli.ts'
import { eventually } from '../../support/eventually.ts'
import { sql } from '../../support/stack.ts'
import { ago, createTenant, ingest, request } from '../../support/tenant.ts'

export function publishing(given) {
  const args = (topic) => ['publish', '--brokers', given.brokers, '--topic', topic, '--create']
  const publish = (topic) => runWorker(given.stack, args(topic))
  const recordsOf = async (topic, { accountId }) =>
    (await readTopic(given.brokers, topic)).filter(({ key }) => key === accountId)
  const resourcesOf = async (...all) =>
    (await recordsOf(...all)).map(({ payload }) => JSON.parse(payload).resourceId)

  test('the first run starts from the stored rows, as the API gives them, keyed by account', async () => {
    const tenant = await createTenant()
    await ingest([
      tenant.entry({
        requestPayload: { snake_key: 'line\nbreak', token: 'secret-value' },
        tags: { my_job: 'x' },
      }),
      tenant.entry({
        status: 'FAILED',
        errorMessage: '시간 초과',
        emptyFields: ['text'],
        createdAt: ago(86_400_000),
      }),
    ])
    const [{ count }] = await sql('select count(*)::integer from operation_logs')
    assert.deepEqual(await publish('out'), { published: count })
    const records = await recordsOf('out', tenant)
    const { items } = await tenant.ops.logs.list({ accountId: tenant.accountId })
    assert.deepEqual(
      records.map(({ payload }) => JSON.parse(payload)),
      items.toReversed(),
    )
    assert.doesNotMatch(records[1].payload, /secret-value/)
    assert.equal(records[0].partition, records[1].partition)
    assert.deepEqual(await publish('out'), { published: 0 })
  })

  test('a batch that commits after a later one has been published is not skipped', async (t) => {
    const tenant = await createTenant()
    await ingest([tenant.entry({ resourceId: 'slow' })])
    await sql('delete from private.shipping_outbox where true')
    // Its place in the outbox is taken first, and committed last.
    const slow = new pg.Client(given.stack.dbUrl)
    await slow.connect()
    t.after(() => slow.end())
    await slow.query('begin')
    await slow.query(
      `insert into private.shipping_outbox (period, size, times, ids, reader)
       select tstzrange(created_at, created_at, '[]'), 1, array[created_at], array[id], 'kafka:out'
       from operation_logs where account_id = $1`,
      [tenant.accountId],
    )
    const { child, ended } = startWorker(given.stack, args('out'))
    t.after(() => child.kill('SIGKILL'))
    await ingest([tenant.entry({ resourceId: 'quick' })])
    await eventually(async () => assert.deepEqual(await resourcesOf('out', tenant), ['quick']))
    await slow.query('commit')
    await eventually(async () => assert.deepEqual(await resourcesOf('out', tenant), ['quick', 'slow']))
    child.kill('SIGTERM')
    assert.equal((await ended).code, 0)
  })

  test('status, doctor and the metrics show the lag, and off leaves no backlog', async () => {
    const tenant = await createTenant()
    await ingest([tenant.entry(), tenant.entry()])
    await sql("update private.shipping_outbox set queued_at = now() - interval '1 hour' where true")
    assert.match((await reviewops(['kafka', 'status'])).stdout, /out +2 +3,6\d\d s/)
    const [finding] = await kafkaFindings({ query: async (text) => ({ rows: await sql(text) }) })
    assert.deepEqual([finding.rule, finding.level], ['kafka_lag', 'warning'])
    const headers = { authorization: `Bearer ${localSetting('METRICS_TOKEN')}` }
    const metrics = await (await request('metrics', { headers })).text()
    assert.match(metrics, /^reviewops_kafka_lag_seconds\{topic="out"\} 36\d\d$/m)
    assert.match(metrics, /^reviewops_kafka_queued_rows\{topic="out"\} 2$/m)

    assert.match(
      (await reviewops(['kafka', 'off', '--topic', 'other'])).stderr,
      /Nothing is published to other/,
    )
    assert.equal((await reviewops(['kafka', 'off'])).code, 0)
    await ingest([tenant.entry()])
    assert.deepEqual(await sql('select from private.shipping_outbox'), [])
  })
}
