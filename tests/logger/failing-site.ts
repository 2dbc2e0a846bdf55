import { once } from 'node:events'
import { createServer } from 'node:http'

export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return server.address().port
}

export function stop(server) {
  server.closeAllConnections()
  server.close()
}

/** A loopback port on which nothing listens. */
export async function closedPort() {
  const server = createServer()
  const port = await listen(server)
  await once(server.close(), 'close')
  return port
}

/** A site that fails as its path asks, and a proxy that refuses everyone. */
export async function startFailingSite() {
  const site = createServer((request, response) => {
    const [, path] = request.url.split('/')
    if (path === 'hang') return
    if (path === 'reset') return request.socket.resetAndDestroy()
    if (path === 'half') {
      response.writeHead(200, { 'content-length': 100 })
      return response.write('half', () => request.socket.destroy())
    }
    if (path === 'challenge') return response.writeHead(403).end('<div class="g-recaptcha"></div>')
    response.writeHead(Number(path) || 200, { 'content-type': 'text/html' }).end('<h1>Reviews</h1>')
  })
  const proxy = createServer((_, response) => response.writeHead(407).end())
  proxy.on('connect', (_, socket) =>
    socket.on('error', () => {}).end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n'),
  )

  const port = await listen(site)
  return {
    url: `http://127.0.0.1:${port}`,
    tlsUrl: `https://127.0.0.1:${port}`,
    proxyPort: await listen(proxy),
    closedPort: await closedPort(),
    stop: () => [site, proxy].forEach(stop),
  }
}
