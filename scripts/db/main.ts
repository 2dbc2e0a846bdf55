import { readFileSync } from 'node:fs'
import { relative, resolve } from 'node:path'
import { Command } from 'commander'
import { unapprovedStatements } from '../guardrails/destructive.ts'
import { runningStack } from '../stack/index.ts'
import { ROOT } from '../stack/project.ts'
import { assertNoAdvice } from './advisors.ts'
import { assertNoDrift } from './drift.ts'
import { createMigration } from './migrate.ts'
import { runPgTap } from './pgtap.ts'
import { withScratchDatabase } from './scratch.ts'
import { generateTypes, TYPES_FILE, writeTypes } from './types.ts'

const program = new Command('npm run db --').description('Migrations, types and database tests')

program
  .command('migrate <name>')
  .description('turn the changes in supabase/schemas into a migration and fresh types')
  .action(async (name: string) => {
    const path = await createMigration(name, ROOT)
    console.log(
      path ? `Wrote ${relative(ROOT, path)}. Read it before you commit it.` : 'No migration is needed.',
    )
    console.log(`Wrote ${TYPES_FILE}`)
    const unapproved = path ? unapprovedStatements(relative(ROOT, path), readFileSync(path, 'utf8')) : []
    if (unapproved.length > 0) console.log(`\nIt needs approval:\n  ${unapproved.join('\n  ')}`)
  })

program
  .command('types')
  .description(`write ${TYPES_FILE} from supabase/schemas`)
  .action(async () => {
    writeTypes(await withScratchDatabase('schemas', (url) => generateTypes(url, ROOT)), ROOT)
    console.log(`Wrote ${TYPES_FILE}`)
  })

program
  .command('check')
  .description('fail if the migrations or the types have drifted from supabase/schemas')
  .action(async () => {
    await assertNoDrift(ROOT)
    console.log('The migrations and the types match supabase/schemas.')
  })

program
  .command('test [paths...]')
  .description('run the pgTAP tests, on a scratch database unless --dir is given')
  .option('--dir <folder>', 'use the stack that is running there')
  .action(async (paths: string[], { dir }: { dir?: string }) => {
    const files = paths.map((path) => resolve(path))
    const { passed, failed } = dir
      ? await runPgTap(runningStack(dir).dbUrl, ROOT, files)
      : await withScratchDatabase('seeded', (url) => runPgTap(url, ROOT, files))
    console.log(`${passed} passed, ${failed} failed`)
    if (failed > 0) process.exitCode = 1
  })

program
  .command('advisors')
  .description("fail on a warning from Supabase's security and performance advisors")
  .action(async () => {
    await withScratchDatabase('migrations', (url) => assertNoAdvice(url, ROOT))
    console.log('The advisors have no warning.')
  })

await program.parseAsync().catch((error) => {
  console.error(error.message)
  process.exitCode = 1
})
