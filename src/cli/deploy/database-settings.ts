import { ROOT_SETTING, readRoots, tlsOf } from '../../../supabase/functions/_shared/postgres/tls.ts'
import { locateRoot } from '../environment/database.ts'
import { readConfiguration } from '../environment/hosted-project.ts'
import { type Target, TRANSACTION_POOLER_PORT } from './target.ts'

const SHARED_POOLER_HOST = /\.pooler\.supabase\.com$/

const URL_SETTINGS = ['REVIEWOPS_DB_URL', 'REVIEWOPS_REPLICA_DB_URL']

interface Pooler {
  database_type: string
  db_host: string
  db_user: string
}

/** The transaction pooler of the database that migrations go to, with the same password and sslmode. */
async function poolerUrl({ dbUrl, hosted }: Target): Promise<string | undefined> {
  const url = new URL(dbUrl)
  if (!hosted || !url.password) return undefined
  if (!SHARED_POOLER_HOST.test(url.hostname)) {
    // A direct address does not tell the region, and a region has several poolers.
    const poolers = await readConfiguration<Pooler[]>(hosted, 'database/pooler')
    const primary = poolers?.find((pooler) => pooler.database_type === 'PRIMARY')
    if (!primary) return undefined
    url.hostname = primary.db_host
    url.username = primary.db_user.replace(/^[^.]*/, url.username)
  }
  url.port = TRANSACTION_POOLER_PORT
  return url.href
}

/**
 * The functions' settings, with the pooler unless they name a database, and with each root certificate
 * as text, since a hosted function has none of this machine's files.
 */
export async function withDatabaseSettings(target: Target): Promise<Record<string, string>> {
  const settings = { ...target.settings }
  const pooler = settings.REVIEWOPS_DB_URL ?? (await poolerUrl(target))
  if (pooler) settings.REVIEWOPS_DB_URL = pooler

  const sources = [settings[ROOT_SETTING], new URL(target.dbUrl).searchParams.get('sslrootcert')]
  for (const name of URL_SETTINGS) {
    const given = settings[name]
    if (!given) continue
    if (!URL.canParse(given)) throw new Error(`${name} must be a URL, with its password percent-encoded.`)
    const url = new URL(given)
    const root = url.searchParams.get('sslrootcert')
    if (root && root !== 'system') {
      sources.push(root)
      url.searchParams.delete('sslrootcert')
      settings[name] = url.href
    }
    // A mistake is better met here than as a 503 from every function.
    tlsOf(url.href)
  }
  const roots = sources.flatMap((root) => (root && root !== 'system' ? readRoots(locateRoot(root)) : []))
  if (roots.length > 0) settings[ROOT_SETTING] = [...new Set(roots)].join('\n')
  return settings
}
