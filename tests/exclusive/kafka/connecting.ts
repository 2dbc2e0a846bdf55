import assert from 'node:assert/strict'
import { test } from 'node:test'
import { produce } from '../../../scripts/kafka/kcat.ts'
import { runWorker } from '../../../scripts/kafka/worker-process.ts'
import { findFreeBlock } from '../../../scripts/stack/ports.ts'
import { sql } from '../../support/stack.ts'
import { createTenant } from '../../support/tenant.ts'

export function connecting(given) {
  const secure = (changes) => ({
    KAFKA_BROKERS: given.secure.brokers,
    KAFKA_TLS_CA: given.secure.ca,
    KAFKA_SASL_MECHANISM: 'scram-sha-512',
    KAFKA_SASL_USERNAME: given.secure.username,
    KAFKA_SASL_PASSWORD: given.secure.password,
    ...changes,
  })

  test('both work through TLS and SASL', async () => {
    await produce(given.brokers, 'secure-in', [(await createTenant()).entry()])
    assert.equal((await runWorker(given.stack, ['consume', '--topic', 'secure-in'], secure())).stored, 1)
    const plain = secure({ KAFKA_SASL_MECHANISM: 'PLAIN' })
    const { published } = await runWorker(
      given.stack,
      ['publish', '--topic', 'secure-out', '--create'],
      plain,
    )
    assert.deepEqual([{ published }], await sql('select count(*)::integer as published from operation_logs'))
    await sql("select set_published_topic('secure-out', null)")
  })

  test('a missing broker or topic, and a wrong setting, are named', async () => {
    const nobody = { KAFKA_BROKERS: `127.0.0.1:${await findFreeBlock()}` }
    const cases = [
      ['consume', nobody, /No Kafka broker answers at 127\.0\.0\.1/],
      ['publish', nobody, /No Kafka broker answers at 127\.0\.0\.1/],
      ['consume', { KAFKA_BROKERS: given.brokers }, /has no topic absent/],
      ['publish', { KAFKA_BROKERS: given.brokers }, /has no topic absent/],
      [
        'consume',
        secure({ KAFKA_SASL_PASSWORD: 'wrong' }),
        /refused the SASL mechanism, user name or password/,
      ],
      ['consume', secure({ KAFKA_TLS_CA: '', KAFKA_TLS: 'true' }), /is not trusted/],
      ['consume', { KAFKA_BROKERS: given.secure.brokers }, /check the TLS and SASL settings/],
      ['consume', secure({ KAFKA_SASL_USERNAME: '' }), /KAFKA_SASL_USERNAME is missing/],
      ['consume', { KAFKA_BROKERS: 'kafka://user:pass@localhost' }, /must be host:port/],
    ]
    await Promise.all(
      cases.map(([command, env, cause]) =>
        assert.rejects(runWorker(given.stack, [command, '--topic', 'absent'], env), cause),
      ),
    )
    assert.deepEqual(await sql('select from private.published_topics'), [])
  })
}
