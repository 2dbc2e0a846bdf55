import { setTimeout as sleep } from 'node:timers/promises'
import { Command } from 'commander'
import { assertNonProduction } from '../../src/cli/environment/label.ts'
import { buildConsole } from '../console/build.ts'
import { onInterrupt } from '../db/interrupt.ts'
import { DEFAULT_DIR, findStack, type Stack, startStack, stopStack } from '../stack/index.ts'
import { addSampleHistory, type SampleHistory } from './history/index.ts'
import { runDemo } from './run-demo.ts'

const TRAFFIC_INTERVAL_MS = 5000

function describeAddresses(
  { url, dbUrl, publishableKey, secretKey }: Stack,
  { logins }: SampleHistory,
): string {
  return `
Console          ${url}/console/
Sign in as       ${logins.staff} (staff) or ${logins.owner} (a shop owner), password ${logins.password}
API              ${url}
Database         ${dbUrl}
Publishable key  ${publishableKey}
Secret key       ${secretKey}

In another terminal, try:
  npx reviewops report
  npx reviewops account harbour-a
  npx reviewops logs --status FAILED`
}

/** Fills the console, then keeps its sample traffic flowing until the stack stops. */
async function stayUp(stack: Stack, farewell: string): Promise<void> {
  console.log('\nBuilding the console and adding a week of sample history.')
  const [history] = await Promise.all([
    addSampleHistory(stack),
    buildConsole({ publishableKey: stack.publishableKey }),
  ])
  console.log(`${describeAddresses(stack, history)}\n\n${farewell}`)
  while (findStack(stack.dir)) {
    // It fails while the stack resets or stops, and the next call makes up for it.
    await history.catchUp().catch(() => {})
    await sleep(TRAFFIC_INTERVAL_MS)
  }
  console.log('The stack has stopped.')
}

async function start({ once }: { once?: boolean }): Promise<void> {
  // A stack that was already running is someone else's to stop.
  const isOurs = !findStack(DEFAULT_DIR)
  const stop = async (): Promise<void> => (isOurs ? stopStack(DEFAULT_DIR) : undefined)
  const forget = onInterrupt(stop)
  try {
    console.log(isOurs ? 'Starting Postgres, REST, Auth and the Edge Functions.' : 'Using the running stack.')
    const stack = await startStack({ dir: DEFAULT_DIR, timers: true })
    await assertNonProduction(stack, 'run the demo')
    await runDemo(stack, console.log)
    if (!once)
      await stayUp(
        stack,
        `Ctrl-C ${isOurs ? 'stops the stack and keeps its data' : 'leaves the stack running'}.`,
      )
  } finally {
    await stop()
    forget()
  }
}

await new Command('npm start --')
  .description('Start the local stack, run a scraper against a mock platform, and print the report')
  .option('--once', 'stop after the report')
  .action(start)
  .parseAsync()
  .catch((error) => {
    console.error(error.message)
    process.exitCode = 1
  })
