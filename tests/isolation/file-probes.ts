import { PNG } from '../support/teams.ts'

const AS_PNG = { contentType: 'image/png' }

/** Each thing that supabase-js can do to a file, and whether any of it got through. */
export async function probeFiles(supabase, mine, theirs) {
  const reached = []
  for (const [bucket, name] of [
    ['screenshots', 'screenshotPath'],
    ['review-photos', 'photoPath'],
  ]) {
    const files = supabase.storage.from(bucket)
    const path = theirs[name]
    const inFolder = (ids) => `${ids.organizationId}/${crypto.randomUUID()}.png`
    const attempts = {
      download: () => files.download(path),
      info: () => files.info(path),
      list: () => files.list(theirs.organizationId),
      sign: () => files.createSignedUrl(path, 60),
      upload: () => files.upload(inFolder(theirs), PNG, AS_PNG),
      'sign an upload': () => files.createSignedUploadUrl(inFolder(theirs)),
      'copy out': () => files.copy(path, inFolder(mine)),
      'copy in': () => files.copy(mine[name], inFolder(theirs)),
      replace: () => files.update(path, PNG, AS_PNG),
      'move out': () => files.move(path, inFolder(mine)),
      'move in': () => files.move(mine[name], inFolder(theirs)),
      remove: () => files.remove([path]),
    }
    for (const [action, attempt] of Object.entries(attempts)) {
      const { data, error } = await attempt()
      if (!error && data.length !== 0) reached.push(`${bucket}: ${action}`)
    }
  }
  return reached
}
