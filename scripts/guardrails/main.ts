import { Command } from 'commander'
import { ROOT } from '../stack/project.ts'
import { assertNoFaults } from './faults.ts'
import { installHook } from './install-hook.ts'
import { releaseMigrations } from './migrations.ts'
import { RELEASED_FILE } from './released.ts'
import { stagedFaults } from './staged.ts'

const program = new Command('npm run guardrails --').description(
  'Checks of the schema, migrations and secrets',
)

program
  .command('check', { isDefault: true })
  .description("check the whole project and the console's bundle")
  .action(async () => {
    // The hook has no need of the bundler, and should start quickly.
    const { projectFaults } = await import('./project.ts')
    assertNoFaults(await projectFaults())
    console.log('The guardrails found nothing.')
  })

program
  .command('staged')
  .description('check what is staged, as the pre-commit hook does')
  .action(async () => assertNoFaults(await stagedFaults(ROOT)))

program
  .command('install-hook')
  .description('have git check each commit')
  .action(() => console.log(`Git now runs the guardrails from ${installHook(ROOT)}`))

program
  .command('release')
  .description('record the present migrations as released, after which they may not change')
  .action(() => {
    assertNoFaults(releaseMigrations(ROOT))
    console.log(`Wrote ${RELEASED_FILE}. Commit it.`)
  })

await program.parseAsync().catch((error) => {
  console.error(error.message)
  process.exitCode = 1
})
