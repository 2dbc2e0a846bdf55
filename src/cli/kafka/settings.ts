import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { type KafkaConnection, parseBrokers, SASL_MECHANISMS } from '../../kafka/connection.ts'
import { type Environment, projectFolder, requireSettings } from '../environment/environment.ts'

type Settings = Pick<Environment, 'variables' | 'source'>

export const SETTINGS_HELP = `
Settings, in the environment's file or, if it has none of them, in the shell:
  KAFKA_BROKERS                    in place of --brokers
  KAFKA_TLS=true                   TLS, trusting the system's roots
  KAFKA_TLS_CA                     TLS, trusting this root: a file, or PEM text
  KAFKA_TLS_CERT, KAFKA_TLS_KEY    a client certificate, likewise
  KAFKA_SASL_MECHANISM             ${SASL_MECHANISMS.join(', ')}
  KAFKA_SASL_USERNAME, KAFKA_SASL_PASSWORD`

function readPem({ variables }: Settings, name: string): string | undefined {
  const value = variables[name]
  if (!value || value.includes('-----BEGIN')) return value || undefined
  try {
    return readFileSync(resolve(projectFolder(), value), 'utf8')
  } catch (error) {
    throw new Error(
      `${name} is neither PEM text nor a file that can be read (${(error as NodeJS.ErrnoException).code}).`,
    )
  }
}

function readTls(settings: Settings): KafkaConnection['tls'] {
  const { KAFKA_TLS, KAFKA_TLS_CERT, KAFKA_TLS_KEY } = settings.variables
  const choice = KAFKA_TLS?.toLowerCase() || undefined
  if (choice && !['true', 'false'].includes(choice)) throw new Error('KAFKA_TLS must be true or false.')
  if (choice === 'false') return false
  if (KAFKA_TLS_CERT || KAFKA_TLS_KEY) requireSettings(settings, ['KAFKA_TLS_CERT', 'KAFKA_TLS_KEY'])
  const [ca, cert, key] = ['CA', 'CERT', 'KEY'].map((name) => readPem(settings, `KAFKA_TLS_${name}`))
  return ca || cert ? { ca, cert, key } : choice === 'true'
}

function readSasl(settings: Settings): KafkaConnection['sasl'] {
  const names = ['KAFKA_SASL_MECHANISM', 'KAFKA_SASL_USERNAME', 'KAFKA_SASL_PASSWORD'] as const
  if (!names.some((name) => settings.variables[name])) return undefined
  const values = requireSettings(settings, [...names])
  const mechanism = SASL_MECHANISMS.find((each) => each === values.KAFKA_SASL_MECHANISM.toUpperCase())
  if (!mechanism) throw new Error(`KAFKA_SASL_MECHANISM must be one of ${SASL_MECHANISMS.join(', ')}.`)
  return { mechanism, username: values.KAFKA_SASL_USERNAME, password: values.KAFKA_SASL_PASSWORD }
}

/** They are not flags, which other users of the machine can read, nor REVIEWOPS_ names, which a deploy sends to the functions. */
export function readConnection(environment: Settings, brokersFlag: string | undefined): KafkaConnection {
  const hasOwn = Object.keys(environment.variables).some((name) => name.startsWith('KAFKA_'))
  const settings = hasOwn ? environment : { variables: process.env, source: 'the environment variables' }
  const brokers = brokersFlag ?? settings.variables.KAFKA_BROKERS
  if (!brokers) throw new Error('Name a Kafka broker with --brokers host:port, or in KAFKA_BROKERS.')
  return { brokers: parseBrokers(brokers), tls: readTls(settings), sasl: readSasl(settings) }
}
