import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runKafkaFaults } from '../../../scripts/bench/faults/kafka-run.ts'

export function faults(given) {
  test('each entry is stored once and published, though every part is killed', async () => {
    const result = await runKafkaFaults(given.stack, { entries: 4000, rounds: 1, brokerDir: given.brokerDir })
    assert.partialDeepStrictEqual(result, {
      rows: 4000,
      lost: 0,
      storedTwice: 0,
      notPublished: 0,
      deadLetters: 0,
      differFromRecount: { profiles: 0, rollups: 0 },
      kills: { consumer: 1, publisher: 1, postgres: 1, broker: 1 },
    })
  })
}
