import { spawnSync } from 'node:child_process'

function run(args: string[], project: string): { output: string; failure?: string } {
  const { status, stdout, stderr, error } = spawnSync('git', args, {
    cwd: project,
    encoding: 'utf8',
    maxBuffer: 2 ** 29,
  })
  return { output: stdout, failure: status === 0 ? undefined : (error?.message ?? stderr) }
}

export function git(args: string[], project: string): string {
  const { output, failure } = run(args, project)
  if (failure !== undefined) throw new Error(`git ${args[0]} failed: ${failure.trim()}`)
  return output
}

/** For a question that has no answer where there is no git, no repository or no such commit. */
export function askGit(args: string[], project: string): string | undefined {
  const { output, failure } = run(args, project)
  return failure === undefined ? output : undefined
}

/** The paths in the output of a command that was given -z. */
export function pathsIn(output: string): string[] {
  return output.split('\0').filter(Boolean)
}

/** The newest commit of this branch that the remote's main branch has too. */
export function mergedCommit(project: string): string | undefined {
  return askGit(['merge-base', 'HEAD', 'refs/remotes/origin/main'], project)?.trim()
}
