import pg from 'pg'

const TABLES = `
  select format('%I.%I', n.nspname, c.relname) as name, c.relispartition as attached,
    array(select attname::text from pg_attribute where attrelid = c.oid and attnum > 0 and not attisdropped and attgenerated = '' order by attnum) as columns
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind = 'r' and n.nspname in ('public', 'private', 'partitions')
  order by 1`

const USERS = { name: 'auth.users', columns: ['id', 'email', 'aud', 'role', 'email_confirmed_at'] }

/** The project's tables, each with its stored columns. */
export async function listTables(sql) {
  return [USERS, ...(await sql(TABLES))]
}

/** Each row as Postgres prints it, which tells 1.0 from 1.00. */
export async function rowsOf(sql, { name, columns }) {
  const list = columns.map(pg.escapeIdentifier).join(', ')
  const rows = await sql(`select to_json(t)::text as row from (select ${list} from ${name}) t order by 1`)
  return rows.map(({ row }) => row)
}

/** The statements that give a database with the same migrations these partitions and rows. For the superuser. */
export async function dump(sql) {
  const tables = await listTables(sql)
  const statements = ['set session_replication_role = replica', 'set role postgres']

  const partitions = await sql(`
    select month::text, status, table_name, to_regclass('partitions.' || table_name) is not null as is_there,
      to_regclass('partitions.' || regexp_replace(table_name, '_[a-z]+$', '')) is not null as has_month, a.phase
    from private.log_partitions left join private.archives a using (month, status) order by 1, 2`)
  for (const month of new Set(partitions.map((each) => each.month))) {
    statements.push(`select private.create_log_partitions('${month}')`)
  }
  for (const { month, status, table_name: table, is_there, has_month, phase } of partitions) {
    if (!is_there || phase === 'restoring') {
      statements.push(`drop table if exists partitions.${has_month ? table : table.replace(/_[a-z]+$/, '')}`)
    }
    if (phase === 'restoring') {
      statements.push(
        `insert into private.archives (month, status, phase, postgres_bytes) values ('${month}', '${status}', 'stored', 0)`,
        `select from private.begin_restore('${month}', '${status}', 1)`,
      )
    }
  }

  statements.push('reset role')
  for (const table of tables) {
    const rows = await rowsOf(sql, table)
    if (rows.length === 0 && !table.name.startsWith('partitions.')) throw new Error(`${table.name} is empty.`)
    const list = table.columns.map(pg.escapeIdentifier).join(', ')
    statements.push(
      `delete from ${table.name}`,
      `insert into ${table.name} (${list}) overriding system value\nselect ${list} from json_populate_recordset(null::${table.name}, $rows$[\n${rows.join(',\n')}\n]$rows$)`,
    )
  }
  const sequences = await sql(`
    select format('select setval(%L, %s)', schemaname || '.' || sequencename, last_value) as statement
    from pg_sequences where schemaname in ('public', 'private') and last_value is not null`)
  return `${[...statements, ...sequences.map((row) => row.statement)].join(';\n')};\n`
}
