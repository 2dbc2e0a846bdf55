import { findTool } from '../../scripts/test/system-tools.ts'

export const executablePath = findTool('chromium')
export const skip = !executablePath && 'Chromium is not installed'

/** No name resolves, so that the browser reaches nothing but loopback. */
export const args = [
  ...['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking'],
  ...['--disable-component-update', '--disable-sync'],
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
]
