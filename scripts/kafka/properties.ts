import { join } from 'node:path'
import { HOST } from '../stack/ports.ts'

/** Who may log in on the port with TLS and SASL. */
export const LOGIN = { username: 'local', password: 'local-only' }

const SECURE = 'listener.name.sasl_ssl'
const MODULES = 'org.apache.kafka.common.security'

export function keyStoreFile(dir: string): string {
  return join(dir, 'tls', 'broker.pem')
}

/** One node that is broker and controller: plain on `port`, and with TLS and SASL on the next. */
export function brokerProperties(dir: string, port: number): string {
  const clients = `PLAINTEXT://${HOST}:${port},SASL_SSL://${HOST}:${port + 1}`
  const properties = {
    'process.roles': 'broker,controller',
    'node.id': 1,
    'log.dirs': join(dir, 'data'),
    listeners: `${clients},CONTROLLER://${HOST}:${port + 2}`,
    'advertised.listeners': clients,
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT',
    'controller.listener.names': 'CONTROLLER',
    'controller.quorum.voters': `1@${HOST}:${port + 2}`,
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': keyStoreFile(dir),
    'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-512',
    [`${SECURE}.plain.sasl.jaas.config`]: `${MODULES}.plain.PlainLoginModule required user_${LOGIN.username}="${LOGIN.password}";`,
    [`${SECURE}.scram-sha-512.sasl.jaas.config`]: `${MODULES}.scram.ScramLoginModule required;`,
    'num.partitions': 4,
    'offsets.topic.num.partitions': 1,
    'offsets.topic.replication.factor': 1,
    'transaction.state.log.num.partitions': 1,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.min.isr': 1,
    'group.initial.rebalance.delay.ms': 0,
    // A broker that was killed cannot come back until its old session has run out.
    'broker.session.timeout.ms': 6000,
    'broker.heartbeat.interval.ms': 500,
  }
  // The file is read as Latin-1, with escapes.
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return Object.entries(properties)
    .map(([name, value]) => `${name}=${String(value).replace(/[^ -[\]-~]/g, escaped)}\n`)
    .join('')
}
