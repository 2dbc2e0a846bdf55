// What a database URL says of encryption, for the functions and the CLI alike. `pg` has meanings of its own for
// sslmode, and reads certificates only from files, which a hosted function does not have.
import { readFileSync } from 'node:fs'
import { SUPABASE_ROOTS } from './supabase-roots.ts'

export const ROOT_SETTING = 'REVIEWOPS_DB_ROOT_CERT'

const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const
export type SslMode = (typeof SSL_MODES)[number]

/** The other spellings that `pg` takes, in `sslmode` or `ssl`. */
const ALIASES: Record<string, SslMode> = {
  true: 'require',
  1: 'require',
  'no-verify': 'require',
  false: 'disable',
  0: 'disable',
}

export const SUPABASE_HOST = /\.supabase\.(co|com)$/

/** The mode of a URL that names none, by its host. */
const DEFAULT_MODES: [RegExp, SslMode][] = [
  [/^(|\/.*|localhost|\[?::1\]?|127(\.\d+){3})$/, 'disable'],
  // A container's name, as under `supabase start`, where Postgres has no certificate.
  [/^[\w-]+$|\.(docker|containers)\.internal$/, 'prefer'],
  [SUPABASE_HOST, 'verify-full'],
]

export interface Tls {
  mode: SslMode
  /** Whom to trust, in PEM. With none, the system's roots. */
  roots: string[]
}

/** The part of `pg`'s settings that says where to connect, and how. */
export interface Route {
  connectionString: string
  ssl: false | object
}

/** The certificates in a PEM text or file. Their line breaks are restored, since a one-line setting loses them. */
export function readRoots(textOrPath: string): string[] {
  let text = textOrPath
  try {
    // PEM is ASCII, so without its zero bytes a file that Windows saved as UTF-16 reads the same.
    if (!text.includes('-----BEGIN')) text = readFileSync(textOrPath, 'latin1').replaceAll('\0', '')
  } catch {
    throw new Error(`The database's root certificate, ${textOrPath.slice(0, 80)}, is no PEM text or file.`)
  }
  const roots = [...text.matchAll(/-----BEGIN CERTIFICATE-----([^-]+)-----END CERTIFICATE-----/g)].map(
    ([, body = '']) => {
      const lines = body.replace(/\\[rn]|\s/g, '').replace(/.{1,64}/g, '$&\n')
      return `-----BEGIN CERTIFICATE-----\n${lines}-----END CERTIFICATE-----`
    },
  )
  if (roots.length === 0) throw new Error("The database's root certificate holds no whole PEM certificate.")
  return roots
}

function parse(databaseUrl: string): URL {
  // A socket's URL may have a user and no host, which only `pg` can parse.
  const text = databaseUrl.replace('@/', '@localhost/')
  // Not quoted, since it holds the password.
  if (!URL.canParse(text))
    throw new Error('The database URL is malformed. Percent-encode any special characters in its password.')
  return new URL(text)
}

function hostOf({ hostname, searchParams }: URL): string {
  return (searchParams.get('host') ?? decodeURIComponent(hostname)).toLowerCase()
}

function namedMode({ searchParams }: URL): SslMode | undefined {
  const name = searchParams.get('sslmode') || searchParams.get('ssl')
  if (!name) return undefined
  const mode = SSL_MODES.find((each) => each === (ALIASES[name] ?? name))
  if (!mode) throw new Error(`The database URL has sslmode=${name}. Choose ${SSL_MODES.join(', ')}.`)
  return mode
}

/** A URL's mode and roots, as libpq reads them. `rootSetting` stands in for a missing `sslrootcert`. */
export function tlsOf(databaseUrl: string, rootSetting?: string): Tls {
  const url = parse(databaseUrl)
  const host = hostOf(url)
  const root = url.searchParams.get('sslrootcert') || rootSetting
  const byHost = DEFAULT_MODES.find(([pattern]) => pattern.test(host))?.[1]
  const mode = namedMode(url) ?? byHost ?? (root ? 'verify-full' : 'require')
  if (mode === 'disable') return { mode, roots: [] }
  const builtIn = SUPABASE_HOST.test(host) && root !== 'system' ? SUPABASE_ROOTS : []
  const roots = [...(root && root !== 'system' ? readRoots(root) : []), ...builtIn]
  // A public root signs for anyone, so under it only the name tells the server from another.
  if (root === 'system' || (mode === 'verify-ca' && roots.length === 0)) return { mode: 'verify-full', roots }
  return { mode: mode === 'require' && root ? 'verify-ca' : mode, roots }
}

/** The ways to connect, in the order to try them. Hosted's Deno checks root and name whatever these say. */
export function routesTo(databaseUrl: string, rootSetting?: string): Route[] {
  const { mode, roots } = tlsOf(databaseUrl, rootSetting)
  const url = parse(databaseUrl)
  const file = (name: string): string | undefined => {
    const path = url.searchParams.get(name)
    return path && mode !== 'disable' ? readFileSync(path, 'utf8') : undefined
  }
  const ssl = {
    ca: roots.length > 0 ? roots : undefined,
    cert: file('sslcert'),
    key: file('sslkey'),
    rejectUnauthorized: mode.startsWith('verify'),
    ...(mode === 'verify-ca' && { checkServerIdentity: () => undefined }),
  }
  // Any of these would make `pg` put its own TLS settings in the place of ours.
  for (const name of ['ssl', 'sslmode', 'sslrootcert', 'sslcert', 'sslkey']) url.searchParams.delete(name)
  const plain: Route = { connectionString: url.href, ssl: false }
  const encrypted: Route = { connectionString: url.href, ssl }
  if (mode === 'allow') return [plain, encrypted]
  if (mode === 'prefer') return [encrypted, plain]
  return [mode === 'disable' ? plain : encrypted]
}

/** Failures to agree on encryption, as Node, Deno, Postgres and the poolers word them. */
const REMEDIES: [RegExp, string][] = [
  [/does not support SSL/, 'Turn TLS on there; or, on a network you trust, add sslmode=disable to its URL.'],
  [/altnames|NotValidForName|not valid for name/, 'Use the host name that is in its certificate.'],
  [
    /self.signed certificate|unable to (verify|get (local )?issuer)|UnknownIssuer|BadSignature|CaUsedAsEndEntity/,
    `Set ${ROOT_SETTING} to the root certificate that signed the server's.`,
  ],
  [/no encryption|SSL (connection is )?required/, 'The server insists on TLS: use sslmode=require.'],
]

/** Connects by the first route that the server agrees to. A failure over encryption names its remedy. */
export async function connectByAny<T>(routes: Route[], connect: (route: Route) => Promise<T>): Promise<T> {
  const faults: string[] = []
  for (const route of routes) {
    try {
      return await connect(route)
    } catch (error) {
      const { message } = error as Error
      const remedy = REMEDIES.find(([pattern]) => pattern.test(message))?.[1]
      if (!remedy) throw error
      faults.push(`${message.trim()}. ${remedy}`)
    }
  }
  throw new Error(faults.join(' '))
}
