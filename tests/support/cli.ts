import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { testStack } from './stack.ts'

const MAIN = join(import.meta.dirname, '../../bin/reviewops.js')

/** Runs the built `reviewops` against the test stack. It resolves whatever the exit code. */
export async function reviewops(args, env = {}) {
  const { url, secretKey } = await testStack()
  const options = { env: { ...process.env, SUPABASE_URL: url, SUPABASE_SECRET_KEY: secretKey, ...env } }
  return new Promise((resolve) => {
    execFile(process.execPath, [MAIN, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    )
  })
}
