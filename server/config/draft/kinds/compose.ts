import * as z from 'zod/mini';
import { readYaml } from '../data-files.ts';
import type { Folder } from '../folder.ts';
import type { DraftSource, Finding } from '../kind.ts';
import { answersNo, shellCommand } from '../shell.ts';

/** The names of a Compose file, in the order that Compose tries them. */
const FILES = ['compose.yaml', 'compose.yml', 'docker-compose.yml', 'docker-compose.yaml'];

const Service = z.partial(
  z.object({
    image: z.nullable(z.string()),
    build: z.unknown(),
    profiles: z.nullable(z.array(z.unknown())),
    ports: z.nullable(z.array(z.unknown())),
    volumes: z.nullable(z.array(z.unknown())),
    depends_on: z.nullable(z.union([z.array(z.string()), z.record(z.string(), z.unknown())])),
  }),
);
type Service = z.infer<typeof Service>;

const ComposeFile = z.object({
  services: z.nullish(z.record(z.string(), z.nullable(Service))),
  include: z.optional(z.unknown()),
});

/**
 * Ready commands for database images. They connect over TCP, which the images keep closed while
 * they set up a new database.
 */
const DATABASE_PROBES = [
  {
    image: /(?:^|\/)(?:postgres|postgis|pgvector)(?::|$)/,
    // Under any other name, each try would put a FATAL line in the database's log.
    probe: `sh -c 'pg_isready -q -h 127.0.0.1 -d postgres -U "\${POSTGRES_USER:-postgres}"'`,
  },
  { image: /(?:^|\/)mysql(?::|$)/, probe: 'mysqladmin ping --silent -h 127.0.0.1' },
];

/**
 * With `hasOwnProcesses`, the project's code already runs outside containers. Compose then runs only
 * the services around it, such as a database, so that nothing runs twice.
 */
export function compose(folder: Folder, hasOwnProcesses: boolean): Finding | undefined {
  const file = FILES.find((name) => folder.has(name));
  if (!file) return undefined;
  const services = servicesIn(folder, file);
  if (!services) return undefined;
  const own = hasOwnProcesses ? ownServices(services) : [];
  const isAllOwn = own.length > 0 && own.length === services.size;
  const chosen = [...services].filter(([name]) => isAllOwn || !own.includes(name));
  const names = own.length === 0 || isAllOwn ? [] : chosen.map(([name]) => name);

  const { tool, needs } = toolIn(folder);
  const probes = chosen.flatMap(([name, { image }]) => {
    const probe = DATABASE_PROBES.find((each) => each.image.test(image ?? ''))?.probe;
    return probe ? `${shellCommand(...tool, 'exec', '-T', name)} ${probe}` : [];
  });
  const source: DraftSource = {
    type: 'process',
    name: 'compose',
    command: shellCommand(...tool, 'up', ...names),
    stopCommand: shellCommand(...tool, 'stop', ...names),
    readyCommand: probes.join(' && ') || undefined,
    cwd: folder.path,
    fixedPorts: chosen.flatMap(([, { ports }]) => (ports ?? []).flatMap(publishedPort)),
    autostart: !isAllOwn,
  };
  if (isAllOwn) source.comment = 'This would run the same code again, in containers.';
  else if (own.length > 0)
    source.comment = `Left out, since the project's own code runs outside containers: ${own.join(', ')}`;
  return {
    what: 'a Compose file',
    file: folder.pathOf(file),
    sources: [source],
    needs,
    startedBy: /\b(?:docker|podman)[ -]compose\b.*\bup\b/,
  };
}

/** The services that a plain `up` starts, by name. It gives nothing for a file that has none. */
function servicesIn(folder: Folder, file: string): Map<string, Service> | undefined {
  const override = file.replace(/\.ya?ml$/, '.override$&');
  const parts = [file, override]
    .filter((name) => folder.has(name))
    .map((name) => readYaml(folder.read(name), ComposeFile));
  const services = new Map<string, Service>();
  for (const [name, service] of parts.flatMap((part) => Object.entries(part.services ?? {})))
    services.set(name, { ...services.get(name), ...service });
  for (const [name, { profiles }] of services) if (profiles?.length) services.delete(name);
  return services.size > 0 || parts.some((part) => part.include) ? services : undefined;
}

/**
 * The services that are built from the project or mount it, and those that depend on one of them.
 */
function ownServices(services: Map<string, Service>): string[] {
  const own = new Set<string>();
  for (const [name, { build, volumes }] of services)
    if (build || volumes?.some((volume) => /^\.\/?:/.test(String(volume)))) own.add(name);
  for (const each of own)
    for (const [name, service] of services) {
      const needed = service.depends_on ?? [];
      if ((Array.isArray(needed) ? needed : Object.keys(needed)).includes(each)) own.add(name);
    }
  return [...own];
}

/** The port on this machine, from `"8000:80"`, `"127.0.0.1:${PORT:-8000}:80"` or `{ published }`. */
function publishedPort(entry: unknown): number | [] {
  const isLong = typeof entry === 'object' && entry !== null && 'published' in entry;
  const text = isLong ? `${String(entry.published)}:0` : String(entry);
  return Number(/(?:^|:|:-)(\d+)\}?:\d+(?:\/tcp)?$/.exec(text)?.[1]) || [];
}

/**
 * Finds the command that runs Compose: Docker's plug-in if that works, or else a program of its
 * own.
 */
function toolIn(folder: Folder): { tool: string[]; needs: string[] } {
  const tool = ['docker', 'compose'];
  if (folder.canRun('docker') && !answersNo(folder, 'docker', ['compose', 'version']))
    return { tool, needs: [] };
  const other = ['docker-compose', 'podman-compose'].find((name) => folder.canRun(name));
  if (other) return { tool: [other], needs: [] };
  return { tool, needs: ['Install Docker Compose, since "docker compose" does not run here.'] };
}
