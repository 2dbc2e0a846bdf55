import { execFile } from 'node:child_process'
import { delimiter, join } from 'node:path'
import { BIN, ROOT } from '../../scripts/stack/project.ts'

/** Runs `reviewops` in a project's folder, with none of this shell's Supabase variables. */
export function runCli(project, args, variables = {}) {
  const env = { PATH: `${BIN}${delimiter}${process.env.PATH}`, HOME: project.path, ...variables }
  const command = [join(ROOT, 'src/cli/main.ts'), ...args]
  return new Promise((resolve) => {
    execFile(process.execPath, command, { cwd: project.path, env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    )
  })
}

export function settingsOf({ url, secretKey, dbUrl }) {
  return `SUPABASE_URL=${url}\nSUPABASE_SECRET_KEY=${secretKey}\nSUPABASE_DB_URL=${dbUrl}\n`
}
