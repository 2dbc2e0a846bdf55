import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { git } from './git.ts'

/** Has git run .githooks/pre-commit. It changes no git setting and replaces no hook. Returns the hook's path. */
export function installHook(project: string): string {
  const path = resolve(project, git(['rev-parse', '--git-path', 'hooks/pre-commit'], project).trim())
  if (path === resolve(project, '.githooks/pre-commit')) return path
  // Git runs a hook at the top of the repository, and the project may be a folder within it.
  const ours = `${git(['rev-parse', '--show-prefix'], project).trim()}.githooks/pre-commit`
  const quoted = `'${ours.replaceAll("'", "'\\''")}'`
  const line = `[ ! -f ${quoted} ] || sh ${quoted} || exit 1`
  if (existsSync(path) && readFileSync(path, 'utf8').includes(line)) return path

  const isShared = git(['config', '--default', '', '--get', 'core.hooksPath'], project).trim() !== ''
  if (existsSync(path) || isShared) {
    const reason = isShared ? 'core.hooksPath says that another tool keeps the hooks' : `${path} exists`
    throw new Error(`Nothing was changed: ${reason}. Add this line to your pre-commit hook:\n\n${line}`)
  }
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, `#!/bin/sh\n${line}\n`, { mode: 0o755, flag: 'wx' })
  return path
}
