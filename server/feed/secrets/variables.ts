// Tells from a variable's name and value whether it probably holds a secret.

/** Words that mark a name as a secret's when they stand alone, as in `DB_PASS` but not `BYPASS`. */
const SECRET_WORDS = new Set(
  'key keys pass pwd pw auth authorization salt pepper cookie signature dsn pat jwt'.split(' '),
);

/** Parts that mark a name as a secret's even inside a longer word, as in `PGPASSWORD`. */
const SECRET_PARTS =
  /secret|token$|passw(?:or)?d|passphrase|credential|(?:api|access|private|master)key/;

/** A name that ends in one of these tells something about a secret, and does not hold it. */
const ABOUT_A_SECRET = new Set(
  `file path dir sock url uri endpoint host domain port name user username email id type mode method
   provider algorithm alg header prefix ttl timeout expiry expires expiration in age lifetime length
   size count enabled issuer audience scope scopes region store storage backend driver strategy`.split(
    /\s+/,
  ),
);

/** Development passwords that logs are full of for other reasons. To hide them would give them away. */
const COMMON_WORDS = new Set(
  `development production staging testing default example changeme localhost password secret
   postgres postgresql mariadb mongodb rabbitmq elastic minioadmin keycloak grafana docker ubuntu
   administrator enabled disabled required optional undefined missing invalid expired include
   same-origin bearer filtered redacted`.split(/\s+/),
);

const SHORTEST_SECRET = 6;

/** A port or another small number, a duration, an address, a path, or a value that is masked already. */
const PLAIN_VALUE =
  /^(?:\d{1,7}|\d+(?:\.\d+)* ?(?:ms|[smhd]|[km]b)|\d+(?:\.\d+){3}|(?:\.{1,2}|~)\/.*|(?:\/[a-z._][\w.@-]*)+\/?|[*x.]+|\[\w+\]?)$/;

function wordsOf(name: string): string[] {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-z]+/)
    .filter(Boolean);
}

/**
 * Whether a name suggests a secret, as `STRIPE_SECRET_KEY`, `apiKey` and `x-auth-token` do, but not
 * `PUBLIC_KEY` or `TOKEN_TTL`.
 */
export function isSecretName(name: string): boolean {
  const words = wordsOf(name);
  if (ABOUT_A_SECRET.has(words.at(-1) ?? '') || name === 'PWD') return false;
  if (words.some((word) => SECRET_PARTS.test(word))) return true;
  const isPublic = words.includes('public') || words.includes('publishable');
  return !isPublic && words.some((word) => SECRET_WORDS.has(word));
}

/** Whether a value is too common to be worth hiding, whatever its variable is called. */
export function isOrdinaryValue(value: string): boolean {
  return (
    value.length < SHORTEST_SECRET ||
    COMMON_WORDS.has(value.toLowerCase()) ||
    PLAIN_VALUE.test(value)
  );
}

function passwordsInUrl(value: string): string[] {
  const password = /:\/\/[^\s/:]*:([^\s/]+)@/.exec(value)?.[1];
  if (password === undefined) return [];
  try {
    return [password, decodeURIComponent(password)];
  } catch {
    return [password];
  }
}

/** The secrets among variables, given as names and values. A name may come more than once. */
export function secretValuesIn(variables: [name: string, value: string][]): string[] {
  // With POSTGRES_USER=orders and POSTGRES_PASSWORD=orders, the word is no secret.
  const names = new Set(
    variables
      .filter(([name]) => /(?:^|_)(?:USER(?:NAME)?|NAME|DB|DATABASE|HOST)$/.test(name))
      .flatMap(([, value]) => (/^[a-z_-]+$/.test(value) ? value : [])),
  );
  const values = variables.flatMap(([name, value]) => {
    // Whoever has the address of a webhook can use it.
    const isSecret = isSecretName(name) || (/WEBHOOK/i.test(name) && /^https:/.test(value));
    return [...(isSecret ? [value] : []), ...passwordsInUrl(value)];
  });
  return [...new Set(values)].filter((value) => !isOrdinaryValue(value) && !names.has(value));
}
