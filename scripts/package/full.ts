import { type Files, readProjectFile } from '../../src/cli/project/files.ts'
import { FIRST_RELEASE_NAME } from '../../src/cli/project/template.ts'
import { ROOT } from '../stack/project.ts'
import { asJson, manifest } from './manifest.ts'
import { projectPaths } from './project-files.ts'

export const FIRST_RELEASE = `scripts/package/${FIRST_RELEASE_NAME}`

/** What `reviewops init --full` writes: this project, less what only serves to publish it. */
export function fullFiles(): Files {
  const paths = projectPaths().filter(
    (path) => !path.startsWith('tests/exclusive/package/') && path !== FIRST_RELEASE,
  )
  const files = new Map(paths.map((path) => [path, readProjectFile(ROOT, path) ?? '']))
  return files.set('package.json', Buffer.from(asJson({ ...manifest, private: true })).toString('latin1'))
}
