import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Layout } from './record.ts'
import { PACKAGE_ROOT } from './template.ts'

export function shellWord(text: string): string {
  return /^[\w./@+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`
}

/** Where the package is not installed, `npx reviewops` would fetch whatever a registry has under that name. */
export function deployCommand(layout: Layout, folder: string): string {
  const isInstalled = layout !== 'existing' || existsSync(join(folder, 'node_modules/reviewops'))
  const cli = isInstalled ? 'npx reviewops' : `node ${shellWord(join(PACKAGE_ROOT, 'bin/reviewops.js'))}`
  return `${cli} deploy --env staging`
}

export function numbered(steps: string[]): string[] {
  return steps.map((step, i) => `  ${i + 1}. ${step}`)
}
