import type { Command } from 'commander'
import { databaseUrlOf } from '../environment/database.ts'
import { loadEnvironment, projectFolder } from '../environment/environment.ts'
import { count, time } from '../terminal/format.ts'
import { print } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'
import { addressFromDatabase, dockerTarget } from './docker-schedule.ts'
import {
  installSchedule,
  removeSchedule,
  type ScheduleState,
  type ScheduleTarget,
  showSchedule,
} from './schedule.ts'

async function targetOf(command: Command): Promise<ScheduleTarget> {
  const { env, docker } = command.optsWithGlobals()
  if (docker && env) throw new Error('Give --docker or --env, not both.')
  if (docker) return dockerTarget(projectFolder())
  const environment = loadEnvironment(env, ['SUPABASE_DB_URL'])
  return { dbUrl: databaseUrlOf(environment), url: await addressFromDatabase(environment.url) }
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
    'None. Run reviewops schedule install; under supabase start, with --docker.',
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
  const schedule = program
    .command('schedule')
    .description('have pg_cron call the maintenance function')
    .option('--docker', 'act on the stack that `supabase start` is running')

  schedule
    .command('install')
    .description('add or update the jobs')
    .action(async (_options: object, command: Command) => {
      const target = await targetOf(command)
      await installSchedule(target)
      print(command, await showSchedule(target.dbUrl), describeSchedule)
    })

  schedule
    .command('show')
    .description('list the jobs and the latest runs')
    .action(async (_options: object, command: Command) => {
      print(command, await showSchedule((await targetOf(command)).dbUrl), describeSchedule)
    })

  schedule
    .command('remove')
    .description('remove the jobs, and what they keep in Vault')
    .action(async (_options: object, command: Command) => {
      const removed = await removeSchedule((await targetOf(command)).dbUrl)
      print(command, { removed }, () =>
        removed.length > 0 ? `Removed ${removed.join(', ')}.` : 'No schedule was installed.',
      )
    })
}
