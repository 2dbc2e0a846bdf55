import { type Command, InvalidArgumentError } from 'commander'
import { databaseUrlOf, withClient } from '../environment/database.ts'
import { loadEnvironment, projectFolder } from '../environment/environment.ts'
import { hostedProjectOf } from '../environment/hosted-project.ts'
import { print } from '../terminal/output.ts'
import { examine } from './examine.ts'
import { describeExamination } from './view.ts'

function milliseconds(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number of milliseconds.')
  return Number(text)
}

export function register(program: Command): void {
  program
    .command('doctor')
    .description(
      "check a project's security, set-up, drift, upkeep, speed and size, and say how to fix what is wrong",
    )
    .option('--slow-ms <ms>', 'a query is slow from this mean time', milliseconds, 1000)
    .option(
      '--reference <db-url>',
      'compare the schema with this database instead of replaying the migrations',
    )
    .action(async ({ slowMs, reference }: { slowMs: number; reference?: string }, command: Command) => {
      if (reference && !/^postgres(ql)?:\/\//.test(reference))
        throw new Error('--reference must be a postgresql:// URL.')
      const environment = loadEnvironment(command.optsWithGlobals().env, ['SUPABASE_DB_URL'])
      const dbUrl = databaseUrlOf(environment)
      const api = { ...environment, hosted: hostedProjectOf(environment) }
      const options = { dbUrl, api, project: projectFolder(), referenceUrl: reference, slowMs }
      const examination = await withClient(dbUrl, (db) => examine(db, options))
      print(command, examination, describeExamination)
      if (!examination.ok) process.exitCode = 1
    })
}
