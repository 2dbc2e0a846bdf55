import assert from 'node:assert/strict'
import { test } from 'node:test'
import { COLUMNS as SHIPPED } from '../../supabase/functions/_shared/clickhouse/tables.ts'
import { snakeKey } from '../../supabase/functions/_shared/contract/camel-case.ts'
import { FIELDS } from '../../supabase/functions/_shared/contract/entry-fields.ts'
import { logColumns } from '../../supabase/functions/_shared/contract/log-columns.ts'
import { sql } from '../support/stack.ts'
import { createTenant, ingest, request } from '../support/tenant.ts'

const SQL_TYPES = {
  uuid: 'uuid',
  time: 'timestamp with time zone',
  milliseconds: 'integer',
  count: 'integer',
  boolean: 'boolean',
  json: 'jsonb',
  tags: 'jsonb',
  list: 'text[]',
}

const typeOf = ({ kind, choices }) => choices?.toSorted().join('|') ?? SQL_TYPES[kind] ?? 'text'
const byName = (a, b) => a.name.localeCompare(b.name)

function attributesOf(relation) {
  return sql(
    `select attname as name, attnotnull as "notNull", pg_get_expr(d.adbin, d.adrelid) as default, coalesce(
       (select string_agg(enumlabel, '|' order by enumlabel) from pg_enum where enumtypid = atttypid), atttypid::regtype::text
     ) as type
     from pg_attribute left join pg_attrdef d on (d.adrelid, d.adnum) = (attrelid, attnum)
     where attrelid = $1::regclass and attnum > 0 and not attisdropped and attgenerated = '' order by attnum`,
    [relation],
  )
}

test('private.log_entry has the fields of the table, in its order', async () => {
  assert.deepEqual(
    (await attributesOf('private.log_entry')).map(({ name, type }) => [name, type]),
    [['index', 'integer'], ...FIELDS.map((field) => [snakeKey(field.name), typeOf(field)])],
  )
})

test('operation_logs has a column for each stored field, and no other', async () => {
  const expected = logColumns([]).map((column) => ({
    name: column.name,
    type: typeOf(FIELDS.find(({ name }) => name === column.field)),
    notNull: column.notNull,
    default: column.default?.toString() ?? null,
  }))
  assert.deepEqual((await attributesOf('public.operation_logs')).sort(byName), expected.sort(byName))
})

test("the staff's view has every column", async () => {
  const shown = (await attributesOf('public.staff_operation_logs')).map(({ name }) => name)
  assert.deepEqual(
    logColumns([]).filter(({ name }) => !shown.includes(name)),
    [],
  )
})

test('a line for ClickHouse has its columns in the order that they are inserted', async () => {
  const [{ definition }] = await sql(`select pg_get_viewdef('private.shipping_lines') as definition`)
  const names = SHIPPED.map(({ name }) => name)
  const words = /json_build_array\((.*)\)/s.exec(definition)[1].match(/\w+/g)
  assert.deepEqual(
    words.filter((word) => names.includes(word)),
    names,
  )
})

test('an export has every column, and the later ones come after those of the first release', async () => {
  const { entry, accountId } = await createTenant()
  await ingest([entry({ emptyFields: ['text'], itemCount: 0, tags: { job_name: 'a' }, willRetry: true })])
  const { text } = await (await request(`api/exports/logs?format=csv&accountId=${accountId}`)).json()
  const [header, row] = text.trim().split('\r\n')
  assert.equal(header.split(',').length, logColumns([]).length)
  assert.match(
    header,
    /^createdAt,platform,.*,id,accountId,organizationId,emptyFields,itemCount,tags,willRetry/,
  )
  assert.ok(row.includes(',"[""text""]",0,"{""job_name"":""a""}",true'), row)
})
