import assert from 'node:assert/strict'
import { globSync, readFileSync } from 'node:fs'
import { registerHooks } from 'node:module'
import { join } from 'node:path'
import { test } from 'node:test'
import { validateAction, validateWorkflow } from '@action-validator/core'
import { parse } from 'yaml'
import { ROOT } from '../../scripts/stack/project.ts'

// GitHub's own parser is written for bundlers, and imports JSON without saying so.
registerHooks({
  load: (url, context, next) =>
    next(url, url.endsWith('.min.json') ? { ...context, importAttributes: { type: 'json' } } : context),
})
const github = await import('@actions/workflow-parser')

const read = (path) => readFileSync(join(ROOT, path), 'utf8')
const workflows = globSync('.github/workflows/*.yml', { cwd: ROOT })
const actions = globSync('.github/actions/*/action.yml', { cwd: ROOT })

function breachesOfSteps(steps) {
  const breaches = []
  for (const { uses, run, with: inputs } of steps) {
    if (uses && !/^\.\/|@[0-9a-f]{40}$/.test(uses)) breaches.push(`${uses} is not pinned to a commit`)
    if (uses?.startsWith('actions/checkout') && inputs?.['persist-credentials'] !== false) {
      breaches.push('checkout keeps its token')
    }
    if (run?.includes('${{')) breaches.push('an expression is pasted into a script')
  }
  return breaches
}

async function faultsOf(content) {
  const { context, value } = github.parseWorkflow(
    { name: 'w.yml', content },
    new github.NoOperationTraceWriter(),
  )
  if (value) await github.convertWorkflowTemplate(context, value)
  const workflow = parse(content)
  const jobs = Object.values(workflow.jobs)
  const permissions = [workflow.permissions, ...jobs.map((job) => job.permissions ?? workflow.permissions)]
  const isMinimal = permissions.every((granted) => JSON.stringify(granted) === '{"contents":"read"}')
  return [
    ...context.errors.getErrors().map((error) => error.message),
    ...validateWorkflow(content).errors.map((error) => error.title),
    ...(isMinimal ? [] : ['permissions are wider than contents: read']),
    ...breachesOfSteps(jobs.flatMap((job) => job.steps ?? [job])),
  ]
}

for (const path of workflows) {
  test(`${path} is valid, pinned and minimal`, async () => assert.deepEqual(await faultsOf(read(path)), []))
}

for (const path of actions) {
  test(`${path} is valid and pinned`, () => {
    assert.deepEqual(validateAction(read(path)).errors, [])
    assert.deepEqual(breachesOfSteps(parse(read(path)).runs.steps), [])
  })
}

const PLANTED = [
  ['a misspelt key', 'runs-on:', 'run-on:', /run-on/],
  ['an unknown context', 'github.ref', 'githbu.ref', /githbu/],
  ['a dependency on no job', 'needs: staging', 'needs: stage', /stage/],
  ['an action pinned to a tag', /checkout@\w+/, 'checkout@v5', /not pinned/],
  ['a wider permission', 'contents: read', 'contents: write', /permissions/],
  ['a checkout that keeps its token', 'persist-credentials: false', 'fetch-depth: 1', /keeps its token/],
]
for (const [fault, from, to, message] of PLANTED) {
  test(`the validator catches ${fault}`, async () => {
    const faults = await faultsOf(read('.github/workflows/deploy.yml').replace(from, to))
    assert.match(faults.join('\n'), message)
  })
}

test('a pull request runs npm test, and the Docker stack in order, with no secret', () => {
  const { on, jobs } = parse(read('.github/workflows/test.yml'))
  const commands = (job) => job.steps.map((step) => step.run).filter(Boolean)
  assert.ok('pull_request' in on)
  assert.deepEqual(commands(jobs.test), ['npm test'])
  assert.deepEqual(commands(jobs.docker).slice(-4), [
    'npx supabase start',
    'npx supabase db reset',
    'npx supabase test db',
    'npm test -- e2e --docker',
  ])
  assert.doesNotMatch(read('.github/workflows/test.yml'), /secrets\./)
})

test('a merge deploys to staging after the tests, and only a person goes on to production', () => {
  const { on, jobs } = parse(read('.github/workflows/deploy.yml'))
  assert.deepEqual(on.push.branches, ['main'])
  assert.deepEqual([jobs.staging.needs, jobs.staging.environment], ['test', 'staging'])
  assert.deepEqual([jobs.production.needs, jobs.production.environment], ['staging', 'production'])
  assert.ok('workflow_dispatch' in on)
  assert.equal(jobs.production.if, "github.event_name == 'workflow_dispatch'")
})
