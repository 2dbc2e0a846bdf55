import type { Command } from 'commander'
import { installSchedule, removeSchedule, type ScheduleState, showSchedule } from '../archive/schedule.ts'
import { databaseUrlOf } from '../database.ts'
import { type Environment, loadEnvironment } from '../environment.ts'
import { count, time } from '../format.ts'
import { print } from '../output.ts'
import { table } from '../table.ts'

function environmentOf(command: Command): Environment & { dbUrl: string } {
  const environment = loadEnvironment(command.optsWithGlobals().env, ['SUPABASE_DB_URL'])
  return { ...environment, dbUrl: databaseUrlOf(environment) }
}

function describeSchedule({ jobs, runs }: ScheduleState): string {
  const jobLines = table(
    jobs,
    [
      ['job', (job) => job.name],
      ['schedule (UTC)', (job) => job.schedule],
      ['active', (job) => (job.active ? 'yes' : 'no')],
      ['last start', (job) => job.lastStatus],
    ],
    'None. On hosted Supabase, run: reviewops schedule install',
  )
  const runLines = table(runs, [
    ['started (UTC)', (run) => time(run.startedAt)],
    ['jobs', (run) => run.jobs?.join(', ') ?? 'all'],
    ['outcome', (run) => run.outcome],
    ['calls', (run) => count(run.calls), 'right'],
    ['errors', (run) => run.errors.join('; ')],
  ])
  return `pg_cron jobs\n${jobLines}\n\nLatest runs\n${runLines}`
}

export function register(program: Command): void {
  const schedule = program.command('schedule').description('have pg_cron call the maintenance function')

  schedule
    .command('install')
    .description('add or update the jobs, and put the address and secret key in Vault')
    .action(async (_options: object, command: Command) => {
      const environment = environmentOf(command)
      await installSchedule(environment)
      print(command, await showSchedule(environment.dbUrl), describeSchedule)
    })

  schedule
    .command('show')
    .description('list the jobs and the latest runs')
    .action(async (_options: object, command: Command) => {
      print(command, await showSchedule(environmentOf(command).dbUrl), describeSchedule)
    })

  schedule
    .command('remove')
    .description('remove the jobs and their secrets')
    .action(async (_options: object, command: Command) => {
      const removed = await removeSchedule(environmentOf(command).dbUrl)
      print(command, { removed }, () =>
        removed.length > 0 ? `Removed ${removed.join(', ')}.` : 'No schedule was installed.',
      )
    })
}
