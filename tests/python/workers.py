"""Logs once itself, and 4 times from each kind of pool."""

import multiprocessing

from prelude import log, new_logger

logger = new_logger(flush_interval=3600, exit_timeout=60)


def work(_):
    log(logger, 1)


if __name__ == "__main__":
    log(logger, 1)
    for method in ("fork", "forkserver", "spawn"):
        for end in ("close", "terminate"):
            pool = multiprocessing.get_context(method).Pool(1)
            pool.map(work, range(4))
            getattr(pool, end)()
            pool.join()
