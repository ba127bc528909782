import { block } from '../../../shared/hcl/shapes/block.ts';
import { listOf, mapOf } from '../../../shared/hcl/shapes/collections.ts';
import { boolean, toPort } from '../../../shared/hcl/shapes/scalars.ts';
import { about, attribute } from '../../../shared/hcl/shapes/shape.ts';
import { fail } from '../../../shared/hcl/diagnostic.ts';
import { mismatch, toText } from '../../../shared/hcl/values.ts';
import { query } from '../../../shared/rules/blocks.ts';
import { sourceNames } from './attributes.ts';

const origin = attribute((value) => {
  const written = toText(value).toLowerCase().replace(/\/$/, '');
  if (/^(?:\*|[a-z][a-z\d+.-]*:\/\/(?:[\w.-]+|\[[\da-f:]+\])(?::(?:\d+|\*))?)$/.test(written))
    return written;
  return mismatch(
    'an origin',
    value,
    'Write it like "http://localhost:5173", with no path. The port may be *.',
  );
});

const endpoint = attribute((value) => {
  const written = toText(value);
  const url = /^https?:\/\//.test(written) && URL.canParse(written) ? new URL(written) : undefined;
  if (url && !url.username && !url.password) return written;
  // The value is not repeated, since it may have a password in it.
  return fail(
    'This is not the URL of a store',
    'Write it like "http://localhost:4318". A user and a password go in headers.',
  );
});

const headerValue = attribute((value) => {
  const written = toText(value).trim();
  return /^[\t -~]*$/.test(written)
    ? written
    : fail('A header can have only printable ASCII', 'Encode the rest, as with base64encode().');
});

export const telemetry = block('telemetry', {
  port: about(
    attribute((value) => (value === 'auto' || String(value) === '0' ? 0 : toPort(value)), 'number'),
    'A fixed port, such as 4318, for programs that Jaffle does not start. By default, any.',
  ),
  allowed_origins: about(
    listOf(origin),
    'The web pages that may send telemetry, such as "http://localhost:5173".',
  ),
  disabled: about(boolean, 'Switches it off.'),
});

export const exportTarget = block(
  'an export',
  {
    endpoint: about(endpoint, 'The OTLP/HTTP address. /v1/logs and /v1/traces are added to it.'),
    headers: about(mapOf(headerValue), 'Sent with each request, such as Authorization.'),
    sources: about(sourceNames, 'Only these sources. By default, all.'),
    query: about(query, 'Only the records and spans that this search finds.'),
    disabled: about(boolean, 'Leaves it out.'),
  },
  { endpoint: '"http://localhost:4318"' },
);
