import { type Fetch, postAs } from './fetch-api.ts'

interface ListOptions {
  prefix?: string
  search?: string
  limit?: number
  offset?: number
  sortBy?: { column: string; order: string }
}

type Entry = { name: string } & Record<string, unknown>

const PAGE = 1000
const FOLDER = { id: null, updated_at: null, created_at: null, last_accessed_at: null, metadata: null }

/** The direct children of a folder, sub-folders first, named without the folder's path. */
function children(objects: Entry[], folder: string, search: string): Entry[] {
  const folders = new Map<string, Entry>()
  const files: Entry[] = []
  for (const { name: path, id, updated_at, created_at, last_accessed_at, metadata } of objects) {
    const [name = '', ...deeper] = path.slice(folder.length).split('/')
    if (!path.startsWith(folder) || !name.toLowerCase().startsWith(search.toLowerCase())) continue
    if (deeper.length > 0) folders.set(name, { name, ...FOLDER })
    else files.push({ name, id, updated_at, created_at, last_accessed_at, metadata })
  }
  return [...folders.values(), ...files]
}

/** Storage's `list` as hosted answers it. @supabase/lite gives every object below, by its whole path. */
export async function listFolder(request: Request, storage: Fetch): Promise<Response> {
  const { prefix = '', search = '', limit = 100, offset = 0, sortBy } = (await request.json()) as ListOptions
  const folder = prefix === '' || prefix.endsWith('/') ? prefix : `${prefix}/`
  const objects: Entry[] = []
  for (;;) {
    const body = { prefix: folder, sortBy, limit: PAGE, offset: objects.length }
    const answer = await storage(postAs(request, request.url, body))
    if (!answer.ok) return answer
    const page: Entry[] = await answer.json()
    objects.push(...page)
    if (page.length < PAGE) {
      const entries = children(objects, folder, search).slice(offset, offset + limit)
      return Response.json(entries)
    }
  }
}
