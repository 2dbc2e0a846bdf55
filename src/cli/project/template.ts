import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { type Files, unpack } from './files.ts'

/** What `init` can write. It travels as one file, since npm leaves .gitignore and the like out of a package. */
export interface Template {
  version: string
  full: Files
  /** Missing from the CLI that a full project builds for itself, as is the first release. */
  slim?: Files
}

export const TEMPLATE_NAME = 'template.json.br'
/** The files of the first release, whose `init` kept no record of what it wrote. */
export const FIRST_RELEASE_NAME = 'first-release.json.br'

/** The bundle that holds this code lies in dist/cli. */
export const PACKAGE_ROOT = fileURLToPath(new URL('../..', import.meta.url))

export function readTemplate(): Template {
  return unpack(readFileSync(new URL(TEMPLATE_NAME, import.meta.url)))
}

export function readFirstRelease(): Template {
  return unpack(readFileSync(new URL(FIRST_RELEASE_NAME, import.meta.url)))
}

/** A full project's own build holds its owner's edits, so it must never pass for a release. */
export function assertIsRelease(template: Template): asserts template is Required<Template> {
  if (template.slim) return
  throw new Error(
    "This CLI was built from a project's own files. Run that of the package: npx --package <its tarball or git URL> reviewops",
  )
}
