import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, before, describe } from 'node:test'
import { startBroker, stopBroker } from '../../../scripts/kafka/broker.ts'
import { missingForKafka } from '../../../scripts/kafka/install.ts'
import { startStack } from '../../../scripts/stack/index.ts'
import { findTool } from '../../../scripts/test/system-tools.ts'
import { adoptStack } from '../../support/stack.ts'
import { connecting } from './connecting.ts'
import { consuming } from './consuming.ts'
import { faults } from './faults.ts'
import { publishing } from './publishing.ts'

const missing = missingForKafka()
if (missing) console.warn(`SKIPPING the tests that need it: ${missing}`)

// One broker serves all four parts, as it takes long to start. The stack is their own, since publishing takes every row.
describe('Kafka', { skip: Boolean(missing) || !findTool('kcat') }, () => {
  const given = {}
  before(async () => {
    given.dir = mkdtempSync(join(tmpdir(), 'reviewops-kafka-'))
    given.brokerDir = join(given.dir, 'kafka')
    const started = [startStack({ dir: join(given.dir, 'stack'), seed: false }), startBroker(given.brokerDir)]
    const [stack, broker] = await Promise.all(started)
    Object.assign(given, broker, { stack: adoptStack(stack) })
  })
  after(async () => {
    await Promise.all([given.stack?.stop(), stopBroker(given.brokerDir, 'SIGKILL')])
    rmSync(given.dir, { recursive: true, force: true })
  })

  describe('consume', () => consuming(given))
  describe('publish', () => publishing(given))
  describe('connecting', () => connecting(given))
  describe('faults', () => faults(given))
})
