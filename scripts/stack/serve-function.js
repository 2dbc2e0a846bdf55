// @ts-nocheck: this file runs on Deno, in the place of hosted's Edge Runtime.
const [entrypoint, port] = Deno.args
const serve = Deno.serve
const listen = (handler) =>
  serve(
    { hostname: '127.0.0.1', port: Number(port), onListen: () => console.log('listening') },
    Deno.env.has('STACK_WATCH_MEMORY') ? withMemoryWatch(handler) : handler,
  )

/** Samples what hosted holds against an isolate's limit, garbage included. /_memory gives the most since it was last asked. */
function withMemoryWatch(handler) {
  let peakBytes = 0
  function sample() {
    const { heapUsed, external } = Deno.memoryUsage()
    peakBytes = Math.max(peakBytes, heapUsed + external)
  }
  setInterval(sample, 2)
  return (request, info) => {
    if (!request.url.endsWith('/_memory')) return handler(request, info)
    sample()
    const reply = Response.json(peakBytes)
    peakBytes = 0
    return reply
  }
}

// The supervisor holds the other end of stdin, so a function cannot outlive it.
Deno.stdin.readable.pipeTo(new WritableStream()).finally(() => Deno.exit(0))

// This process lives on after a reply, so a task needs only its failure reported.
globalThis.EdgeRuntime = { waitUntil: (task) => void Promise.resolve(task).catch(console.error) }

// A function either calls Deno.serve itself or exports a fetch handler.
Object.defineProperty(Deno, 'serve', {
  value: (...args) => listen(args.find((arg) => typeof arg === 'function') ?? args[0].handler),
})
const { default: exported } = await import(entrypoint)
if (exported?.fetch) listen((request) => exported.fetch(request))
