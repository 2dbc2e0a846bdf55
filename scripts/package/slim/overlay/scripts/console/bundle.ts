import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

const BUNDLE = join(import.meta.dirname, '../../node_modules/reviewops/dist/cli/console')

/** The console's files by name, as the package has built them. `reviewops upgrade --full` adds their source. */
export async function bundleConsole(): Promise<Record<string, Buffer>> {
  return Object.fromEntries(readdirSync(BUNDLE).map((name) => [name, readFileSync(join(BUNDLE, name))]))
}
