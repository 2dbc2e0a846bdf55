create function private.search_text(variadic parts text[]) returns text
language plpgsql immutable parallel safe set search_path = '' as $$
declare
  one_line text := replace(replace(array_to_string(parts, ' '), E'\r', ''), E'\n', ' ');
begin
  -- Decomposing sets accents apart, to be removed; composing again restores Hangul syllables and voiced kana.
  -- The built-in collation lowers case in every script, whatever the database's locale is.
  return lower(normalize(
    regexp_replace(normalize(one_line, nfkd), '[\u0300-\u036f\ufe0f]', '', 'g'), nfc
  ) collate pg_catalog.pg_c_utf8);
end
$$;
comment on function private.search_text is 'Text as search compares it: without case, accents or full-width forms.';

-- Full-text search needs spaces between words, and pg_trgm cannot use its index for fewer than three letters.
-- Many Korean, Japanese and Chinese words have one or two.
create function private.search_grams(search_text text) returns bigint[]
language plpgsql immutable strict parallel safe cost 500 set search_path = '' as $$
declare
  letter text;
  -- The word's last three code points, 21 bits each. An index compares numbers far faster than text.
  run bigint := 0;
  grams bigint[] := '{}';
begin
  foreach letter in array string_to_array(search_text, null) loop
    run := case when letter > ' ' collate "C" then ((run & 0x3ff_ffff_ffff) << 21) | ascii(letter) else 0 end;
    -- From Thai upwards, a letter says about as much as three of an alphabet: it counts alone and in a pair.
    if run & 0x1f_ffff >= 0x0e00 then
      grams := array_append(grams, run & 0x1f_ffff);
      grams := array_append(grams, run & 0x3ff_ffff_ffff);
    elsif run > 0x3ff_ffff_ffff then
      grams := array_append(grams, run);
    end if;
  end loop;
  return grams;
end
$$;
comment on function private.search_grams is 'The short runs of letters in a text. Any part of that text has only runs from among these.';

revoke all on function private.search_text, private.search_grams from public;
