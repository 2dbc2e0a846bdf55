import type { Fetch } from './fetch-api.ts'

function preflight(request: Request): Response {
  const headers = {
    'access-control-allow-methods': 'GET, HEAD, POST, PUT, PATCH, DELETE',
    'access-control-allow-headers': request.headers.get('access-control-request-headers') ?? '',
  }
  return new Response(null, { status: 204, headers })
}

/** Hosted's gateway lets a page of any origin call REST, Auth and Storage, and read their errors. */
export function allowAnyOrigin(serve: Fetch): Fetch {
  return async (request) => {
    const answer = request.method === 'OPTIONS' ? preflight(request) : await serve(request)
    // The headers of a redirect cannot be changed in place.
    const allowed = new Response(answer.body, answer)
    allowed.headers.set('access-control-allow-origin', '*')
    return allowed
  }
}
