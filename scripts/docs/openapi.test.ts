import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { Validator } from '@seriousme/openapi-schema-validator'
import { functionNames, ROOT } from '../stack/project.ts'
import { OPENAPI_FILE, openApiText, ROUTES } from './openapi.ts'

test('docs/openapi.json is what the schemas give', () => {
  assert.ok(readFileSync(OPENAPI_FILE, 'utf8') === openApiText(), 'Run `npm run openapi`.')
})

test('it is valid OpenAPI', async () => {
  assert.deepEqual(await new Validator().validate(JSON.parse(openApiText())), { valid: true })
})

test('it has every route of every function, and no other', async () => {
  const apps = await Promise.all(
    functionNames(ROOT).map((name) => import(`../../supabase/functions/${name}/app.ts`)),
  )
  const served = apps.flatMap(({ app }) => app.routes).filter(({ method }) => method !== 'ALL')
  const names = (routes) => new Set(routes.map(({ method, path }) => `${method} ${path}`))
  assert.deepEqual(names(ROUTES), names(served))
})
