import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { type Files, mapFiles } from '../../../src/cli/project/files.ts'
import { BIN, ROOT } from '../../stack/project.ts'

/** The files as Biome wants them. Rewriting an import changes its length and its place among the others. */
export function formatted(files: Files): Files {
  const folder = mkdtempSync(join(tmpdir(), 'reviewops-format-'))
  try {
    writeFileSync(join(folder, 'biome.json'), readFileSync(join(ROOT, 'biome.json')))
    for (const [path, text] of files) {
      mkdirSync(dirname(join(folder, path)), { recursive: true })
      writeFileSync(join(folder, path), text, 'latin1')
    }
    // A file that does not parse is for `npm test` to report, and must not stop every other script.
    const flags = ['--write', '--vcs-enabled=false', '--linter-enabled=false']
    const { error } = spawnSync(join(BIN, 'biome'), ['check', ...flags], { cwd: folder })
    if (error) throw error
    return mapFiles(files, (_text, path) => readFileSync(join(folder, path), 'latin1'))
  } finally {
    rmSync(folder, { recursive: true })
  }
}
