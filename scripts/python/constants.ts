import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { build } from 'esbuild'
import { ROOT } from '../stack/project.ts'

/** The values of a module's constants, exported or not, so that it need not be opened up for Python's sake. */
export async function constantsOf(path: string, names: string[]): Promise<Record<string, unknown>> {
  const file = join(ROOT, path)
  const contents = `${readFileSync(file, 'utf8')}\nexport default { ${names.join(', ')} }`
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: dirname(file), loader: 'ts' },
    bundle: true,
    format: 'esm',
    platform: 'node',
    write: false,
  })
  const code = Buffer.from(outputFiles[0]?.contents ?? []).toString('base64')
  try {
    return (await import(`data:text/javascript;base64,${code}`)).default
  } catch (error) {
    throw new Error(`Python's tables need a constant of ${path}: ${(error as Error).message}`)
  }
}
