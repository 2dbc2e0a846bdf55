// Node's modules are fetched on use, never imported, so that the logger also loads in a browser or an edge runtime.

export function hasFileSystem(): boolean {
  return typeof globalThis.process?.getBuiltinModule === 'function' && typeof zlib()?.crc32 === 'function'
}

export function fs(): typeof import('node:fs') {
  return process.getBuiltinModule('node:fs')
}

export function path(): typeof import('node:path') {
  return process.getBuiltinModule('node:path')
}

export function zlib(): typeof import('node:zlib') {
  return process.getBuiltinModule('node:zlib')
}

export function isMissing(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'ENOENT'
}
