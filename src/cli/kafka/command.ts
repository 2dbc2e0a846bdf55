import type { Command } from 'commander'
import { loadKafka } from '../../kafka/client.ts'
import { checkedTopic } from '../../kafka/connection.ts'
import { connect } from '../environment/connect.ts'
import { loadEnvironment } from '../environment/environment.ts'
import { count } from '../terminal/format.ts'
import { print, printable, wantsJson } from '../terminal/output.ts'
import { consume } from './consume.ts'
import { publish } from './publish.ts'
import { callPublishing, describePublished, listPublished } from './publishing.ts'
import { readConnection, SETTINGS_HELP } from './settings.ts'
import { requireTopic } from './topics.ts'
import type { Worker } from './worker.ts'

interface WorkerOptions {
  brokers?: string
  topic: string
  untilIdle?: boolean
  create?: boolean
}

interface ConsumeFlags extends WorkerOptions {
  group?: string
  deadLetterTopic?: string
  organization?: string
}

const WARNING_INTERVAL_MS = 5000
const STOP_TIMEOUT_MS = 20_000

/** The first signal lets the work in hand finish, and a second ends it at once. Nothing is lost either way. */
function watchSignals(): AbortSignal {
  const stop = new AbortController()
  const onSignal = (): void => {
    process.off('SIGINT', onSignal).off('SIGTERM', onSignal)
    stop.abort()
    setTimeout(() => process.exit(), STOP_TIMEOUT_MS).unref()
  }
  process.on('SIGINT', onSignal).on('SIGTERM', onSignal)
  return stop.signal
}

async function createWorker(options: WorkerOptions, command: Command): Promise<Worker> {
  let warnedAt = -Infinity
  return {
    connection: readConnection(loadEnvironment(command.optsWithGlobals().env), options.brokers),
    topic: checkedTopic(options.topic),
    untilIdle: options.untilIdle ?? false,
    stopping: watchSignals(),
    kafka: await loadKafka(),
    warn(message: string): void {
      if (performance.now() - warnedAt < WARNING_INTERVAL_MS) return
      warnedAt = performance.now()
      console.error(`reviewops: ${printable(message)}`)
    },
  }
}

function announce(command: Command, { untilIdle }: Worker, work: string): void {
  if (!untilIdle && !wantsJson(command)) console.error(`${work}, until Ctrl-C.`)
}

async function runConsumer(options: ConsumeFlags, command: Command): Promise<void> {
  const worker = await createWorker(options, command)
  const deadLetterTopic = checkedTopic(options.deadLetterTopic ?? `${worker.topic}.dead-letter`)
  if (deadLetterTopic === worker.topic)
    throw new Error('--dead-letter-topic must not be the topic that is consumed.')
  await requireTopic(worker, worker.topic, options.create ?? false)
  await requireTopic(worker, deadLetterTopic, true)
  const { url, secretKey: key } = connect(command)
  const group = options.group ?? `reviewops.${worker.topic}`
  announce(command, worker, `Consuming ${worker.topic} in the group ${group}`)
  const totals = await consume(worker, {
    url,
    key,
    group,
    deadLetterTopic,
    organizationId: options.organization,
  })
  print(
    command,
    totals,
    ({ stored, duplicates, deadLetters }) =>
      `Stored: ${count(stored)}. Already there: ${count(duplicates)}. Sent to ${deadLetterTopic}: ${count(deadLetters)}.`,
  )
}

async function runPublisher(options: WorkerOptions, command: Command): Promise<void> {
  const worker = await createWorker(options, command)
  const target = await requireTopic(worker, worker.topic, options.create ?? false)
  announce(command, worker, `Publishing to ${worker.topic}`)
  const totals = await publish(worker, connect(command).supabase, target)
  const hint = 'New entries wait for the next run, until: reviewops kafka off'
  print(command, totals, ({ published }) => `Published: ${count(published)}. ${hint}`)
}

async function turnOff({ topic }: { topic?: string }, command: Command): Promise<void> {
  const { supabase } = connect(command)
  const topics = (await listPublished(supabase))
    .map((each) => each.topic)
    .filter((each) => each === (topic ?? each))
  if (topic && topics.length === 0)
    throw new Error(`Nothing is published to ${topic}. See: reviewops kafka status`)
  for (const each of topics)
    await callPublishing(supabase, 'set_published_topic', { topic: each, target: null })
  print(
    command,
    { topics },
    () => `Publishing is off${topics.length > 0 ? ` for ${topics.join(', ')}` : ''}.`,
  )
}

/** A client that could not take leave of a lost broker goes on looking for it, which must not keep the command alive. */
function thenExit<Options>(action: (options: Options, command: Command) => Promise<void>): typeof action {
  return (options, command) =>
    action(options, command).finally(() => setTimeout(() => process.exit(), 500).unref())
}

export function register(program: Command): void {
  const kafka = program.command('kafka').description('take entries from Kafka, and send stored ones to it')
  const workerCommand = (name: string, description: string): Command =>
    kafka
      .command(name)
      .description(description)
      .option('--brokers <list>', 'host:port, with commas between several')
      .requiredOption('--topic <name>', 'its records are entries, as JSON')
      .option('--until-idle', 'stop once nothing waits')
      .option('--create', "make the topic if it is missing, with the broker's defaults")
      .addHelpText('after', SETTINGS_HELP)

  workerCommand('consume', "store a topic's records through ingest")
    .option('--group <name>', 'consumers of one group share the work (default: reviewops.<topic>)')
    .option(
      '--dead-letter-topic <name>',
      'where bad records go, made if missing (default: <topic>.dead-letter)',
    )
    .option('--organization <id>', 'for records that give an account by name, and no organization')
    .action(thenExit(runConsumer))
  workerCommand(
    'publish',
    'send each stored entry to a topic, starting with those that Postgres holds',
  ).action(thenExit(runPublisher))
  kafka
    .command('status')
    .description('show how far behind each published topic is')
    .action(async (_options: object, command: Command) => {
      print(command, { items: await listPublished(connect(command).supabase) }, describePublished)
    })
  kafka
    .command('off')
    .description('stop keeping entries for the publisher, and drop those that wait')
    .option('--topic <name>', 'one topic only')
    .action(turnOff)
}
