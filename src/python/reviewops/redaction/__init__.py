"""Removes secrets, step for step as `supabase/functions/_shared/redaction` does and by its tables."""
