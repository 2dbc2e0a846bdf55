import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { after } from 'node:test'
import { stopStack } from '../../scripts/stack/index.ts'
import { ROOT } from '../../scripts/stack/project.ts'

/** A Supabase project in a private temporary folder: our config.toml and node_modules, and `files`. */
export function tempProject(files = {}) {
  const path = mkdtempSync(join(tmpdir(), 'reviewops-project-'))
  const stackDirs = []
  const project = {
    path,
    write(name, content) {
      mkdirSync(dirname(join(path, name)), { recursive: true })
      writeFileSync(join(path, name), content)
    },
    /** Copies a file or folder of the real project. */
    copy: (name) => cpSync(join(ROOT, name), join(path, name), { recursive: true }),
    /** A folder for a stack, which is stopped when the test ends. */
    stackDir(name = 'stack') {
      stackDirs.push(join(path, name))
      return join(path, name)
    },
  }
  project.copy('supabase/config.toml')
  symlinkSync(join(ROOT, 'node_modules'), join(path, 'node_modules'))
  for (const [name, content] of Object.entries(files)) project.write(name, content)
  after(async () => {
    await Promise.all(stackDirs.map(stopStack))
    rmSync(path, { recursive: true, force: true })
  })
  return project
}
