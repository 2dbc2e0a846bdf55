import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { Validator } from '@seriousme/openapi-schema-validator'
import { ROUTE_TABLES } from '../../supabase/functions/_shared/contract/routes.ts'
import { functionNames, ROOT } from '../stack/project.ts'
import { OPENAPI_FILE, openApiText } from './openapi.ts'

test('docs/openapi.json is what the schemas give', () => {
  assert.ok(readFileSync(OPENAPI_FILE, 'utf8') === openApiText(), 'Run `npm run openapi`.')
})

test('it is valid OpenAPI', async () => {
  assert.deepEqual(await new Validator().validate(JSON.parse(openApiText())), { valid: true })
})

test('every route that a function serves is declared, and no other', async () => {
  const apps = await Promise.all(
    functionNames(ROOT).map((name) => import(`../../supabase/functions/${name}/app.ts`)),
  )
  const served = apps.flatMap(({ app }) => app.routes).filter(({ method }) => method !== 'ALL')
  const names = new Set(served.map(({ method, path }) => `${method} ${path.slice(1)}`))
  assert.deepEqual(Object.values(ROUTE_TABLES).flatMap(Object.keys).sort(), [...names].sort())
})
