import { statSync } from 'node:fs'
import type { Command } from 'commander'
import { createLogger, type LoggerStats } from '../../logger/index.ts'
import { listRejected, summarizeSpool } from '../../logger/spool/inspect.ts'
import { resendRejected } from '../../logger/spool/resend.ts'
import { loadEnvironment } from '../environment/environment.ts'
import { print } from '../terminal/output.ts'
import { describeDrained, describeRejected, describeResent, describeSpool } from './spool-view.ts'

function existing(dir: string): string {
  if (statSync(dir, { throwIfNoEntry: false })?.isDirectory()) return dir
  throw new Error(`${dir} is not a folder. Give the logger's spoolDir.`)
}

function destination(command: Command): { url: string; key: string } {
  const { url, secretKey } = loadEnvironment(command.optsWithGlobals().env)
  return { url, key: secretKey }
}

async function drain(spoolDir: string, command: Command): Promise<LoggerStats> {
  const quiet = (): void => {}
  const logger = createLogger({ ...destination(command), spoolDir, onError: quiet, onDrop: quiet })
  const isComplete = await logger.close()
  const stats = logger.stats()
  if (isComplete && stats.handedOver === 0) return stats
  throw new Error(
    `Delivered ${stats.delivered}; the rest stay in the spool: ${stats.lastError ?? 'no reply in time'}`,
  )
}

export function register(program: Command): void {
  const spool = program
    .command('spool')
    .description("look into a logger's spool folder, and send what it holds")

  spool
    .command('list <dir>', { isDefault: true })
    .description('what is waiting, rejected or damaged (the default)')
    .action((dir: string, _options: object, command: Command) => {
      print(command, summarizeSpool(existing(dir)), describeSpool)
    })

  spool
    .command('rejected <dir>')
    .description('the entries that the server rejected, with its reasons')
    .action((dir: string, _options: object, command: Command) => {
      const rejected = listRejected(existing(dir))
      print(command, rejected, describeRejected)
      if (rejected.problems.length > 0) process.exitCode = 1
    })

  spool
    .command('resend <dir>')
    .description('send the rejected entries again; fails if any remain')
    .action(async (dir: string, _options: object, command: Command) => {
      const resent = await resendRejected(existing(dir), destination(command))
      print(command, resent, describeResent)
      if (resent.rejected > 0 || resent.problems.length > 0) process.exitCode = 1
    })

  spool
    .command('drain <dir>')
    .description('deliver the entries that stopped loggers left')
    .action(async (dir: string, _options: object, command: Command) => {
      const { delivered, duplicates, rejected, damaged } = await drain(existing(dir), command)
      const { waiting } = summarizeSpool(dir)
      print(command, { delivered, duplicates, rejected, damaged, filesLeft: waiting.length }, describeDrained)
    })
}
