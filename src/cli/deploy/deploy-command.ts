import type { Command } from 'commander'
import { describeFinding } from '../doctor/finding.ts'
import { parseEnvironmentName, projectFolder } from '../environment/environment.ts'
import { print, wantsJson } from '../terminal/output.ts'
import { confirmProduction } from './confirm.ts'
import { type Plan, planDeploy, type Step } from './steps.ts'
import { loadTarget, type Target } from './target.ts'

function describePlan({ name, url, hosted }: Target, { pending, secrets }: Plan): string {
  const list = (items: string[]): string => (items.length ? `\n  ${items.join('\n  ')}` : ' none')
  const toSet = hosted ? `\nSecrets to set:${list(secrets)}` : ''
  return `Deploying to ${name}, at ${url}\nPending migrations:${list(pending)}${toSet}`
}

async function runSteps(steps: Step[], say: (line: string) => void): Promise<void> {
  for (const { name, skipped, run } of steps) {
    try {
      if (!skipped) await run()
    } catch (error) {
      const advice = 'The steps before it are done. Fix the cause and deploy again.'
      throw new Error(`The step "${name}" failed. ${advice}\n${(error as Error).message}`)
    }
    say(skipped ? `- ${name}: skipped, since ${skipped}` : `✔ ${name}`)
  }
}

export function register(program: Command): void {
  program
    .command('deploy')
    .description(
      'push migrations, set secrets, deploy the functions, install the schedule and check the result',
    )
    .option('--dry-run', 'show what is pending, and change nothing')
    .option('--yes', 'confirm a deploy to production, for CI')
    .action(async ({ dryRun = false, yes }: { dryRun?: boolean; yes?: boolean }, command: Command) => {
      const { env } = command.optsWithGlobals()
      if (!env) throw new Error('Say where to deploy: --env staging or --env production.')
      const say = wantsJson(command) ? console.error : console.log
      const target = loadTarget(parseEnvironmentName(env))
      const plan = await planDeploy(target, projectFolder())
      say(describePlan(target, plan))
      try {
        if (!dryRun) {
          if (target.name === 'production' && !yes) await confirmProduction(process.stdin, process.stderr)
          await runSteps(plan.steps, say)
        }
      } finally {
        for (const warning of plan.warnings) say(`Warning: ${describeFinding(warning)}`)
      }
      const result = {
        environment: target.name,
        url: target.url,
        dryRun,
        migrations: plan.pending,
        steps: plan.steps,
        warnings: plan.warnings,
      }
      print(command, result, () => (dryRun ? 'Nothing was changed.' : `Deployed to ${target.name}.`))
    })
}
