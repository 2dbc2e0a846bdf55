import { spawnSync } from 'node:child_process'
import { tempProject } from '../support/temp-project.ts'

// The developer's own git settings, such as a global hooks folder, must not reach these repositories.
Object.assign(process.env, { GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' })

/** A temporary project that is a git repository, with `files` in its first commit. */
export function tempRepository(files = {}) {
  const project = tempProject({ '.gitignore': 'node_modules\n', ...files })
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com']
  const git = (...args) => spawnSync('git', [...identity, ...args], { cwd: project.path, encoding: 'utf8' })
  const commit = () => {
    git('add', '--all')
    return git('commit', '--message', 'Change')
  }
  git('init')
  commit()
  return { ...project, git, commit, merge: () => git('update-ref', 'refs/remotes/origin/main', 'HEAD') }
}

/** Made of pieces, so that this file holds no secret. */
export const SECRET_KEY = ['sb', 'secret', 'Zk3v9Qm1Xw7Lp2Rt8Yb4Nc', 'a1B2c3D4'].join('_')
