create function private.search_text(variadic parts text[]) returns text
language plpgsql immutable parallel safe set search_path = '' as $$
begin
  -- Decomposing sets accents apart, to be removed; composing again restores Hangul syllables and voiced kana.
  -- The built-in collation lowers case in every script, whatever the database's locale is.
  return lower(normalize(
    regexp_replace(normalize(array_to_string(parts, ' '), nfkd), '[\u0300-\u036f\ufe0f]', '', 'g'), nfc
  ) collate pg_catalog.pg_c_utf8);
end
$$;
comment on function private.search_text is 'Text as search compares it: without case, accents or full-width forms.';

-- Full-text search needs spaces between words, and pg_trgm cannot use its index for fewer than three letters.
-- Many Korean, Japanese and Chinese words have one or two.
create function private.search_grams(search_text text) returns text[]
language plpgsql immutable parallel safe cost 500 set search_path = '' as $$
declare
  letters text[] := string_to_array(search_text, null);
begin
  return array(
    select distinct gram collate "C"
    from unnest(letters, letters[2:], letters[3:]) as run (first, second, third)
    -- From Thai upwards, a letter says about as much as three of an alphabet.
    cross join unnest(case
      when ascii(first) >= 0x0E00 then array[first, first || second]
      else array[first || second || third]
    end) gram
    where strpos(gram, ' ') = 0
  );
end
$$;
comment on function private.search_grams is 'The short runs of letters in a text. Any part of that text has only runs from among these.';

revoke all on function private.search_text, private.search_grams from public;
