import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { create } from 'tar'
import { digest, type Files, readProjectFile } from './files.ts'
import { PACKAGE_ROOT } from './template.ts'

function filesUnder(path: string): string[] {
  if (!existsSync(join(PACKAGE_ROOT, path))) return []
  if (!statSync(join(PACKAGE_ROOT, path)).isDirectory()) return [path]
  return readdirSync(join(PACKAGE_ROOT, path))
    .filter((name) => !name.startsWith('.'))
    .sort()
    .flatMap((name) => filesUnder(`${path}/${name}`))
}

/** The running package as npm packs it, and the same bytes wherever it is installed. */
function packageTar(published: string[]): Buffer {
  const paths = ['package.json', 'README.md', 'LICENSE', ...published].flatMap(filesUnder)
  const tar = create(
    {
      cwd: PACKAGE_ROOT,
      prefix: 'package',
      sync: true,
      portable: true,
      follow: true,
      mtime: new Date('2000-01-01'),
      onWriteEntry: ({ stat, path }) => {
        if (stat) stat.mode = path.includes('bin/') ? 0o100755 : 0o100644
      },
    },
    paths,
  )
  const chunks: Buffer[] = []
  tar.on('data', (chunk: Buffer) => chunks.push(chunk))
  return Buffer.concat(chunks)
}

/**
 * Adds a copy of this package, and depends on it. The name on a registry may be a stranger's, and the path or
 * URL that it was installed from may be out of a clone's reach.
 */
export function withVendoredPackage(slim: Files, folder: string): Files {
  const own = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'))
  const tar = packageTar(own.files)
  // npm notices a new name, where it could miss new contents.
  const path = `vendor/reviewops-${own.version}-${digest(tar.toString('latin1')).slice(0, 8)}.tgz`
  // Another version of Node may compress the same files differently.
  const tarball = readProjectFile(folder, path) ?? gzipSync(tar).toString('latin1')

  const manifest = JSON.parse(slim.get('package.json') ?? '')
  const lock = JSON.parse(slim.get('package-lock.json') ?? '')
  const { version, license, dependencies, bin, engines, peerDependencies, peerDependenciesMeta } = own
  manifest.dependencies.reviewops = `file:${path}`
  lock.packages[''].dependencies = manifest.dependencies
  lock.packages['node_modules/reviewops'] = {
    version,
    resolved: `file:${path}`,
    integrity: `sha512-${createHash('sha512').update(tarball, 'latin1').digest('base64')}`,
    ...{ license, dependencies, bin, engines, peerDependencies, peerDependenciesMeta },
  }
  return new Map(slim)
    .set(path, tarball)
    .set('package.json', `${JSON.stringify(manifest, null, 2)}\n`)
    .set('package-lock.json', `${JSON.stringify(lock, null, 2)}\n`)
}
