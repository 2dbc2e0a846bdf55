import { readFile } from 'node:fs/promises'
import { extname, join, sep } from 'node:path'
import { getMimeType } from 'hono/utils/mime'
import { type Handler, replyError } from './reply.ts'

/** Serves the built web console at /console/. */
export function consoleHandler(folder: string): Handler {
  return async (request, response) => {
    const { pathname, search } = new URL(request.url ?? '', 'http://localhost')
    if (pathname === '/console') return void response.writeHead(302, { location: `/console/${search}` }).end()
    const file = join(folder, extname(pathname) ? pathname.slice('/console/'.length) : 'index.html')
    const content = file.startsWith(folder + sep) && (await readFile(file).catch(() => undefined))
    if (!content) return replyError(response, 404, 'not_found', `dist/console has nothing for ${pathname}.`)
    const type = getMimeType(file) ?? 'application/octet-stream'
    response.writeHead(200, { 'content-type': type, 'cache-control': 'no-cache' }).end(content)
  }
}
