import { filesForExistingProject, SHARED, SHARED_APART } from './existing-project.ts'
import { comparable, type Files, readProjectFile } from './files.ts'
import {
  findMigrations,
  migrationsIn,
  migrationsOf,
  nameMigrations,
  withMigrationNames,
} from './migration-names.ts'
import type { Layout, ProjectRecord } from './record.ts'
import { assertIsRelease, type Template } from './template.ts'
import { withVendoredPackage } from './vendor.ts'

/** The paths at which `folder` already holds something else. */
export function clashes(folder: string, files: Files): string[] {
  return [...files]
    .filter(([path, content]) => comparable(readProjectFile(folder, path) ?? content) !== comparable(content))
    .map(([path]) => path)
}

function filesFor(layout: Layout, template: Template, folder: string, given: Files): Files {
  if (layout === 'full') return template.full
  if (layout === 'slim') {
    assertIsRelease(template)
    return withVendoredPackage(template.slim, folder)
  }
  const together = filesForExistingProject(template.full, false)
  const isSharedApart =
    [...given.keys()].some((path) => path.includes(SHARED_APART)) ||
    clashes(folder, together).some((path) => path.includes(SHARED) && !given.has(path))
  return isSharedApart ? filesForExistingProject(template.full, true) : together
}

/** What this release gives the project in `folder`, which was given `before` if it is not new. */
export function layOut(
  layout: Layout,
  template: Template,
  folder: string,
  before?: ProjectRecord,
): ProjectRecord {
  const isGuest = layout === 'existing'
  const known = findMigrations(folder, template.full, before?.migrations ?? new Map(), isGuest)
  const ours = migrationsOf(template.full)
  const migrations = nameMigrations(ours, known, migrationsIn(folder), isGuest)
  const files = filesFor(layout, template, folder, before?.files ?? new Map())
  return { version: template.version, layout, migrations, files: withMigrationNames(files, migrations) }
}
