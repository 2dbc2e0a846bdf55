import { readFileSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import pg from 'pg'
import { findPgTap } from '../programs/pgtap.js'
import { withClient } from '../stack/postgres/server.ts'
import { sqlFiles } from '../stack/project.ts'
import { describeSqlError } from './scratch.ts'
import { readTap, type TapResult } from './tap.ts'

export interface Tally {
  passed: number
  failed: number
}

/** Follows psql's `\ir`, the one meta-command that a test file may use. */
function readWithIncludes(path: string): string {
  return readFileSync(path, 'utf8').replace(/^\\ir\s+(\S+)\s*$/gm, (_line, included) =>
    readWithIncludes(resolve(dirname(path), included)),
  )
}

/** The machine's own Postgres may lack the extension, and is not ours to add to. Its functions do as well. */
async function addPgTap(client: pg.Client): Promise<void> {
  const { rows } = await client.query(`
    select to_regproc('pgtap_version') is not null as present,
      exists (select from pg_available_extensions where name = 'pgtap') as available`)
  if (rows[0].present) return
  const sql = rows[0].available
    ? 'create extension pgtap with schema extensions'
    : `set local search_path = extensions; ${readFileSync(join(await findPgTap(), 'pgtap.sql'), 'utf8')}`
  await client.query(sql)
}

async function runFile(url: string, path: string, name: string): Promise<TapResult> {
  const sql = readWithIncludes(path).replace(/^create extension if not exists "?pgtap\b[^;\n]*;/gim, '')
  const lines: string[] = []
  // Rows are taken as they come, so that the tests before an error still count.
  const error = await withClient(
    url,
    (client) =>
      new Promise((done) => {
        client
          .query(new pg.Query(sql))
          .on('row', (row) => lines.push(Object.values(row).join('|')))
          .on('error', done)
          .on('end', () => done(undefined))
      }),
  )
  const result = readTap(lines.join('\n'))
  if (!error) return result
  const problems = [describeSqlError(error, name, sql), ...result.problems]
  return { passed: result.passed, failed: Math.max(result.failed, 1), problems }
}

/** The set-up files (000-*.sql), then the tests at or under `paths`, or all of them. */
function chooseFiles(project: string, paths: string[]): string[] {
  const all = sqlFiles(project, 'tests')
  const setUp = all.filter((file) => basename(file).startsWith('000-'))
  const isUnder = (file: string, path: string): boolean => file === path || file.startsWith(`${path}/`)
  const unknown = paths.find((path) => !all.some((file) => isUnder(file, path)))
  if (unknown) throw new Error(`There is no pgTAP test at ${unknown}.`)
  const chosen = all.filter((file) => paths.length === 0 || paths.some((path) => isUnder(file, path)))
  return [...new Set([...setUp, ...chosen])]
}

/** Runs supabase/tests as `supabase test db` does: as `postgres`, with a connection for each file. */
export async function runPgTap(url: string, project: string, paths: string[] = []): Promise<Tally> {
  const files = chooseFiles(project, paths)
  await withClient(url, addPgTap)
  const tally = { passed: 0, failed: 0 }
  for (const path of files) {
    const name = relative(project, path)
    const { passed, failed, problems } = await runFile(url, path, name)
    console.log(`${failed ? '✖' : '✔'} ${name} (${passed} of ${passed + failed})`)
    for (const problem of problems) console.log(`    ${problem.replaceAll('\n', '\n    ')}`)
    tally.passed += passed
    tally.failed += failed
  }
  return tally
}
