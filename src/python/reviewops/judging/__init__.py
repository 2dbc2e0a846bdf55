"""What came back from an operation. Ingest types the errors, so only pages and statuses are typed here."""
