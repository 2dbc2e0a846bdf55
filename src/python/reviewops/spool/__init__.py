"""The spool folder of `src/logger/spool`, which loggers of both languages and `reviewops spool` share."""
