import { join, resolve } from 'node:path'
import { Command } from 'commander'
import { parseCount } from '../../src/cli/terminal/options.ts'
import { print, printFailure } from '../../src/cli/terminal/output.ts'
import { ROOT } from '../stack/project.ts'
import { type Broker, startBroker, stopBroker } from './broker.ts'

function describe({ brokers, secure }: Broker): string {
  return [
    `Kafka is up, until npm run kafka -- stop.\n\nKAFKA_BROKERS=${brokers}\n\nOr, with TLS and SASL:\n`,
    `KAFKA_BROKERS=${secure.brokers}`,
    `KAFKA_TLS_CA=${secure.ca}`,
    'KAFKA_SASL_MECHANISM=SCRAM-SHA-512',
    `KAFKA_SASL_USERNAME=${secure.username}`,
    `KAFKA_SASL_PASSWORD=${secure.password}`,
  ].join('\n')
}

const program = new Command('npm run kafka --')
  .description("Run one of Apache's Kafka brokers on this machine, on loopback.")
  .option('--dir <folder>', 'where it keeps its data and log', join(ROOT, '.cache', 'kafka'))
  .option('--json', 'end with one line of JSON')
  .configureHelp({ showGlobalOptions: true })

program
  .command('start', { isDefault: true })
  .description('start it in the background, or find it running (the default)')
  .option(
    '--port <port>',
    'the first of three; by default those of its last run, or any free ones',
    parseCount,
  )
  .action(async ({ port }: { port?: number }) => {
    print(program, await startBroker(resolve(program.opts().dir), port), describe)
  })

program
  .command('stop')
  .description('end it, and keep its topics')
  .action(async () => {
    const stopped = await stopBroker(resolve(program.opts().dir))
    print(program, { stopped }, () => (stopped ? 'Kafka has stopped.' : 'Kafka was not running.'))
  })

await program.parseAsync().catch((error) => {
  printFailure(program, error)
  process.exitCode = 1
})
