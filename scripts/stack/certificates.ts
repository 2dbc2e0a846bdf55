import { KeyObject } from 'node:crypto'
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { HOST } from './ports.ts'
import { giveToPostgres } from './postgres/user.ts'

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' }
const DAY_MS = 86_400_000

export const SERVER_CERTIFICATE = 'server.crt'
export const SERVER_KEY = 'server.key'

export function rootCertificateFile(dir: string): string {
  return join(dir, 'tls', 'root.crt')
}

/** As on hosted, the database's certificate has a root that no system trusts. The root's key is not kept. */
export async function createCertificates(dir: string): Promise<void> {
  if (existsSync(rootCertificateFile(dir))) return
  await import('reflect-metadata')
  const x509 = await import('@peculiar/x509')
  const newKeys = (): Promise<CryptoKeyPair> => crypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify'])
  const [rootKeys, serverKeys] = await Promise.all([newKeys(), newKeys()])
  const signed = {
    issuer: 'CN=ReviewOps local stack root',
    signingKey: rootKeys.privateKey,
    signingAlgorithm: ALGORITHM,
    notBefore: new Date(Date.now() - DAY_MS),
    notAfter: new Date(Date.now() + 3650 * DAY_MS),
  }
  const root = await x509.X509CertificateGenerator.create({
    ...signed,
    subject: signed.issuer,
    publicKey: rootKeys.publicKey,
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
    ],
  })
  const server = await x509.X509CertificateGenerator.create({
    ...signed,
    subject: 'CN=localhost',
    publicKey: serverKeys.publicKey,
    extensions: [
      new x509.SubjectAlternativeNameExtension([
        { type: 'dns', value: 'localhost' },
        { type: 'ip', value: HOST },
      ]),
    ],
  })
  const key = KeyObject.from(serverKeys.privateKey).export({ type: 'pkcs8', format: 'pem' })
  mkdirSync(join(dir, 'tls'), { recursive: true })
  writeFileSync(join(dir, 'tls', SERVER_KEY), key, { mode: 0o600 })
  writeFileSync(join(dir, 'tls', SERVER_CERTIFICATE), `${server.toString('pem')}\n`)
  writeFileSync(rootCertificateFile(dir), `${root.toString('pem')}\n`)
}

/** Each server gets a copy in its own folder, the only one that it is sure to be let into. */
export function copyCertificate(dir: string, serverFolder: string): void {
  for (const name of [SERVER_CERTIFICATE, SERVER_KEY]) {
    copyFileSync(join(dir, 'tls', name), join(serverFolder, name))
  }
  giveToPostgres(serverFolder)
}

/** A URL of the stack's database, for a connection that is encrypted and checked against its root. */
export function verifiedUrl(databaseUrl: string, dir: string): string {
  const url = new URL(databaseUrl)
  url.searchParams.set('sslmode', 'verify-full')
  url.searchParams.set('sslrootcert', rootCertificateFile(dir))
  return url.href
}
