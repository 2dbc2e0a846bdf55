import { spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { output } from '../programs/machine.js'
import {
  createCertificates,
  rootCertificateFile,
  SERVER_CERTIFICATE,
  SERVER_KEY,
} from '../stack/certificates.ts'
import { findFreeBlock, firstTaken, HOST } from '../stack/ports.ts'
import { endProcess, isAlive, logTail, markProcess, type ProcessMark } from '../stack/processes.ts'
import { installKafka } from './install.ts'
import { brokerProperties, keyStoreFile, LOGIN } from './properties.ts'

export interface Broker {
  /** For `--brokers`. */
  brokers: string
  /** The same broker, behind TLS and SASL. */
  secure: { brokers: string; ca: string; username: string; password: string }
}

interface State extends ProcessMark {
  port: number
}

const PORTS = 3
const START_TIMEOUT_MS = 180_000
// The quick compiler alone starts in half the time, and keeps up with one database.
const JAVA_FLAGS = ['-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1']

function readState(dir: string): State | undefined {
  const file = join(dir, 'broker.json')
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined
}

function describe(dir: string, port: number): Broker {
  const secure = { brokers: `${HOST}:${port + 1}`, ca: rootCertificateFile(dir), ...LOGIN }
  return { brokers: `${HOST}:${port}`, secure }
}

/** Writes the broker's settings and, the first time, its certificate and empty data. Gives the settings' file. */
async function prepare(dir: string, port: number, java: string[]): Promise<string> {
  mkdirSync(dir, { recursive: true })
  await createCertificates(dir)
  const pem = [SERVER_KEY, SERVER_CERTIFICATE].map((name) => readFileSync(join(dir, 'tls', name), 'utf8'))
  writeFileSync(keyStoreFile(dir), pem.join(''), { mode: 0o600 })
  const settings = join(dir, 'server.properties')
  writeFileSync(settings, brokerProperties(dir, port))
  if (!existsSync(join(dir, 'data', 'meta.properties'))) {
    const login = `SCRAM-SHA-512=[name=${LOGIN.username},password=${LOGIN.password}]`
    const cluster = `--cluster-id=${randomBytes(16).toString('base64url')}`
    output('java', [...java, 'kafka.tools.StorageTool', 'format', cluster, '-c', settings, '-S', login])
  }
  return settings
}

async function launch(dir: string, port: number): Promise<State> {
  const taken = await firstTaken(port, PORTS)
  if (taken) throw new Error(`Port ${taken} is taken. Stop what listens there, or choose others with --port.`)
  const java = [...JAVA_FLAGS, '-cp', join(await installKafka(), '*')]
  const settings = await prepare(dir, port, java)
  const log = openSync(join(dir, 'broker.log'), 'w')
  const child = spawn('java', [...java, 'kafka.Kafka', settings], {
    detached: true,
    stdio: ['ignore', log, log],
  })
  child.unref()
  closeSync(log)
  const state = { ...markProcess(child.pid as number), port }
  writeFileSync(join(dir, 'broker.json'), JSON.stringify(state))
  return state
}

/** Starts a broker in the background, or finds it running. One that ran before keeps its topics and its ports. */
export async function startBroker(dir: string, port?: number): Promise<Broker> {
  const last = readState(dir)
  const state =
    last && isAlive(last) ? last : await launch(dir, port ?? last?.port ?? (await findFreeBlock()))
  const log = join(dir, 'broker.log')
  const deadline = Date.now() + START_TIMEOUT_MS
  while (!readFileSync(log, 'utf8').includes('Kafka Server started')) {
    if (!isAlive(state) || Date.now() > deadline) {
      await stopBroker(dir, 'SIGKILL')
      throw new Error(`Kafka did not start. The end of ${log}:\n${logTail(log)}`)
    }
    await sleep(100)
  }
  return describe(dir, state.port)
}

/** False when it was not running. */
export async function stopBroker(dir: string, signal: NodeJS.Signals = 'SIGTERM'): Promise<boolean> {
  const state = readState(dir)
  if (!state || !isAlive(state)) return false
  await endProcess(state, signal)
  // A killed Java holds its ports until its last thread has gone.
  for (let waits = 0; waits < 200 && (await firstTaken(state.port, PORTS)); waits++) await sleep(50)
  return true
}
