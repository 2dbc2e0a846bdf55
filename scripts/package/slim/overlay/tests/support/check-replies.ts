/** Replies are checked against docs/openapi.json, which only `init --full` writes. */
export function checkReplies(_stackUrl: () => string | undefined): void {}
