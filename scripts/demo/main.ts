import { setTimeout as sleep } from 'node:timers/promises'
import { Command } from 'commander'
import { onInterrupt } from '../db/interrupt.ts'
import { DEFAULT_DIR, findStack, type Stack, startStack, stopStack } from '../stack/index.ts'
import { runDemo } from './run-demo.ts'

function describeAddresses({ url, dbUrl, publishableKey, secretKey }: Stack): string {
  return `
API              ${url}
Database         ${dbUrl}
Publishable key  ${publishableKey}
Secret key       ${secretKey}

In another terminal, try:
  npx reviewops report
  npx reviewops account harbour-a
  npx reviewops logs --status FAILED`
}

async function start({ once }: { once?: boolean }): Promise<void> {
  // A stack that was already running is someone else's to stop.
  const isOurs = !findStack(DEFAULT_DIR)
  const stop = async (): Promise<void> => (isOurs ? stopStack(DEFAULT_DIR) : undefined)
  const forget = onInterrupt(stop)
  try {
    console.log(isOurs ? 'Starting Postgres, REST, Auth and the Edge Functions.' : 'Using the running stack.')
    const stack = await startStack({ dir: DEFAULT_DIR, timers: true })
    await runDemo(stack, console.log)
    if (once) return

    console.log(describeAddresses(stack))
    console.log(`\nCtrl-C ${isOurs ? 'stops the stack and keeps its data' : 'leaves the stack running'}.`)
    while (findStack(DEFAULT_DIR)) await sleep(1000)
    console.log('The stack has stopped.')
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
