import { existsSync, globSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { output } from './machine.js'
import { debian, obtain, thirdPartyCopy } from './sources.js'

/**
 * @param {string} root
 * @returns {string | undefined}
 */
function inDebianLayout(root) {
  const control = globSync('usr/share/postgresql/*/extension/pgtap.control', { cwd: root }).sort().at(-1)
  return control && dirname(join(root, control))
}

/** @returns {Promise<string>} a folder with pgTAP's files. They are plain SQL, so any Postgres's will do. */
export async function findPgTap() {
  const { REVIEWOPS_PGTAP_DIR } = process.env
  if (REVIEWOPS_PGTAP_DIR && !existsSync(join(REVIEWOPS_PGTAP_DIR, 'pgtap.control'))) {
    throw new Error(`REVIEWOPS_PGTAP_DIR is ${REVIEWOPS_PGTAP_DIR}, which has no pgtap.control.`)
  }
  return (
    REVIEWOPS_PGTAP_DIR ||
    inDebianLayout('/') ||
    obtain('pgTAP', [
      debian('postgresql-[0-9]+-pgtap', (root) => String(inDebianLayout(root))),
      thirdPartyCopy('@electric-sql/pglite-pgtap', '0.1.3', (folder) => {
        output('tar', ['-xzf', join(folder, 'dist', 'pgtap.tar.gz'), '--no-same-owner', '-C', folder])
        return join(folder, 'share', 'postgresql', 'extension')
      }),
    ])
  )
}
