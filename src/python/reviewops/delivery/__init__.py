"""From `log()` to ingest, by the rules of the Node logger in `src/logger`."""
