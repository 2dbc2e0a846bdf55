import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { appendFileSync, copyFileSync, readFileSync, unlinkSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { test } from 'node:test'
import { startStack } from '../../../scripts/stack/index.ts'
import { BIN, ROOT } from '../../../scripts/stack/project.ts'
import { HOSTED, managementApi } from '../../deploy/management-api.ts'
import { settingsOf } from '../../deploy/run-cli.ts'
import { CRON_STAND_INS } from '../../support/cron-stand-ins.ts'
import { adoptStack, sql } from '../../support/stack.ts'
import { tempProject } from '../../support/temp-project.ts'

// Someone's own Supabase project, with nothing but supabase/, goes to an empty stack as to a hosted project.
const project = tempProject({
  'supabase/config.toml': 'project_id = "theirs"\n',
  'supabase/migrations/20200101000000_theirs.sql': 'create schema theirs;',
})
unlinkSync(join(project.path, 'node_modules'))
const api = await managementApi()
const stack = adoptStack(await startStack({ dir: tempProject().stackDir(), migrate: false }))
await sql(CRON_STAND_INS)

copyFileSync(stack.rootCertificateFile, join(project.path, 'root.crt'))
project.write(
  '.env.staging',
  `${settingsOf({ ...stack, dbUrl: stack.dbUrl.replace('disable', 'verify-full') })}REVIEWOPS_DB_ROOT_CERT=root.crt
SUPABASE_PROJECT_REF=${HOSTED.projectRef}\nSUPABASE_ACCESS_TOKEN=${HOSTED.accessToken}\n`,
)

/** The built package's command. */
function reviewops(...args) {
  const env = { PATH: `${BIN}${delimiter}${process.env.PATH}`, HOME: project.path, ...api.cliVariables }
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      [join(ROOT, 'bin/reviewops.js'), ...args],
      { cwd: project.path, env },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, output: stdout + stderr }),
    )
  })
}

test("init's advice takes migrations, secrets, functions and the schedule to the project", async () => {
  assert.match((await reviewops('init')).output, / deploy --env staging/)
  const early = await reviewops('deploy', '--env', 'staging')
  assert.match(early.output, /Put this in supabase\/config.toml:\n\[functions.api\]\nverify_jwt = false/)

  const config = join(project.path, 'supabase/config.toml')
  appendFileSync(config, readFileSync(join(project.path, 'supabase/reviewops.config.toml')))
  const { code, output } = await reviewops('deploy', '--env', 'staging')
  assert.equal(code, 0, output)
  assert.match(output, /Warning: REVIEWOPS_ALLOWED_ORIGINS is not set/)

  assert.deepEqual(await sql('select from public.operation_logs'), [])
  const root = readFileSync(stack.rootCertificateFile, 'utf8').trim()
  assert.deepEqual(JSON.parse(api.posted('/secrets')[0].body), [
    { name: 'REVIEWOPS_DB_ROOT_CERT', value: root },
  ])
  assert.equal(api.posted('/functions/deploy').length, 4)
  assert.equal((await sql('select from cron.job')).length, 4)
})

test('doctor and deploy name what is wrong with the running functions', async () => {
  await stack.restartFunctions({
    REVIEWOPS_ALLOWED_ORIGINS: '',
    SUPABASE_JWKS: '{"keys":[]}',
    REVIEWOPS_DB_URL: stack.dbUrl.replace('/postgres?', '/gone?'),
  })
  const { findings } = JSON.parse((await reviewops('doctor', '--env', 'staging', '--json')).stdout)
  const rules = findings.map(({ level, rule }) => `${level} ${rule}`)
  for (const rule of ['warning origins_not_set', 'error legacy_jwt_secret', 'error functions_cannot_connect'])
    assert.ok(rules.includes(rule), `${rule} is not among ${rules}`)

  await stack.restartFunctions({ SUPABASE_JWKS: '{"keys":[]}', REVIEWOPS_DB_URL: stack.dbUrl })
  const { code, output } = await reviewops('deploy', '--env', 'staging')
  assert.equal(code, 1)
  assert.match(output, /"smoke check" failed.*legacy JWT secret.*JWT signing keys/s)
})
